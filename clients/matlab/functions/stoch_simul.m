function [info, oo, options, M] = stoch_simul(M, options, oo, list)
%STOCH_SIMUL Solve the model again, as Dynare's function does.
%   [info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, var_list_)
%   info = stoch_simul(var_list_)    works on the globals, as in Dynare 4
code = 'info = stoch_simul(M_, options_, oo_, dsgo.list);';
if nargin == 4
    [info, oo, options, M] = dsgo_eval(code, M, options, oo, names(list));
else
    global M_ oo_ options_ %#ok<TLEV>
    [info, oo_, options_, M_] = dsgo_eval(code, M_, options_, oo_, names(M));
end
end

function list = names(list)
if isempty(list), list = {}; else, list = cellstr(list); end
end
