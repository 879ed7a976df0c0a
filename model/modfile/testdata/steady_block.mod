// The block sets a parameter, reuses names and leaves a variable at its initial value.
var y n z; varexo e; parameters chi alpha;
alpha = 0.3;
model;
y = exp(z + e)*n^alpha;
chi*n = y(+1)^-0.5;
z = 0.5*z(-1) + 1 + e - 0.1;
end;
steady_state_model;
n = 0.3; tmp = 2; tmp = tmp + e;
y = exp(tmp)*n^alpha;
chi = y^-0.5/n;
end;
initval; z = 2; e = 0.1; end;
steady;
shocks; var e; stderr chi/100; end;
stoch_simul(order=1);
