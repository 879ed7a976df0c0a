// A random walk, an AR(1), their static sum and correlated shocks.
var walk cycle level; varexo e_w e_c; parameters rho;
rho = 0.6;
model(linear); walk = walk(-1) + e_w; cycle = rho*cycle(-1) + e_c; level = 2*walk + cycle; end;
shocks; var e_w = 1; var e_c = 0.8; corr e_w, e_c = 0.3; end;
varobs level;
estimated_params; rho, beta_pdf, 0.6, 0.1; end;
estimation(datafile=observed, diffuse_filter);
