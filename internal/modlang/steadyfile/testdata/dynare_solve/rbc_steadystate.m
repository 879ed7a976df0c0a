function [ys, params, check] = rbc_steadystate(ys, exo, M_, options_)
p = cell2struct(num2cell(M_.params), M_.param_names);
params = M_.params;
[ky, failed] = dynare_solve(@(x, p) p.alpha - x*(1/p.beta - 1 + p.delta), 5, options_, p);
[n, check] = dynare_solve(@hours, 0.3, 50, 1e-8, 1e-8, options_, p, ky);
if failed || check || ky < 0
    check = 1;
    return
end
y = ky^(p.alpha/(1 - p.alpha))*n;
ys = [y*(1 - p.delta*ky); ky*y; n; y; 0];
params(strcmp(M_.param_names, 'ky')) = ky;
end

function r = hours(n, p, ky)
r = p.theta*(1 - p.delta*ky)*n - (1 - p.alpha)*(1 - n);
end
