function [ys, params, check] = rbc_steadystate(ys, exo, M_, options_)
at = varlist_indices({'alpha'; 'beta'; 'delta'; 'theta'}, M_.param_names);
p = M_.params(at);
ky = [1/p(2) - 1 + p(3), 0; 0, 1] \ [p(1); 1];
ky = ky(1);
a = p(4)*(1 - p(3)*ky) + 1 - p(1);
b = 1 - p(1);
r = roots([a, -b, a, -b]); % (a*n - b)*(n^2 + 1)
n = real(r(abs(imag(r)) < 1e-10 & real(r) > 0));
params = [p; ky];
check = 0;
if isempty(n) || ky < 0, check = 1; return; end
y = ky^(p(1)/(1 - p(1)))*n;
ys(1:5) = [(1 - p(3)*ky)*y; ky*y; n; y; 0];
end
