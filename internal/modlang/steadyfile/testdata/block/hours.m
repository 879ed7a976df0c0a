function [n, share] = hours(alpha, theta, share)
n = fsolve(@(n) theta*share*n - (1 - alpha)*(1 - n), 0.3, optimset('TolFun', 1e-14, 'TolX', 1e-14));
