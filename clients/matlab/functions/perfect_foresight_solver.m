function oo = perfect_foresight_solver(M, options, oo)
%PERFECT_FORESIGHT_SOLVER Solve again from the paths in oo_.endo_simul and oo_.exo_simul, as Dynare's function does.
%   perfect_foresight_solver                         works on the globals, as in Dynare 5
%   oo_ = perfect_foresight_solver(M_, options_, oo_)
global M_ oo_ options_
if nargin == 0, [M, options, oo] = deal(M_, options_, oo_); end
code = 'perfect_foresight_setup; oo_.endo_simul = dsgo.list{1}; oo_.exo_simul = dsgo.list{2}; perfect_foresight_solver;';
oo.deterministic_simulation.status = false;
[~, oo] = dsgo_eval(code, M, options, oo, {oo.endo_simul, oo.exo_simul});
if nargin == 0, oo_ = oo; end
end
