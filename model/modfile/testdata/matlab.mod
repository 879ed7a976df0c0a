// Plain MATLAB between the blocks, around Dynare's own statements, and in files beside the model.
close all; clc
var y z; varexo e; parameters a b c d f g h;
weights = [1 -2 +3; 4 - 1, 5, ...
           6];
cal.rate = weights(end, 2)/100;  cal.names = {'c', 'd'};
a = 0.1;
total = 0; a = 0.9;   // all of this line is MATLAB, so the parameter keeps its value
for i = 1:2:5
  if i == 3, continue, end
  total = total + i^2;
end
x = [2 1; 1 3]\weights(:, 1);
half = @(v) v/2;
ratio = half(x(1) + x(2)) + cal.rate + sum(weights(:) > 2)/100 + a;
if total > 25 && ~strcmp(M_.param_names{1}, 'b')
  b = ratio/total;
else
  b = 99;
end;
for k = 1:numel(cal.names)
  eval([cal.names{k} '_new = ' num2str(k) '/7;']);
  set_param_value(cal.names{k}, eval(sprintf('%s_new', cal.names{k})));
end
verbatim;
n = 0;
while n^2 < 50, n = n + 1; end
switch n
  case {7, 8}
    M_.params(strmatch('f', M_.param_names, 'exact')) = n/16;
  otherwise
    error('no');
end
end;
matlab_script;
g = matlab_function(from_script, 3);
root = fzero(@(v) v^3 - 2, [0 2]);
h = root;
unused = rand(3);
disp('done'); fprintf('%d\n', n);
model;
y = a*y(-1) + b + c*z + e;
z = d*z(-1) + f*e + g + h;
end;
shocks; var e; stderr total/100; end;
stoch_simul(order=1);
figure; plot(oo_.irfs.y_e);
