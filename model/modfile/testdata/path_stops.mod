// Without leads, Dynare stops moving once no residual is above tolf.
var x y; varexo e;
model; x = 0.6*x(-1) + e; y = 0.5*y(-1) + e; end;
shocks; var e; periods 1 12; values 0.02 0.05; end;
simul(periods=14, tolf=1e-3);
