function [ys,check] = rbc_steadystate(ys,exo)
global M_ options_
unpack;
set_param_value('ky', alpha/(1/get_param_by_name('beta') - 1 + delta));
ky = get_param_by_name('ky');
check = ky < 0;
if check, return, end
n = fzero('hours_gap', [options_.hours_floor 0.99], [], alpha, theta*(1 - delta*ky));
y = ky^(alpha/(1 - alpha))*n;
ys = [y*(1 - delta*ky), ky*y, n, y, 0]';

function gap = hours_gap(n, alpha, weight)
gap = weight*n - (1 - alpha)*(1 - n)^1;
