// A growth model with correlated shocks, long lags and a constant.
var y (long_name='Output') c (long_name='Consumption') k (long_name='Capital') a g average fixed;
varexo e_a (long_name='Technology') e_g;
parameters alpha beta delta rho;
alpha = 0.33; beta = 0.99; delta = 0.025; rho = 0.9;
model;
[name='Euler'] 1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
y = exp(a)*k(-1)^alpha;
k = y - c - 0.3*g + (1 - delta)*k(-1);
a = rho*a(-1) + e_a;
log(g) = 0.5*log(g(-1)) + e_g + 0.4*e_g(-1);
average = (y + y(-1) + y(-2))/3;
fixed = 2;
end;
initval; y = 3; c = 2; k = 28; g = 1; average = 3; fixed = 2; end;
shocks; var e_a; stderr 0.01; var e_g; stderr 0.05; corr e_a, e_g = 0.3; end;
resid;
steady;
check;
stoch_simul(order=1, irf=6, ar=2, nograph, conditional_variance_decomposition=[1 8]);
@#ifdef BAND
stoch_simul(order=1, bandpass_filter=[6 32], irf=0) y c;
@#else
stoch_simul(order=1, hp_filter=1600, relative_irf, irf_shocks=(e_g)) y c g;
@#endif
