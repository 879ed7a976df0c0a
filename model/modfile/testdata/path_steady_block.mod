// steady_state_model with no steady command, and an initval that differs from it.
var x y; varexo e; parameters a b;
a = 0.5; b = 7;
model;
x = a*x(-1) + b + e;
y = 0.5*y(+1) + x;
end;
steady_state_model; b = 1; x = (b + e)/(1-a); y = 2*x; end;
initval; x = 10; y = 1; e = 1; end;
shocks; var e; periods 1; values 3; end;
simul(periods=6);
