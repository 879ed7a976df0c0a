@#define extra = 0
@#include "nk.inc"
shocks; corr e_u, e_g = 0.5; var x; stderr 0.2; end;
estimation(datafile=observed, nograph);
