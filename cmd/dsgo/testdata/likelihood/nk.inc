// A small New Keynesian model, with a lag of two periods and a state that no observable needs.
var x pi i u g debt;
varexo e_u e_g;
parameters kappa phi rho slope;
kappa = 0.1; phi = 1.5; rho = 0.6; slope = 0.05;
model(linear);
  x = 0.5*x(+1) + 0.5*x(-1) - 0.3*(i - pi(+1)) + g;
  pi = 0.99*pi(+1) + kappa*x + u;
  i = 0.5*i(-1) + 0.5*phi*pi;
  u = rho*u(-1) + 0.1*u(-2) + e_u;
  g = 0.7*g(-1) + e_g - 0.3*e_g(-1);
  debt = 0.9*debt(-1) + i - x;
end;
shocks; var e_u; stderr 0.4; var e_g; stderr 0.6; end;
varobs x pi;
estimated_params;
  kappa, gamma_pdf, 0.1, 0.05;
  rho, beta_pdf, 0.6, 0.1;
  stderr e_u, inv_gamma_pdf, 0.4, 1;
  @#if extra == 1
  slope, normal_pdf, 0.05, 0.1;
  @#endif
  @#if extra == 2
  stderr x, inv_gamma_pdf, 0.3, 1;
  stderr pi, inv_gamma_pdf, 0.2, 1;
  corr e_u, e_g, normal_pdf, 0.3, 0.2;
  corr x, pi, normal_pdf, -0.4, 0.2;
  @#endif
end;
