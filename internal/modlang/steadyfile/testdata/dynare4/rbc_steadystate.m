function [ys,check] = rbc_steadystate(ys,exe)
global M_ oo_ options_ lgy_
global ky_found
for i = 1:size(M_.param_names,1)
  paramname = deblank(M_.param_names(i,:));
  eval([ paramname ' = M_.params(' int2str(i) ');']);
end
check = 0;
[x, rc] = csolve('residuals', [10; 0.3], [], 1e-12, 500, alpha, beta, delta, theta);
if rc ~= 0
  check = 1;
  return;
end;
k = x(1); n = x(2); y = k/ky_found; c = y - delta*k;
M_.params(strmatch('ky', M_.param_names, 'exact')) = ky_found;
ys = zeros(M_.endo_nbr,1);
for i = 1:M_.endo_nbr
  varname = deblank(M_.endo_names(i,:));
  if isempty(strfind(varname, 'AUX'))
    try
      eval(['ys(' int2str(i) ') = ' varname ';']);
    catch
      ys(i) = 0;
    end
  end
end
