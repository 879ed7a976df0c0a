@#ifndef lag
@#define lag = 1
@#endif
var y (long_name='=Output <gap>') c;
varexo e unused;
parameters rho share;
rho = 0.5;
share = 0.6;
model(linear);
y = rho*y(-@{lag}) + e + unused;
c = share*y;
end;
estimated_params;
@#include "priors.inc"
end;
varobs y;
estimation(datafile='y.csv', mh_replic=0, mode_compute=0);
