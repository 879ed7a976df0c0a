@#define extra = 2
@#include "nk.inc"
estimation(datafile=observed, nograph);
