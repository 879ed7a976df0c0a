// Which commands put the parameters of steady_state_model in force.
var y a1 a2 a3; varexo e; parameters p q r1 r2 r3;
p = 1; q = 1;
model; y = 0.5*y(-1) + q + e; a1 = r1; a2 = r2; a3 = r3; end;
steady_state_model; q = 2*p; y = 2*q; a1 = r1; a2 = r2; a3 = r3; end;
r1 = 0; r2 = 0; r3 = 0;
resid;
r1 = q + y;
p = 2;
check;
r2 = q + y;
p = 3;
steady;
r3 = q + y;
shocks; var e = 1; end;
stoch_simul(order=1);
