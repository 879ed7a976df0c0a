// EXPECTATION and diff in a deterministic model.
var x y z; varexo e;
model;
x = 0.5*x(-1) + e;
y = EXPECTATION(-1)(x(+1)) + 0.2*y(+1);
z = diff(x) + diff(x(-1));
end;
initval; e = 1; end;
steady;
shocks; var e; periods 1:2; values 3; end;
simul(periods=6);
