@#define extra = 1
@#include "nk.inc"
observation_trends; x (slope); end;
estimation(datafile=observed, first_obs=5);
