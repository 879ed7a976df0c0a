/*
 * The Smets-Wouters model with distortionary taxes, public capital and rule-of-thumb households, written from the
 * technical appendix of Drautzburg and Uhlig, "Fiscal Stimulus and Distortionary Taxation" (NBER Working Paper 17111).
 * Numbers in brackets are the appendix's equations, and CORRECTED marks where the file mends one.
 * A period is a quarter. Variables are in percent off the balanced growth path, rates in percentage points,
 * and ratios are to quarterly output.
 *
 * The appendix has no parameter values, so this is the authors' model but NOT THEIR ESTIMATES. Each value is marked:
 *   SW           the posterior mode of Smets and Wouters (2007)
 *   SECOND-HAND  from a study that adapted the authors' code
 *   UNVERIFIED   remembered from the paper, and not checked against it
 *   PLACEHOLDER  no source
 *
 * Macros, as in: dsgo simulate drautzburg-uhlig -D stimulus=arra -D financing=consumption_tax
 *   stimulus     "test" is government consumption of 1% of output for 8 quarters; "arra" is the stimulus of 2009,
 *                and "consumption", "investment" and "transfers" are its components
 *   financing    "labour_tax", "consumption_tax", "capital_tax" or "transfers"
 *   rate         "held" for some quarters; "rule" throughout; or "bound": a recession drives the rule to its lower bound
 *   quarters     how long the rate is held, or the recession's shocks last
 *   lag          what the rule smooths: its own "shadow" rate, or the "actual" rate
 *   freeze       quarters for which ordinary public investment stays on trend
 *   welfare      1 adds the welfare of both household types
 *   nested       1 takes the values under which this is the Smets-Wouters model
 *   observed     9 series, or 10 with public investment
 *   horizon      quarters to simulate
 *   stochastic   1 puts stoch_simul in place of the experiment, since Dynare takes only one of them
 *   datafile     likewise, has Dynare estimate on this file
 */
@#ifndef stimulus
  @#define stimulus = "test"
@#endif
@#define arra = stimulus in ["arra", "consumption", "investment", "transfers"]
@#ifndef nested
  @#define nested = 0
@#endif
@#ifndef financing
  @#if nested
    @#define financing = "transfers"
  @#else
    @#define financing = "labour_tax"
  @#endif
@#endif
@#ifndef rate
  @#define rate = "held"
@#endif
@#ifndef quarters
  @#define quarters = 8 // SECOND-HAND
@#endif
@#ifndef lag
  @#define lag = "shadow" // SECOND-HAND
@#endif
@#ifndef welfare
  @#define welfare = arra
@#endif
@#ifndef observed
  @#define observed = 9
@#endif
@#ifndef horizon
  @#define horizon = 1000
@#endif
@#ifndef stochastic
  @#define stochastic = 0
@#endif

// PLACEHOLDER: the percent of each component that is spent in 2009, 2010 and so on. The appendix gives no timing.
@#define consumption_by_year = [30, 40, 20, 10]
@#define investment_by_year = [10, 25, 30, 20, 15]
@#define transfers_by_year = [40, 45, 15]

// Under (9.83) the government would cut its ordinary investment by all that the stimulus adds.
@#ifndef freeze
  @#if arra
    @#define freeze = 4*length(investment_by_year) // PLACEHOLDER
  @#else
    @#define freeze = 0
  @#endif
@#endif

@#if !arra && stimulus != "test"
  @#error "stimulus must be test, arra, consumption, investment or transfers"
@#endif
@#if !(financing in ["labour_tax", "consumption_tax", "capital_tax", "transfers"])
  @#error "financing must be labour_tax, consumption_tax, capital_tax or transfers"
@#endif
@#if !(rate in ["held", "rule", "bound"])
  @#error "rate must be held, rule or bound"
@#endif
@#if !(lag in ["shadow", "actual"])
  @#error "lag must be shadow or actual"
@#endif
@#if observed != 9 && observed != 10
  @#error "observed must be 9 or 10"
@#endif
@#if quarters < 0 || freeze < 0 || quarters >= horizon || freeze >= horizon || horizon < 40
  @#error "horizon must be at least 40, and quarters and freeze at least 0 and less than horizon"
