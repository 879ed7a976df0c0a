// A shock dated before the first period has no effect.
var x y; varexo e u;
model;
x = 0.5*x(-1) + e(-1) + e;
y = 0.5*y(+1) + u(+1);
end;
shocks; var e; periods 0 2; values 1 2; var u; periods 4:5; values 1; end;
simul(periods=5);
