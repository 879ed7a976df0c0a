@#define extra = 0
@#include "nk.inc"
estimation(datafile=observed, lik_init=2, presample=2);
