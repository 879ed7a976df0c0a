function [ys, params, info] = rbc_steadystate(ys, exo, M_, options_)
global hours_guess
p = cell2struct(num2cell(M_.params), M_.param_names, 1);
if ~isfield(options_, 'method'), options_.method = 'system'; end
switch options_.method
    case {'system', 'both'}
        settings = optimset('Display', 'off', 'TolFun', 1e-14, 'TolX', 1e-14);
        [x, fval, flag] = fsolve(@gaps, [2; hours_guess], settings);
    otherwise
        error('rbc:method', 'no such method');
end
gaps(x);
info = double(flag <= 0 || norm(fval, inf) > 1e-8 || any(imag(x) ~= 0));
ss.growth = 0;
p.ky = ss.k/ss.y;
params = cell2mat(struct2cell(p));
names = fieldnames(ss);
for i = 1:length(names)
    ys(strcmp(names{i}, M_.endo_names)) = ss.(names{i});
end
    function F = gaps(x)
        ss.k = exp(x(1)); ss.n = x(2);
        ss.y = ss.k^p.alpha*ss.n^(1 - p.alpha);
        ss.c = ss.y - p.delta*ss.k;
        F(1) = 10*(p.beta*(p.alpha*ss.y/ss.k + 1 - p.delta) - 1);
        F(2) = p.theta*ss.c/ss.y*ss.n - (1 - p.alpha)*(1 - ss.n);
        if ~isreal(F), F = [1e3, 1e3]; end
    end
end
