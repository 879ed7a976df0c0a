% Run by matlab.mod.
%{
from_script = 1;
%}
from_script = mean(linspace(0, 1, 5).^2) * get_param_by_name('f');
