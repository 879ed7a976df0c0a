// An observed growth rate beside an observed level, and a lag of two periods.
var walk cycle level other x; varexo e_w e_c e_x; parameters rho;
rho = 0.6;
model(linear);
  walk = 1.3*walk(-1) - 0.3*walk(-2) + e_w;
  cycle = rho*cycle(-1) + e_c;
  level = 2*walk + cycle;
  other = 3*walk - cycle;
  x = other - other(-1) + e_x;
end;
shocks; var e_w = 1; var e_c = 0.8; var e_x = 1; end;
varobs level x;
estimated_params; rho, beta_pdf, 0.6, 0.1; end;
estimation(datafile=observed, diffuse_filter);
