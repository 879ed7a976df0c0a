/*
 * A small open economy in which public and private consumption are complements.
 * After Castanheira (2015), "Fiscal multipliers and non-separable preferences in a
 * small open economy model", ISCTE-IUL. Numbers in parentheses are its equations.
 * docs/models/castanheira.md lists every departure from the printed system.
 *
 * Variables are log deviations from the steady state, and rates are quarterly.
 * The exchange rate is pegged; -D float=1 lets it float under a Taylor rule.
 */

@#ifndef float
  @#define float = 0
@#endif

var
  y          (long_name='Output')
  y_gap      (long_name='Output gap')
  y_n        (long_name='Natural output')
  c          (long_name='Private consumption')
  c_eff      (long_name='Effective consumption')
  g          (long_name='Government spending')
  n          (long_name='Employment')
  w          (long_name='Real wage')
  nx         (long_name='Net exports over steady-state output')
  i          (long_name='Nominal interest rate')
  r_n        (long_name='Natural interest rate')
  pi_h       (long_name='Domestic inflation')
  pi_c       (long_name='Consumer price inflation')
  p_h        (long_name='Domestic price level')
  p_c        (long_name='Consumer price level')
  s          (long_name='Terms of trade')
  e          (long_name='Nominal exchange rate (a rise is a depreciation)')
  a          (long_name='Technology')
  y_star     (long_name='World output')
  c_star     (long_name='World private consumption')
  c_eff_star (long_name='World effective consumption')
  g_star     (long_name='World government spending')
  pi_star    (long_name='World inflation');

varexo
  e_g      (long_name='Government spending shock')
  e_a      (long_name='Technology shock')
  e_c_star (long_name='World consumption shock')
  e_g_star (long_name='World government spending shock');

parameters
  alpha      (long_name='Import share of private consumption')
  chi        (long_name='Import share of government spending')
  beta       (long_name='Discount factor')
  vartheta   (long_name='Weight of government spending in effective consumption')
  varphi     (long_name='Inverse Frisch elasticity')
  sigma      (long_name='Inverse intertemporal elasticity')
  nu         (long_name='Inverse elasticity between private and public consumption')
  eta        (long_name='Elasticity between domestic and foreign goods')
  gamma      (long_name='Elasticity between the goods of foreign countries')
  theta      (long_name='Calvo probability of keeping the price')
  c_share    (long_name='Private over effective consumption')
  g_share    (long_name='Government spending over effective consumption')
  rho_i      (long_name='Interest rate smoothing')
  phi_pi     (long_name='Policy response to domestic inflation')
  rho_g      (long_name='Persistence of government spending')
  rho_a      (long_name='Persistence of technology')
  rho_c_star (long_name='Persistence of world consumption')
  rho_g_star (long_name='Persistence of world government spending');

alpha = 0.25;   chi = 0.10;     beta = 0.99;        vartheta = 0.20;
varphi = 2;     sigma = 2;      nu = 3;             eta = 1;
gamma = 1;      theta = 0.75;   c_share = 0.8;      g_share = 0.2;
rho_i = 0.9;    phi_pi = 1.5;
rho_g = 0.9;    rho_a = 0.66;   rho_c_star = 0.86;  rho_g_star = 0.9;

model(linear);

# omega_c = gamma*nu + (eta*nu - 1)*(1 - alpha);
# omega_g = gamma*nu + eta*nu*(1 - chi);
# private = (1 - vartheta)/nu;
# Lambda  = private*alpha*(omega_c - 1) + vartheta*chi*omega_g/nu;
# Upsilon = Lambda + private;
# kappa   = (1 - beta*theta)*(1 - theta)/theta*(varphi + 1/Upsilon);

// The pass-through from demand to natural output, spending on home goods, and
// how far consumption and spending are from separable.
# damping  = 1/(Upsilon*varphi + 1);
# home_g   = vartheta*(1 - chi);
# coupling = sigma - nu;

// The weights of (2.3), which do not sum to one.
# weight_c = (1 - vartheta)*c_share^(1 - nu);
# weight_g = vartheta*g_share^(1 - nu);

[name='IS curve (2.57)']
y_gap = y_gap(+1) - Upsilon*(i - pi_h(+1) - r_n)
        - (Upsilon + Lambda + private*(alpha*Upsilon*varphi + 1)*damping)*coupling*(c_eff(+1) - c_eff);

[name='Natural interest rate (2.58)']
r_n = (Lambda/private + damping)/Upsilon*(y_star(+1) - y_star)
      - (Lambda/private + chi + (1 - chi)*damping)*vartheta/Upsilon*(g_star(+1) - g_star)
      + damping*((Lambda + alpha*private)*varphi*coupling*(c_eff_star(+1) - c_eff_star)
                 - varphi*home_g*(g(+1) - g) - nu*(c_star(+1) - c_star) - (1 + varphi)*(1 - rho_a)*a);

[name='Phillips curve (2.56)']
pi_h = beta*pi_h(+1) + kappa*y_gap;

[name='Natural output (2.53)']
y_n = damping*(y_star - Upsilon*nu*c_star + home_g*(g - g_star) + Upsilon*(1 + varphi)*a
               - coupling*((Lambda + alpha*private)*c_eff_star + (1 - alpha)*private*c_eff));

[name='Output gap (2.54)']
y_gap = y - y_n;

[name='Effective consumption (2.3)']
c_eff = weight_c*c + weight_g*g;

// With the terms of trade taken from market clearing, this is (B.1).
[name='Risk sharing (B.1)']
c = c_star + (1 - alpha)/nu*s + coupling/nu*(c_eff_star - c_eff);

[name='Market clearing (2.47)']
y = y_star + private*(1 - alpha)*coupling*(c_eff_star - c_eff) + home_g*(g - g_star) + Upsilon*s;

[name='Net exports (2.50)']
nx = (1 - vartheta)*alpha*((omega_c/nu - 1)*s + coupling/nu*(c_eff - c_eff_star))
     + vartheta*chi*((omega_g/nu - 1)*s + g_star - g);

[name='Production (B.6)']
y = a + n;

[name='Labour supply (2.10)']
w = varphi*n + nu*c + coupling*c_eff;

[name='Domestic price level (B.4)']
p_h = p_h(-1) + pi_h;

[name='Consumer price level (2.20)']
p_c = p_c(-1) + pi_c;

[name='Consumer price inflation (2.19)']
pi_c = pi_h + alpha*(s - s(-1));

[name='Terms of trade (B.5)']
s - s(-1) = e - e(-1) + pi_star - pi_h;

@#if float
[name='Taylor rule (3.1)']
i = rho_i*i(-1) + phi_pi*pi_h;
@#else
[name='Peg']
e = 0;
@#endif

[name='World output (2.46)']
y_star = (1 - vartheta)*c_star + vartheta*g_star;
[name='World effective consumption (B.3)']
c_eff_star = weight_c*c_star + weight_g*g_star;
[name='World inflation']
pi_star = 0;

[name='Government spending (2.15)']
g = rho_g*g(-1) + e_g;
[name='Technology']
a = rho_a*a(-1) + e_a;
[name='World consumption']
c_star = rho_c_star*c_star(-1) + e_c_star;
[name='World government spending (2.16)']
g_star = rho_g_star*g_star(-1) + e_g_star;

end;

shocks;
  var e_g;      stderr 1;
  var e_a;      stderr 0.0071;
  var e_c_star; stderr 0.0078;
  var e_g_star; stderr 1;
end;

check;
stoch_simul(order=1, irf=21, nomoments) y c g n w nx i pi_h e s;
