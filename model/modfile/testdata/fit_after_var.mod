// The sample of a command that dsgo does not carry out stays in force.
@#include "fit_model.inc"
shocks; var e=0.1; var u=0.1; var v=0.1; end;
estimated_params; a, 0.6, beta_pdf, 0.5, 0.1; stderr e, inv_gamma_pdf, 0.3, 0.1; stderr u, inv_gamma_pdf, 0.3, 0.1; stderr v, inv_gamma_pdf, 0.3, 2; end;
bvar_density(datafile='sample.csv', first_obs=8, nobs=10, bvar_prior_train=2) 1;
estimation(datafile='sample.csv');
