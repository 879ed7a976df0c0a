function steady(varargin)
%STEADY Carry out Dynare's command steady, at the values in M_ and oo_.
global M_ oo_ options_
[~, oo_, options_, M_] = dsgo_eval('steady;', M_, options_, oo_, {});
end