@#endif
@#if nested && stimulus in ["arra", "investment"]
  @#error "the nested model has no public capital: choose the stimulus test, consumption or transfers"
@#endif

// The economy with frictions, and its twin with flexible prices and wages, which the interest rule aims at.
@#define economies = [("", ""), ("_f", ", flexible economy")]

var
@#for (f, which) in economies
  y@{f}       (long_name='Output@{which}')
  c@{f}       (long_name='Consumption@{which}')
  x@{f}       (long_name='Private investment@{which}')
  n@{f}       (long_name='Hours@{which}')
  w@{f}       (long_name='Real wage@{which}')
  R@{f}       (long_name='Policy rate, a quarter@{which}')
  b@{f}       (long_name='Real government debt@{which}')
  tau_n@{f}   (long_name='Labour tax rate@{which}')
  tau_c@{f}   (long_name='Consumption tax rate@{which}')
  tau_k@{f}   (long_name='Capital tax rate@{which}')
  s@{f}       (long_name='Transfers beside the stimulus, percent of output@{which}')
  d@{f}       (long_name='Financing need, percent of output@{which}')
  c_RA@{f}    (long_name='Consumption of optimisers@{which}')
  c_RoT@{f}   (long_name='Consumption of rule-of-thumb households@{which}')
  k_p@{f}     (long_name='Private capital, end of quarter@{which}')
  k@{f}       (long_name='Capital services@{which}')
  u@{f}       (long_name='Capital utilisation@{which}')
  Q@{f}       (long_name='Value of private capital@{which}')
  r_k@{f}     (long_name='Rental rate of private capital@{which}')
  x_g@{f}     (long_name='Public investment, with the stimulus@{which}')
  k_g@{f}     (long_name='Public capital, end of quarter@{which}')
  Q_g@{f}     (long_name='Value of public capital@{which}')
  r_g@{f}     (long_name='Marginal product of public capital@{which}')
@#endfor
  pi          (long_name='Inflation, a quarter')
  mc          (long_name='Real marginal cost')
  R_rule      (long_name='Rate that the rule asks for')
  g           (long_name='Government consumption, percent of output')
  spending    (long_name='Stimulus, percent of output')
  UR          (long_name='Unemployment rate, percent')
@#if welfare
  welfare_RA  (long_name='Welfare of optimisers, percent of consumption')
  welfare_RoT (long_name='Welfare of rule-of-thumb households, percent of consumption')
  welfare_all (long_name='Average welfare, percent of consumption')
  V_RA        (long_name='Lifetime utility of optimisers, relative to trend')
  V_RoT       (long_name='Lifetime utility of rule-of-thumb households, relative to trend')
@#endif

  eps_a       (long_name='Technology')
  eps_r       (long_name='Departure from the interest rule')
  g_a         (long_name='Government consumption beside the stimulus')
  eps_tau     (long_name='Tax shortfall, percent of output')
  eps_p       (long_name='Price mark-up')
  eps_w       (long_name='Wage mark-up')
  q_b         (long_name='Premium of government bonds over the policy rate')
  q_k         (long_name='Spread of private over government bonds')
  q_x         (long_name='Efficiency of private investment')
  q_xg        (long_name='Efficiency of public investment')

  dy_obs      (long_name='Output growth')
  dc_obs      (long_name='Consumption growth')
  dx_obs      (long_name='Private investment growth')
  dxg_obs     (long_name='Public investment growth')
  dw_obs      (long_name='Real wage growth')
  pi_obs      (long_name='Inflation')
  R_obs       (long_name='Federal funds rate')
  spread_obs  (long_name='Corporate bond spread')
  n_obs       (long_name='Hours per head')
  b_obs       (long_name='Debt per head, less the trend')
;

varexo
  e_a    (long_name='Technology')
  e_r    (long_name='Monetary policy')
  e_g    (long_name='Government consumption')
  e_tau  (long_name='Tax')
  e_p    (long_name='Price mark-up')
  e_w    (long_name='Wage mark-up')
  e_b    (long_name='Government bond premium')
  e_k    (long_name='Private bond spread')
  e_x    (long_name='Private investment')
  e_xg   (long_name='Public investment')

  // For experiments only: these have no variance.
  u_g    (long_name='Stimulus consumption, percent of output')
  u_xg   (long_name='Stimulus investment, percent of public investment')
  u_s    (long_name='Stimulus transfers, percent of output')
  held   (long_name='1 while the policy rate is held')
  frozen (long_name='1 while ordinary public investment stays on trend')
