// The guess is kept, by stoch_simul too.
var y k; varexo e;
model; y = k(-1)^0.3*exp(e); k = 0.9*k(-1) + 0.2*y; end;
initval; k = 2.7; y = 1.347; end;
steady(tolf=1e-2);
shocks; var e = 1; end;
stoch_simul(order=1);
