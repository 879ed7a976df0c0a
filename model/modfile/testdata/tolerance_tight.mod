// The default tolerance would keep the guess.
var y k; varexo e;
model; y = k(-1)^0.3*exp(e); 1e-4*k = 1e-4*(0.9*k(-1) + 0.2*y); end;
initval; k = 2.7; y = k^0.3; end;
options_.solve_tolf = 1e-12;
shocks; var e = 1; end;
stoch_simul(order=1);