;

parameters
  alpha sigma h nu lambda_p lambda_w eta_p eta_w delta phi S2 S2_g psi_u zeta_p zeta_w iota_p iota_w
  psi_1 psi_2 psi_3 rho_R mu_net pi_net beta_net
  tau_n_bar tau_c_bar tau_k_bar g_y xg_y b_y psi_tau
  rho_a rho_r rho_g rho_tau rho_p rho_w rho_b rho_k rho_x rho_xg theta_p theta_w sigma_ga
  spread_mean n_mean b_mean UR_mean UR_slope
  stimulus_size targeting impatience R_floor recession GDP_2008
  // Derived in steady_state_model.
  mu pi_bar beta_bar R_bar rk_bar rg_bar zeta k_y x_y c_y s_y cRoT_y cRA_y n_power kappa_p kappa_w curvature
;

// SW
alpha    = 0.1901;  // capital share
sigma    = 1.3808;  // inverse elasticity of intertemporal substitution
h        = 0.7133;  // habit
nu       = 1.8383;  // inverse elasticity of labour supply
lambda_p = 0.6064;  // price mark-up, and fixed cost over output
S2       = 5.7606;  // S'', the cost of changing investment
psi_u    = 0.5462;  // cost of utilisation
zeta_p   = 0.6523;  zeta_w = 0.7061;  // Calvo probabilities
iota_p   = 0.2432;  iota_w = 0.5845;  // indexation
psi_1    = 2.0443;  psi_2  = 0.0882;  psi_3 = 0.2247;  rho_R = 0.8103;
mu_net   = 0.4312;  // trend growth, inflation and time preference, in percent a quarter
pi_net   = 0.7869;
beta_net = 0.1657;
rho_a = 0.9577;  rho_g = 0.9767;  rho_r = 0.1479;  rho_b = 0.2194;  rho_x = 0.7113;  sigma_ga = 0.5187;
rho_p = 0.8895;  theta_p = 0.7010;  rho_w = 0.9688;  theta_w = 0.8503;

// SECOND-HAND
lambda_w = 0.5;     // wage mark-up
eta_p    = 10;      // Kimball curvatures
eta_w    = 10;
b_y      = 2.52;    // debt
@#if nested
phi = 0;  tau_n_bar = 0;  tau_k_bar = 0;  tau_c_bar = 0;  delta = 0.025;  g_y = 0.18;  xg_y = 0;
@#else
phi       = 0.25;   // share of rule-of-thumb households
tau_n_bar = 0.28;
tau_k_bar = 0.36;
delta     = 0.0145;

// UNVERIFIED, though the sum of government consumption and investment is SECOND-HAND.
tau_c_bar = 0.05;
g_y       = 0.153;
xg_y      = 0.04;
@#endif
psi_tau = 0.03;     // UNVERIFIED: the share of the financing need that is met at once

// PLACEHOLDER
S2_g        = 5.7606;  // as for private investment
rho_tau     = 0.5;  rho_k = 0.9;  rho_xg = 0.7113;
spread_mean = 0.5;  n_mean = 0;  b_mean = 0;
targeting   = 1;       // stimulus transfers to a rule-of-thumb household over the average; 1/phi gives them all
impatience  = 0;       // their extra time preference in percent a quarter, for welfare only
R_floor     = 0;       // the lower bound, in percent a quarter
recession   = 3;       // innovations to the bond premium under rate="bound"; these bind it for 8 quarters

UR_mean  = 5.60;  UR_slope = -0.46;  // Table 12
GDP_2008 = 14591;                    // billions of dollars a year in 2008Q4, from FRED-QD
stimulus_size = 1;                   // scales any stimulus; 0 gives the path without it

model;
  # bm = beta_bar*mu;
  # hm = h/mu;
  # renewal = 1 - (1 - delta)/mu;  // investment over capital

