// The last values of a homotopy stay in force.
var k; varexo a; parameters s d;
s = 0.2; d = 0.1;
model; k = s*a*k(-1)^0.3 + (1-d)*k(-1); end;
initval; a = 1; k = 2; end;
homotopy_setup; s, 0.1, 0.4; a, 2; end;
steady(homotopy_mode=1, homotopy_steps=5);
shocks; var a; stderr 0.1; end;
stoch_simul(order=1, loglinear);
