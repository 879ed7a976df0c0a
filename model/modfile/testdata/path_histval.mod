// histval for long lags, a shock and a predetermined variable; what it leaves out is zero.
var x k w; varexo e; predetermined_variables k;
model;
x = 0.5*x(-1) + 0.2*x(-2) + e(-1) + 0.3*e(-2);
k(+1) = 0.9*k + x;
w = 0.5*w(-1) + 0.1*w(+1) + 1;
end;
initval; x = 1; k = 2; w = 3; e = 0.5; end;
histval; x(0) = 2; x(-1) = -1; k(0) = 4; e(0) = 0.7; e(-1) = 0.2; end;
simul(periods=6);