@#for (f, which) in economies
  @#if f == ""
    @#define inflation = "pi"
    @#define expected_inflation = "pi(+1)"
    @#define cost = "mc"
  @#else
    @#define inflation = "0"
    @#define expected_inflation = "0"
    @#define cost = "0"
  @#endif
  // (9.74a): the real rate on government bonds.
  # real_rate@{f} = R@{f} + q_b - @{expected_inflation};
  // (9.70): the wage at which optimisers would supply these hours.
  # w_h@{f} = nu*n@{f} + (c_RA@{f} - hm*c_RA@{f}(-1))/(1 - hm) + tau_n@{f}/(1 - tau_n_bar) + tau_c@{f}/(1 + tau_c_bar);

  [name='production (9.63)@{which}']
  y@{f} = (1 + lambda_p)*(eps_a + zeta*k_g@{f}(-1) + (1 - zeta)*(alpha*k@{f} + (1 - alpha)*n@{f}));

  [name='capital-labour ratio (9.64)@{which}']
  k@{f} = n@{f} + w@{f} - r_k@{f};

  // CORRECTED: no factor in levels, and public capital is lagged.
  [name='marginal cost (9.65)@{which}']
  @{cost} = (1 - alpha)*w@{f} + alpha*r_k@{f} - (zeta*k_g@{f}(-1) - zeta*y@{f}/(1 + lambda_p) + eps_a)/(1 - zeta);

  [name='private capital (9.68)@{which}']
  k_p@{f} = (1 - renewal)*k_p@{f}(-1) + renewal*(x@{f} + q_x);

  [name='capital services (9.69)@{which}']
  k@{f} = u@{f} + k_p@{f}(-1);

  // CORRECTED: consumption is that of optimisers, and a changing consumption tax counts.
  [name='consumption of optimisers (9.73)@{which}']
  (1 + hm)*c_RA@{f} = c_RA@{f}(+1) + hm*c_RA@{f}(-1)
    - (1 - hm)/sigma*(real_rate@{f} - (tau_c@{f}(+1) - tau_c@{f})/(1 + tau_c_bar) + (sigma - 1)*n_power*(n@{f}(+1) - n@{f}));

  // CORRECTED: the observed spread lowers Q one for one.
  [name='value of private capital (9.74b)@{which}']
  Q@{f} = -real_rate@{f} - q_k
    + beta_bar*(rk_bar*(1 - tau_k_bar)*r_k@{f}(+1) - (rk_bar - delta)*tau_k@{f}(+1) + (1 - delta)*Q@{f}(+1));

  [name='private investment (9.74c)@{which}']
  (1 + bm)*x@{f} = x@{f}(-1) + bm*x@{f}(+1) + (Q@{f} + q_x)/(mu^2*S2);

  [name='utilisation (9.74d)@{which}']
  u@{f} = (1 - psi_u)/psi_u*r_k@{f};

  // CORRECTED: profits, the last two terms, follow (9.17b).
  [name='consumption of rule-of-thumb households (9.75)@{which}']
  cRoT_y*((1 + tau_c_bar)*c_RoT@{f} + tau_c@{f}) = s@{f} + targeting*u_s
    + (1 - alpha)*((1 - tau_n_bar)*(w@{f} + n@{f}) - tau_n@{f}) + lambda_p/(1 + lambda_p)*y@{f} - @{cost};

  // CORRECTED: public investment counts, and the capital tax follows (9.44).
  [name='financing need (9.76)@{which}']
  d@{f} = g + xg_y*x_g@{f} + u_s + b_y/(mu*pi_bar)*(b@{f}(-1) - @{inflation})
    - tau_n_bar*(1 - alpha)*(w@{f} + n@{f}) - tau_c_bar*c_y*c@{f}
    - tau_k_bar*k_y*(rk_bar*r_k@{f} + (rk_bar - delta)*k_p@{f}(-1));

  [name='fiscal rule (9.78)@{which}']
  (1 - alpha)*tau_n@{f} + c_y*tau_c@{f} + (rk_bar - delta)*k_y*tau_k@{f} - s@{f} + eps_tau = psi_tau*d@{f};
  @#for (choice, instrument) in [("labour_tax", "tau_n"), ("consumption_tax", "tau_c"), ("capital_tax", "tau_k"), ("transfers", "s")]
    @#if choice != financing
  @{instrument}@{f} = 0;
    @#endif
  @#endfor

  // CORRECTED: the tax response is subtracted once.
  [name='government debt (9.79)@{which}']
  b_y/R_bar*(b@{f} - R@{f} - q_b) = (1 - psi_tau)*d@{f} + eps_tau;

  [name='public capital (9.80)@{which}']
  k_g@{f} = (1 - renewal)*k_g@{f}(-1) + renewal*(x_g@{f} + q_xg);

  [name='marginal product of public capital (9.81)@{which}']
  r_g@{f} = y@{f}/(1 + lambda_p) - k_g@{f}(-1);

  [name='value of public capital (9.82)@{which}']
  Q_g@{f} = -real_rate@{f} + beta_bar*(rg_bar*r_g@{f}(+1) + (1 - delta)*Q_g@{f}(+1));

  // CORRECTED to the form of (9.74c). While ordinary investment is frozen, the stimulus alone moves the total.
  [name='public investment (9.83)@{which}']
  x_g@{f} = frozen*u_xg + (1 - frozen)*(x_g@{f}(-1) + bm*x_g@{f}(+1) + (Q_g@{f} + q_xg)/(mu^2*S2_g))/(1 + bm);

  [name='consumption (9.86)@{which}']
  c_y*c@{f} = (1 - phi)*cRA_y*c_RA@{f} + phi*cRoT_y*c_RoT@{f};

  [name='goods market (9.88)@{which}']
  y@{f} = c_y*c@{f} + x_y*x@{f} + xg_y*x_g@{f} + g + rk_bar*k_y*u@{f};
