// Every built-in function and operator, inside the model and outside it.
var x a b c d; varexo e; parameters p q r s;
p = -2^2 + 2^-1*3 - -1 + 1.5D0 + .5e+1/4/2;
q = (1 < 2 == 1) + (2 != 2) + (3 >= 3) + (1 <= 0) + (2 > 1 + 3) + 0.5^-2^2/16;
r = LN(2) + Log10(5) + cbrt(-8) + sign(-3)*abs(-0.5) + normcdf(0.3) + normcdf(1, 0.5, 2) + normpdf(1, 0.5, 2) + erf(0.2);
s = max(p, q) + min(-inf, 0 > 1) < 0;
model;
x = 0.5*x(-1) + 0.2 + e;
a = exp(x) + LOG(x) + ln(2*x) + log10(x) + sqrt(x) + cbrt(x) + sign(x)*abs(-x) + p;
b = sin(x) + cos(x) + tan(x) + asin(x) + acos(x/2) + atan(x) + q*x;
c = normcdf(x) + normcdf(x, x^2, 2*x) + normpdf(x) + normpdf(1, x, x + 1) + erf(x) + r;
-x^2 + max(x, 0.1) + min(x(+1), 3*x) + (x > 0.1)*x + (x == 7) + x^-x + s - d;
end;
initval; x = 0.4; end;
shocks; var e = 0.01; end;
stoch_simul(order=1);
