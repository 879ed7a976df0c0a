// identification leaves the estimated parameters at their prior means.
@#include "fit_model.inc"
shocks; var e; stderr 0.3; var u; stderr 0.2; var v; stderr 0.3; end;
estimated_params; a, beta_pdf, 0.8, 0.1; stderr e, inv_gamma_pdf, 0.1, inf; end;
identification(no_identification_strength, no_identification_spectrum, no_identification_minimal);
stoch_simul(order=1);
