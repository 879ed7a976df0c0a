// A New Keynesian model whose policy rate cannot fall below zero. Rates are in percent a quarter.
// zlb.csv was simulated from it by Dynare 5.3, and is at the bound in 12 of its 120 periods.
var y pie r rn g u;
varexo e_g e_u e_r;
parameters beta sigma kappa phi_pi phi_y rho_r rho_g rho_u pibar rbar;

beta = 0.995; sigma = 2; kappa = 0.05; phi_pi = 1.8; phi_y = 0.15;
rho_r = 0.6; rho_g = 0.8; rho_u = 0.4; pibar = 0.5; rbar = 0.4;

model;
y = y(+1) - (r - rbar - pie(+1) + pibar) / sigma + g;
pie - pibar = beta * (pie(+1) - pibar) + kappa * y + u;
rn = rho_r * rn(-1) + (1 - rho_r) * (rbar + phi_pi * (pie - pibar) + phi_y * y) + e_r;
[name='policy rate', relax='zlb']
r = rn;
[name='policy rate', bind='zlb']
r = 0;
g = rho_g * g(-1) + e_g;
u = rho_u * u(-1) + e_u;
end;

occbin_constraints;
name 'zlb'; bind rn < 0;
end;

steady_state_model;
y = 0; pie = pibar; r = rbar; rn = rbar; g = 0; u = 0;
end;

shocks;
var e_g; stderr 0.2;
var e_u; stderr 0.08;
var e_r; stderr 0.1;
end;

varobs y pie r;
estimated_params;
stderr e_g, inv_gamma_pdf, 0.2, 2;
stderr e_u, inv_gamma_pdf, 0.08, 2;
stderr e_r, inv_gamma_pdf, 0.1, 2;
kappa, gamma_pdf, 0.05, 0.02;
phi_pi, normal_pdf, 1.8, 0.25;
rho_r, beta_pdf, 0.6, 0.15;
rho_g, beta_pdf, 0.8, 0.1;
rho_u, beta_pdf, 0.4, 0.15;
end;
