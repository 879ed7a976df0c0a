function [y, dy] = square_times(a, b)
half = b/2;
y = 4*a*half^2;
if nargout > 1
  dy = [b^2, 2*a*b];
end
end
