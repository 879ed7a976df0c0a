// The smoother's parameter_set stays in force.
@#include "fit_model.inc"
shocks; var e = 0.1; var u = 0.1; var v = 0.1; end;
estimated_params; a, 0.6, beta_pdf, 0.7, 0.1; stderr e, inv_gamma_pdf, 0.5, 0.1; end;
calib_smoother(datafile='sample.csv', parameter_set=prior_mean);
stoch_simul(order=1);
