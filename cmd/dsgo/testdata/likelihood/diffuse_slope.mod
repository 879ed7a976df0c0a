// A trend whose slope wanders, and a price level that no observable follows.
var level slope x pi price; varexo e_l e_s e_x e_p; parameters rho;
rho = 0.6;
model(linear);
  level = level(-1) + slope(-1) + 0.5*x(-1) + e_l;
  slope = slope(-1) + e_s;
  x = rho*x(-1) + 0.2*slope + e_x;
  pi = 0.5*pi(+1) + 0.3*pi(-1) + e_p;
  price = price(-1) + pi;
end;
shocks; var e_l = 1; var e_s = 0.01; var e_x = 1; var e_p = 0.3; end;
varobs level x pi;
estimated_params; rho, beta_pdf, 0.6, 0.1; end;
estimation(datafile=observed, diffuse_filter);
