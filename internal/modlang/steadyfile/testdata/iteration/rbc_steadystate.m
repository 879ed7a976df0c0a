function [ys, params, check] = rbc_steadystate(ys, exo, M_, options_)
params = M_.params;
values = num2cell(params);
[alpha, beta, delta, theta] = deal(values{1:4});
params(end) = alpha/(1/beta - 1 + delta);
check = params(end) <= 0;
low = 0; high = 1;
while high - low > 1e-15
    n = (low + high)/2;
    if theta*(1 - delta*params(end))*n > (1 - alpha)*(1 - n)
        high = n;
    else
        low = n;
    end
end
y = params(end)^(alpha/(1 - alpha))*n;
ys(1:5) = [y - delta*params(end)*y; params(end)*y; n; y; 0];
