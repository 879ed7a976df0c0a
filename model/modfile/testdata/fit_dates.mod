// Where dates pick the sample, the trend starts at one.
@#include "fit_model.inc"
estimated_params; a, 0.5; stderr e, 0.3; stderr u, 0.2; stderr v, 0.2; end;
a.prior(shape=beta, mean=0.4, stdev=0.1);
observation_trends; x (g); end;
set_time(1990Q1);
ts = dseries('sample.csv');
data(series=ts, first_obs=1990Q3, nobs=6);
estimation(mh_replic=0);