@#endfor

  [name='flexible wages (9.71)']
  w_f = w_h_f;

  [name='prices (9.67)']
  pi = (iota_p*pi(-1) + bm*pi(+1))/(1 + iota_p*bm) + kappa_p*(mc + eps_p);

  // CORRECTED: consumption is that of optimisers, and every beta is beta_bar.
  [name='wages (9.72)']
  (1 + bm)*w = w(-1) + bm*w(+1) + kappa_w*(w_h - w) - (1 + bm*iota_w)*pi + iota_w*pi(-1) + bm*pi(+1) + eps_w;

@#if lag == "shadow"
  # last_rate = R_rule(-1);
@#else
  # last_rate = R(-1);
@#endif
  [name='interest rule (9.84)']
  R_rule = rho_R*last_rate + (1 - rho_R)*(psi_1*pi + psi_2*(y - y_f)) + psi_3*(y - y_f - y(-1) + y_f(-1)) + eps_r;

  [name='policy rate']
@#if rate == "bound"
  R = max(R_floor - 100*(R_bar - 1), R_rule);
@#else
  R = (1 - held)*R_rule;
@#endif

  // (9.85)
  eps_a   = rho_a*eps_a(-1) + e_a;
  eps_r   = rho_r*eps_r(-1) + e_r;
  g_a     = rho_g*g_a(-1) + sigma_ga*e_a + e_g;
  eps_tau = rho_tau*eps_tau(-1) + e_tau;
  eps_p   = rho_p*eps_p(-1) + e_p - theta_p*e_p(-1);
  eps_w   = rho_w*eps_w(-1) + e_w - theta_w*e_w(-1);
  q_b     = rho_b*q_b(-1) + e_b;
  q_k     = rho_k*q_k(-1) + e_k;
  q_x     = rho_x*q_x(-1) + e_x;
  q_xg    = rho_xg*q_xg(-1) + e_xg;
  g       = g_a + u_g;
  spending = u_g + xg_y*u_xg + u_s;

  // (9.89)
  dy_obs     = y - y(-1) + mu_net;
  dc_obs     = c - c(-1) + mu_net;
  dx_obs     = x - x(-1) + mu_net;
  dxg_obs    = x_g - x_g(-1) + mu_net;
  dw_obs     = w - w(-1) + mu_net;
  pi_obs     = pi + pi_net;
  R_obs      = R + 100*(R_bar - 1);
  spread_obs = q_k + spread_mean;
  n_obs      = n + n_mean;
  b_obs      = b + b_mean;

  [name='unemployment (Table 12)']
  UR = UR_mean + UR_slope*n;

