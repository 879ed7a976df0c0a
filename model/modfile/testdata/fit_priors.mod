// Every form of line in estimated_params; a calibrated correlation and a calibrated covariance beside estimated deviations.
@#include "fit_model.inc"
shocks; var e; stderr 0.3; var u; stderr 0.2; var v; stderr 0.3; corr e, u = 0.3; var u, v = 0.01; var z; stderr 0.1; end;
spread = 0.2;
estimated_params;
a, 0.6, 0.01, 0.99, BETA_PDF, 0.5, spread;
b, uniform_pdf, , , -1, 1;
corr v, e, 0.1, , , beta_pdf, 0, 0.3, -1, 1;
level, 2.1, gamma_pdf, 5*spread + 1, 0.5, 1, , 0.4;
stderr u, inv_gamma2_pdf, 0.25, 0.1;
stderr x, inv_gamma_pdf, 0.1, inf;
stderr e, weibull_pdf, 0.3, 0.1;
g, normal_pdf, 0, 0.1;
corr x, z, uniform_pdf, 0.1, 0.3;
end;
estimated_params_init; b, 0.2; stderr e, 0.35; g, 0.01; end;
observation_trends; y(g + a/100); end;
estimation(datafile='sample.csv', first_obs=3, nobs=20, presample=2, mh_replic=0, optim=('MaxIter', 10));
