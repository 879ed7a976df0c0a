function [ys,params,check] = rbc_steadystate(ys,exo,M_,options_)
alpha = NaN; beta = NaN;
for i = 1:M_.param_nbr
    eval(sprintf('%s = M_.params(%d);', M_.param_names{i}, i));
end
check = 0;
params = M_.params;
kn = (alpha/(1/beta - 1 + delta))^(1/(1 - alpha));
if ~isreal(kn) || kn <= 0
    disp(['no capital: ' num2str(kn)]);
    check = 1;
    return
end
ky = kn^(1 - alpha);
try
    [n, ~, flag] = fzero(@(n) theta*(1 - delta*ky)/(1 - n) ...
        - (1 - alpha)/n, 0.25, optimset('TolX', 1e-14));
catch problem
    flag = 0;
end
if flag < 1, check = 1; return, end
k = kn*n; y = k/ky; c = y - delta*k;
for i = 1:length(M_.params)
    eval(['params(' num2str(i) ') = ' M_.param_names{i} ';'])
end
for i = 1:M_.orig_endo_nbr
    name = M_.endo_names{i};
    if exist(name, 'var')
        ys(i) = eval(name);
    else
        ys(i) = 0;
    end
end
