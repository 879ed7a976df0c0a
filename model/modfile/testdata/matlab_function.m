function y = matlab_function(x, n)
% Called by matlab.mod.
if n == 0
  y = 1;
  return
end
y = x + matlab_function(x, n - 1)/2;
end
