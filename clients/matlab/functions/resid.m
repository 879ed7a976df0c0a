function resid(varargin)
%RESID Carry out Dynare's command resid, at the values in M_ and oo_.
global M_ oo_ options_
[~, oo_, options_, M_] = dsgo_eval('resid;', M_, options_, oo_, {});
end
