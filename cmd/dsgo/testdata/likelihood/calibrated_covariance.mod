@#define extra = 0
@#include "nk.inc"
shocks; var e_u, e_g = 0.1; end;
estimation(datafile=observed, nograph);
