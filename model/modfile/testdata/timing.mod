// Leads and lags, local names, predetermined variables, EXPECTATION, STEADY_STATE, diff and adl.
var k y z w v; varexo e u; parameters rho;
predetermined_variables k;
model_local_variable output $Y$;
rho = 0.6;
model;
# output = k^0.3*exp(z);
# gap = output/STEADY_STATE(y);
k(+1) = 0.2*output + 0.7*k;
y = output + 0.1*(gap - 1);
z = rho(+1)*z(-1) + 0.1*z(-4) + e + 0.5*e(-3) + u(+1);
w = 0.3*w(+3) + EXPECTATION(-2)(y(+1)*k) + EXPECTATION(0)(z(1)) + u;
v = diff(log(y)) + diff(diff(z(-1))) + adl(z, 'b', [1 3]);
end;
b_lag_1 = 0.4; b_lag_3 = -0.2;
initval; k = 0.5; y = 0.8; end;
shocks; var e; stderr 0.1; var u; stderr 0.2; end;
stoch_simul(order=1);
