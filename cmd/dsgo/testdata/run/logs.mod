// A simulation from a history, whose shocks are too small to matter.
var k c;
varexo e;
model;
1/c = 0.96*0.4*k^(-0.6)/c(+1);
k + c = exp(e)*k(-1)^0.4;
end;
initval; k = 0.2; c = 0.3; end;
steady;
histval; k(0) = 0.1; end;
shocks; var e; stderr 1e-12; end;
@#ifndef OPTIONS
@#define OPTIONS = "periods=12"
@#endif
stoch_simul(order=1, drop=2, ar=2, irf=0, @{OPTIONS});
