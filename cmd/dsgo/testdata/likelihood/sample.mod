@#define extra = 0
@#include "nk.inc"
estimation(datafile=observed, first_obs=3, nobs=30, presample=4, xls_range=B2:C9);
