function [ys, params, check] = rbc_steadystate(ys, exo, M_, options_)
params = M_.params;
alpha = params(1); beta = params(2); delta = params(3); theta = params(4);
ky = alpha/(1/beta - 1 + delta);
assert(ky > 0, 'capital is negative');
gap = @(n) theta*(1 - delta*ky)*n - (1 - alpha)*(1 - n);
tight = optimset('TolX', 1e-12, 'TolFun', 1e-20);
n = fminsearch(@(n) gap(n)^2, 0.3, tight);
y = ky^(alpha/(1 - alpha))*n;
ys(1:5) = [y*(1 - delta*ky); ky*y; n; y; 0];
params(5) = ky;
check = 0;
