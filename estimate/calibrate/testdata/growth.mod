// A stochastic growth model. The steady state is left to the solver, and beta is derived from rate.
var y c k i a;
varexo e;
parameters alpha beta rate delta rho unused;
alpha = 0.33; rate = 0.01; delta = 0.025; rho = 0.9; unused = 1;
beta = 1/(1 + rate);
model;
  1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
  y = exp(a)*k(-1)^alpha;
  k = (1 - delta)*k(-1) + i;
  y = c + i;
  a = rho*a(-1) + e;
end;
initval; k = 28; y = 3; c = 2.3; i = 0.7; end;
steady;
shocks; var e; stderr 0.01; end;
stoch_simul(order=1);
