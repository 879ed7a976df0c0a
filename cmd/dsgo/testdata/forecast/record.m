% Writes MODEL.dynare.json with Dynare 5.3. In a copy of this folder: octave --path DYNARE/matlab record.m
1;
function save_forecasts(oo_, names, file)
  for i = 1:numel(names)
    n = names{i};
    o.forecast.(n).mean = oo_.forecast.Mean.(n)(:)';
    o.forecast.(n).half = abs(oo_.forecast.HPDsup.(n)(:)' - oo_.forecast.HPDinf.(n)(:)')/2;
    c = oo_.conditional_forecast.cond;
    o.conditional.(n).mean = c.Mean.(n)(2:end)(:)';
    o.conditional.(n).half = diff(c.ci.(n))(2:end)/2;
  end
  f = fopen(file, 'w'); fputs(f, [jsonencode(o) "\n"]); fclose(f);
end
dynare nk noclearall nolog
save_forecasts(oo_, {'y', 'pi', 'r', 'g'}, 'nk.dynare.json');
clear -global
dynare ar noclearall nolog
save_forecasts(oo_, {'y', 'x', 'w'}, 'ar.dynare.json');
