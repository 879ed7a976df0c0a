// A nonlinear term with a long lead, and differentiate_forward_vars.
var x y; varexo e;
model(differentiate_forward_vars);
x = 0.9*x(-1) + 0.1*e;
y = 0.5*y(+1) + log(x(+1)*x(+2));
end;
initval; e = 1; x = 1; end;
steady;
endval; e = 2; end;
steady;
simul(periods=6);
