// level has a lag, but only in an equation that the filter has no use for.
var walk cycle level change other; varexo e_w e_c; parameters rho;
rho = 0.6;
model(linear);
  walk = walk(-1) + e_w;
  cycle = rho*cycle(-1) + e_c;
  level = 2*walk + cycle;
  other = 3*walk - cycle;
  change = level - level(-1) + other(-1);
end;
shocks; var e_w = 1; var e_c = 0.8; end;
varobs level;
estimated_params; rho, beta_pdf, 0.6, 0.1; end;
estimation(datafile=observed, diffuse_filter);
