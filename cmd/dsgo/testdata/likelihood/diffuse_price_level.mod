// The only unit root is that of a price level, which no observable follows.
var x pi price; varexo e_x e_p; parameters rho;
rho = 0.6;
model(linear); x = rho*x(-1) + e_x; pi = 0.5*pi(+1) + 0.3*pi(-1) + 0.1*x + e_p; price = price(-1) + pi; end;
shocks; var e_x = 1; var e_p = 0.3; end;
varobs x pi;
estimated_params; rho, beta_pdf, 0.6, 0.1; end;
estimation(datafile=observed, diffuse_filter);
