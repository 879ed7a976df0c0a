function [k, y] = rest_point(alpha, s)
k = (s/0.1).^(1/(1-alpha));
y = k^alpha;
