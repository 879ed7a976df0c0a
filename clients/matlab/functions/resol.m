function [dr, info, M, third, fourth] = resol(~, M, options, oo, steady_state, exo_steady_state, ~)
%RESOL Find the decision rule, as Dynare's function does.
%   [dr, info, M_, oo_] = resol(0, M_, options_, oo_)
%   [dr, info, M_, options_, oo_] = resol(0, M_, options_, oo_)    as in Dynare 4
%   [dr, info, params] = resol(0, M_, options_, dr, steady_state, exo_steady_state, exo_det_steady_state)    as in Dynare 6
if nargin == 7, oo = struct('steady_state', steady_state, 'exo_steady_state', exo_steady_state); end
quiet = options;
[quiet.noprint, quiet.nomoments, quiet.irf, quiet.periods] = deal(true, true, 0, 0);
[info, solved, ~, M] = stoch_simul(M, quiet, oo, {});
if isfield(solved, 'dr'), dr = solved.dr; else, dr = struct(); end
oo.dr = dr;
[third, fourth] = deal(oo);
if nargout == 5, third = options; end
if nargin == 7, M = M.params; end
end
