// Maximum likelihood, with options that come from MATLAB and from an earlier command.
@#include "fit_model.inc"
shocks; var e; stderr 0.3; var u; stderr 0.2; var v; stderr 0.3; var x = 0.02; var y = 0.03; var x, y = 0.01; end;
stoch_simul(order=1, loglinear);
estimated_params; a, 0.4; b, , -1, 1; stderr u; stderr y, 0.2, 0, 1; end;
estimated_params_init(use_calibration); end;
estimated_params_bounds; a, 0, 1; end;
options_.first_obs = 2;
options_.lik_init = 2;
estimation(datafile=sample, nobs=[15:16]);
