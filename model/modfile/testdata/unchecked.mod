// With nocheck, the model is linearised where the block says.
var y g; varexo e;
model; y = y(-1) + g; g = 0.1 + 0.5*g(-1)^2 + e; end;
steady_state_model; y = 1; g = 0.3; end;
steady(nocheck);
shocks; var e; stderr 0.1; end;
stoch_simul(order=1);
