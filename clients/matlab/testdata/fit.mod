// An estimation that starts from a mode file, and the commands that follow one.
var y x z; varexo e u; parameters rho mu;
rho = 0.6; mu = 0.1;
model(linear); y = mu + x + z; x = rho*x(-1) + e; z = 0.3*z(+1) + u + 0.1*x; end;
shocks; var e; stderr 0.5; var u; stderr 0.2; end;
estimated_params;
  rho, beta_pdf, 0.5, 0.2;
  stderr e, gamma_pdf, 0.5, 0.2;
  stderr y, gamma_pdf, 0.1, 0.03;
  corr e, u, normal_pdf, 0, 0.2;
end;
varobs y;
@#ifdef search
  estimation(datafile=observed, mh_replic=0, nograph);
@#else
  estimation(datafile=observed, mode_file=found_mode, mode_compute=0, mh_replic=0, plot_priors=0, nograph,
             smoother, filtered_vars, filter_step_ahead=[1 2], forecast=3) y x z;
  estimated = oo_;
  shock_decomposition(parameter_set=posterior_mode, nograph) y;
  smoother2histval(period=5);
  forecast(periods=3, nograph) y x;
@#endif
