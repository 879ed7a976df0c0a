// Dynare adds 1e-14 to each variance, and passes over names that the model lacks.
var y; varexo e u v;
model; y = 0.5*y(-1) + 1e6*(e + v - 2*u); end;
histval; y(0) = 1; ghost(0) = 1; end;
shocks; var e; stderr 1e-6; var u = 1e-8; var v = 4e-8; corr u, v = 1; var ghost; stderr 2; corr ghost, u = 0.2; end;
stoch_simul(order=1);
