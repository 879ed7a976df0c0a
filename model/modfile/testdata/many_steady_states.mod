// Of many steady states, the nearest to the guess, where each long lead or lag counts as a variable.
var p q pi4 y z; varexo e;
model(linear);
p = p(-1) + y; y = 0.5*y(-1) + e; q = p + 2 + 0.1*(z(+3) - z); pi4 = p - p(-4) + 1; z = q(-2) + 3;
end;
initval; p = 1; end;
shocks; var e = 1; end;
stoch_simul(order=1);
