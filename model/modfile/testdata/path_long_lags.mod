// Long lags and dated shocks start from initval, with no steady command to fill them in.
var x y z; varexo e u;
model;
x = 0.5*x(-1) + 0.2*x(-3) + e(-2) + 0.3*e(-1);
y = 0.4*y(+2) + x + u(+2);
z = 0.1*z(-1) + u(-1);
end;
initval; x = 1; y = 2; z = 3; e = 0.3; u = 0.1; end;
shocks; var e; periods 1 3:4; values 1 -0.5; var u; periods 6; values 2; end;
simul(periods=8);