@#if welfare
  // (9.90) as a recursion, CORRECTED to have the exponent 1 - sigma. The value in quarter 1 is the paper's Gamma.
  # effort = exp(-n_power/(1 + nu)*(exp((1 + nu)*n/100) - 1));
  # patience_RA = bm;
  # patience_RoT = bm/(1 + impatience/100);
  @#for j in ["RA", "RoT"]
  [name='lifetime utility, @{j}']
  V_@{j} = (1 - patience_@{j})*((exp(c_@{j}/100) - hm*exp(c_@{j}(-1)/100))/(1 - hm)*effort)^curvature + patience_@{j}*V_@{j}(+1);
  [name='welfare (9.90), @{j}']
  welfare_@{j} = 100*(V_@{j}^(1/curvature) - 1);
  @#endfor
  welfare_all = (1 - phi)*welfare_RA + phi*welfare_RoT;
@#endif
end;

// Table 14, CORRECTED in beta_bar, rg_bar and zeta, and with the transfers that balance (9.44).
steady_state_model;
  mu       = 1 + mu_net/100;
  pi_bar   = 1 + pi_net/100;
  beta_bar = mu^(-sigma)/(1 + beta_net/100);
  R_bar    = pi_bar/beta_bar;
  rk_bar   = (1/beta_bar - delta*tau_k_bar - (1 - delta))/(1 - tau_k_bar);
  rg_bar   = 1/beta_bar - (1 - delta);
  zeta     = rg_bar*xg_y/((1 + lambda_p)*(mu - 1 + delta));
  k_y      = alpha/rk_bar;
  x_y      = (mu - 1 + delta)*k_y;
  c_y      = 1 - x_y - xg_y - g_y;
  s_y      = tau_c_bar*c_y + tau_n_bar*(1 - alpha) + tau_k_bar*(rk_bar - delta)*k_y + b_y*(1/R_bar - 1/(mu*pi_bar)) - g_y - xg_y;
  cRoT_y   = (s_y + (1 - tau_n_bar)*(1 - alpha))/(1 + tau_c_bar);
  cRA_y    = (c_y - phi*cRoT_y)/(1 - phi);
  // Hours to the power 1 + nu, by (9.42).
  n_power  = (1 - alpha)*(1 - tau_n_bar)/((1 + lambda_w)*(1 + tau_c_bar)*cRA_y*(1 - h/mu));
  kappa_p  = (1 - zeta_p*beta_bar*mu)*(1 - zeta_p)/(zeta_p*(1 + lambda_p*eta_p)*(1 + iota_p*beta_bar*mu));
  kappa_w  = (1 - zeta_w*beta_bar*mu)*(1 - zeta_w)/(zeta_w*(1 + lambda_w*eta_w));
  // The exponent of utility. At sigma = 1 welfare is a limit, which a value close by gives.
  curvature = 1 - sigma + 1e-4*(abs(1 - sigma) < 1e-6);

  dy_obs = mu_net;  dc_obs = mu_net;  dx_obs = mu_net;  dxg_obs = mu_net;  dw_obs = mu_net;
  pi_obs = pi_net;  R_obs = 100*(R_bar - 1);  spread_obs = spread_mean;  n_obs = n_mean;  b_obs = b_mean;
  UR = UR_mean;
@#if welfare
  V_RA = 1;  V_RoT = 1;
@#endif
end;
steady;

shocks;
  // SW. They scale the last four shocks to enter an equation with coefficient one, which is undone here.
  var e_a;   stderr 0.4582;
  var e_r;   stderr 0.2449;
  var e_g;   stderr 0.5291;
  var e_p;   stderr 6.6359;  // 0.1410/kappa_p
  var e_w;   stderr 0.4884;  // 0.2446*(1 + beta_bar*mu)
  var e_b;   stderr 1.9559;  // 0.2400*sigma*(mu + h)/(mu - h)
  var e_x;   stderr 5.2509;  // 0.4526*(1 + beta_bar*mu)*mu^2*S2
  // PLACEHOLDER
  var e_tau; stderr 1;
  var e_k;   stderr 0.1;
  var e_xg;  stderr 5;
end;

