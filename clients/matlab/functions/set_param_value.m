function set_param_value(name, value)
%SET_PARAM_VALUE Give a value to a parameter in M_.params.
global M_
[~, at] = get_param_by_name(name);
M_.params(at) = value;
assignin('base', M_.param_names{at}, value);
end
