function F = residuals(x, alpha, beta, delta, theta)
global ky_found
k = x(1,:); n = x(2,:);
y = k.^alpha.*n.^(1 - alpha);
ky_found = k./y;
F = [beta*(alpha*y./k + 1 - delta) - 1; theta*(y - delta*k).*n - (1 - alpha)*y.*(1 - n)];
