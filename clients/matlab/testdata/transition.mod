// A perfect-foresight path that MATLAB changes and solves again.
var y x; varexo e;
model; y = 0.5*y(+2) + x + e(-1); x = 0.6*x(-2) + e; end;
steady;
shocks; var e; periods 1; values 1; end;
perfect_foresight_setup(periods=6);
perfect_foresight_solver(noprint);
first = oo_.endo_simul;
oo_.exo_simul(4) = oo_.endo_simul(1, 3);
oo_.endo_simul(4, 1) = 0.7;
perfect_foresight_solver(noprint);
% dsgo has no quadgk, so the user's MATLAB runs these lines.
for k = 1:2
  integral_of(k) = quadgk(@(t) t*y(k + 1), 0, 1);
end
