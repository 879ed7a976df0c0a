// A three-equation New Keynesian model, in percent per quarter.
// dsgo estimate nk.mod -D inertia=0 gives the central bank no taste for gradual change.
@#ifndef inertia
  @#define inertia = 1
@#endif

var
  y  (long_name='Output gap')
  pi (long_name='Inflation gap')
  i  (long_name='Interest rate gap')
  d  (long_name='Demand')
  z  (long_name='Productivity growth')
  growth    (long_name='GDP growth')
  inflation (long_name='Consumer price inflation')
  rate      (long_name='Three-month interest rate');

varexo
  e_d (long_name='Demand shock')
  e_u (long_name='Cost shock')
  e_z (long_name='Productivity shock')
  e_i (long_name='Interest rate shock');

parameters beta sigma
  kappa (long_name='Slope of the Phillips curve')
  phi   (long_name='Policy response to inflation')
  rho_i (long_name='Interest rate smoothing')
  rho_d (long_name='Persistence of demand')
  rho_z (long_name='Persistence of productivity growth')
  mean_growth    (long_name='Mean GDP growth')
  mean_inflation (long_name='Mean inflation')
  mean_rate      (long_name='Mean interest rate');
beta = 0.99;
sigma = 2;
rho_i = 0;

model(linear);
  [name='demand']
  y = y(+1) - (i - pi(+1))/sigma + d;
  [name='Phillips curve']
  pi = beta*pi(+1) + kappa*y + e_u;
  [name='interest rate rule']
  i = rho_i*i(-1) + (1 - rho_i)*phi*pi + e_i;
  d = rho_d*d(-1) + e_d;
  z = rho_z*z(-1) + e_z;

  // What the spreadsheet holds.
  growth = mean_growth + y - y(-1) + z;
  inflation = mean_inflation + pi;
  rate = mean_rate + i;
end;

varobs growth inflation rate;

estimated_params;
  // name, prior, its mean, its standard deviation
  kappa, gamma_pdf, 0.1, 0.05;
  phi, gamma_pdf, 1.7, 0.25;
@#if inertia
  rho_i, beta_pdf, 0.7, 0.15;
@#endif
  rho_d, beta_pdf, 0.7, 0.15;
  rho_z, beta_pdf, 0.5, 0.2;
  mean_growth, normal_pdf, 0.7, 0.25;
  mean_inflation, normal_pdf, 0.5, 0.25;
  mean_rate, normal_pdf, 0.6, 0.25;
  stderr e_d, inv_gamma_pdf, 0.2, inf;
  stderr e_u, inv_gamma_pdf, 0.5, inf;
  stderr e_z, inv_gamma_pdf, 0.5, inf;
  stderr e_i, inv_gamma_pdf, 0.1, inf;
end;

estimation(datafile='czech.xlsx') growth inflation rate y;
