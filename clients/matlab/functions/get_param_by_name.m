function [value, at] = get_param_by_name(name)
%GET_PARAM_BY_NAME The value of a parameter, and its place in M_.params.
global M_
at = find(strcmp(deblank(char(name)), M_.param_names));
if isempty(at), error('dsgo:usage', 'The model has no parameter %s', char(name)); end
value = M_.params(at);
end
