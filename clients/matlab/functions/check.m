function check(varargin)
%CHECK Carry out Dynare's command check, at the values in M_ and oo_.
global M_ oo_ options_
[~, oo_, options_, M_] = dsgo_eval('check;', M_, options_, oo_, {});
end
