% Records Dynare's smoother and decomposition for the models here. In a copy of this folder: octave --path DYNARE/matlab record.m
for model = {'growth', 'walk'}
  dynare(model{1}, 'noclearall', 'nolog');
  out = struct('shocks', oo_.SmoothedShocks, 'variables', struct(), 'decomposition', struct());
  sources = [M_.exo_names; {'initial'}];
  for v = 1:M_.orig_endo_nbr
    name = M_.endo_names{v};
    out.variables.(name) = oo_.SmoothedVariables.(name);
    for s = 1:numel(sources)
      out.decomposition.(name).(sources{s}) = squeeze(oo_.shock_decomposition(v, s, :));
    end
  end
  file = fopen([model{1} '.dynare.json'], 'w');
  fprintf(file, '%s\n', jsonencode(out));
  fclose(file);
  clear -global;
end
