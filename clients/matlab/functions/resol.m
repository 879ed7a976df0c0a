function [dr, info, M, third, fourth] = resol(~, M, options, oo)
%RESOL Find the decision rule, as Dynare's function does.
%   [dr, info, M_, oo_] = resol(0, M_, options_, oo_)
%   [dr, info, M_, options_, oo_] = resol(0, M_, options_, oo_)    as in Dynare 4
quiet = options;
[quiet.noprint, quiet.nomoments, quiet.irf, quiet.periods] = deal(true, true, 0, 0);
[info, solved, ~, M] = stoch_simul(M, quiet, oo, {});
if isfield(solved, 'dr'), dr = solved.dr; else, dr = struct(); end
oo.dr = dr;
[third, fourth] = deal(oo);
if nargout == 5, third = options; end
end
