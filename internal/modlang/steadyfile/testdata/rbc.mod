// A growth model whose steady state has a closed form. Each folder beside it gives that steady state in another style.
var c k n y growth; varexo e;
parameters alpha beta delta theta ky;
alpha = 0.33; beta = 0.99; delta = 0.025; theta = 1.8;
global hours_guess
hours_guess = 0.3;
options_.hours_floor = 0.01;
model;
1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
theta*c/(1 - n) = (1 - alpha)*y/n;
y = exp(e)*k(-1)^alpha*n^(1 - alpha);
k = (1 - delta)*k(-1) + y - c;
growth = y/y(-2) - 1 + ky*e;
end;
shocks; var e; stderr 0.01; end;
steady;