// The authors' priors are not in the appendix. These are Smets and Wouters's, but for those marked.
estimated_params;
  alpha,    normal_pdf, 0.3, 0.05;
  sigma,    normal_pdf, 1.5, 0.375;
  h,        beta_pdf,   0.7, 0.1;
  nu,       normal_pdf, 2, 0.75;
  lambda_p, normal_pdf, 0.25, 0.125;
  S2,       normal_pdf, 4, 1.5;
  psi_u,    beta_pdf,   0.5, 0.15;
  zeta_p,   beta_pdf,   0.5, 0.1;
  zeta_w,   beta_pdf,   0.5, 0.1;
  iota_p,   beta_pdf,   0.5, 0.15;
  iota_w,   beta_pdf,   0.5, 0.15;
  psi_1,    normal_pdf, 1.5, 0.25;
  psi_2,    normal_pdf, 0.125, 0.05;
  psi_3,    normal_pdf, 0.125, 0.05;
  rho_R,    beta_pdf,   0.75, 0.1;
  mu_net,   normal_pdf, 0.4, 0.1;
  pi_net,   gamma_pdf,  0.625, 0.1;
  beta_net, gamma_pdf,  0.25, 0.1;
  n_mean,   normal_pdf, 0, 2;
  sigma_ga, normal_pdf, 0.5, 0.25;
@#for name in ["rho_a", "rho_r", "rho_g", "rho_p", "rho_w", "rho_b", "rho_x", "theta_p", "theta_w"]
  @{name}, beta_pdf, 0.5, 0.2;
@#endfor
  stderr e_a, inv_gamma_pdf, 0.1, 2;
  stderr e_r, inv_gamma_pdf, 0.1, 2;
  stderr e_g, inv_gamma_pdf, 0.1, 2;
  // PLACEHOLDER from here on.
  psi_tau,      beta_pdf,      0.05, 0.025;
  rho_tau,      beta_pdf,      0.5, 0.2;
  rho_k,        beta_pdf,      0.5, 0.2;
  spread_mean,  normal_pdf,    0.5, 0.25;
  b_mean,       normal_pdf,    0, 25;
  stderr e_p,   inv_gamma_pdf, 4, inf;
  stderr e_w,   inv_gamma_pdf, 0.2, inf;
  stderr e_b,   inv_gamma_pdf, 1, inf;
  stderr e_x,   inv_gamma_pdf, 1, inf;
  stderr e_tau, inv_gamma_pdf, 1, inf;
  stderr e_k,   inv_gamma_pdf, 0.1, inf;
@#if observed == 10
  S2_g,         normal_pdf,    4, 1.5;
  rho_xg,       beta_pdf,      0.5, 0.2;
  stderr e_xg,  inv_gamma_pdf, 5, inf;
@#endif
end;
estimated_params_init(use_calibration);
end;

varobs dy_obs dc_obs dx_obs dw_obs pi_obs R_obs spread_obs n_obs b_obs
@#if observed == 10
  dxg_obs
@#endif
;

@#ifdef datafile
estimation(datafile='@{datafile}', mode_compute=4, mh_replic=0, plot_priors=0, nograph) y c x n pi R b;
@#else
  @#if stochastic
stoch_simul(order=1, irf=40) y c x n w pi R b;
  @#else
shocks;
    @#if arra
  // Tables 9 to 11, in billions of dollars, as a percent of what each shock is measured against. Quarter 1 is 2009Q1.
      @#for (component, shock, billions, base, by_year) in [("consumption", "u_g", 209.64, "1", consumption_by_year), ("investment", "u_xg", 136.09, "xg_y", investment_by_year), ("transfers", "u_s", 425.09, "1", transfers_by_year)]
        @#if stimulus in ["arra", component]
  var @{shock};
  periods
          @#for t in 1:4*length(by_year)
    @{t}
          @#endfor
  ;
  values
          @#for t in 1:4*length(by_year)
    (stimulus_size*@{billions}*@{by_year[ceil(t/4)]}/(@{base}*GDP_2008*(mu*pi_bar)^@{t}))
          @#endfor
  ;
        @#endif
      @#endfor
    @#else
  var u_g; periods 1:8; values (stimulus_size);
    @#endif
    @#if freeze > 0
  var frozen; periods 1:@{freeze}; values 1;
    @#endif
    @#if quarters > 0 && rate == "held"
  var held; periods 1:@{quarters}; values 1;
    @#elseif quarters > 0 && rate == "bound"
  var e_b; periods 1:@{quarters}; values (recession);
    @#endif
end;
perfect_foresight_setup(periods=@{horizon});
perfect_foresight_solver(tolf=1e-10, tolx=1e-10);
  @#endif
@#endif
