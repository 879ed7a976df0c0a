// A growth model with long lags and news, whose parameters a driver script supplies.
@#ifndef logs
  @#define logs = 0
@#endif
var y $Y$ (long_name='Output') c k z gap; varexo e u; parameters alpha delta rho;
load chosen;
alpha = 0.33;
delta = depreciation;
set_param_value('rho', persistence);
model;
  1/c = 0.99/c(+1)*(alpha*z(+1)*k^(alpha - 1) + 1 - delta);
  k = y - c + (1 - delta)*k(-1);
  y = z*k(-1)^alpha;
  log(z) = rho*log(z(-1)) + 0.05*log(z(-3)) + e + 0.2*u(-2);
  gap = y(+2)/y*exp(u);
end;
steady_state_model;
  z = 1; gap = 1;
  k = (alpha/(1/0.99 - 1 + delta))^(1/(1 - alpha));
  y = k^alpha;
  c = y - delta*k;
end;
shocks; var e; stderr 0.01; var u; stderr 0.02; corr e, u = 0.3; end;
steady;
@#if logs
  stoch_simul(order=1, irf=6, loglinear, hp_filter=1600, noprint) y c;
@#else
  stoch_simul(order=1, irf=6, conditional_variance_decomposition=[1 4], contemporaneous_correlation, noprint) y c gap;
  shares = squeeze(oo_.conditional_variance_decomposition(1, :, :));
@#endif
peak = max(oo_.irfs.y_e);
save('kept', 'peak');
csvwrite('responses.csv', [y_e c_e]);
file = fopen('line.txt', 'w');
fprintf(file, '%s %d: %6.3f\n', M_.endo_names{1}, 1, oo_.mean(1), M_.endo_names{2}, 2, oo_.mean(2));
fclose(file);
