// Two walks, one of them beyond the observables' sight.
var walk cycle level stock; varexo e_w e_c e_s; parameters rho;
rho = 0.6;
model(linear);
  walk = walk(-1) + e_w;
  cycle = rho*cycle(-1) + 0.3*walk(-1) + e_c;
  level = walk + 0.5*cycle;
  stock = stock(-1) + 0.4*(cycle - cycle(-1)) + e_s;
end;
shocks; var e_w = 1; var e_c = 0.8; var e_s = 1; end;
varobs level;
estimated_params; rho, beta_pdf, 0.6, 0.1; end;
estimation(datafile=observed, diffuse_filter);
