/*
 * Baby-MAKRO: a small open economy with a fixed exchange rate, 75 overlapping
 * generations and search frictions. After Druedahl (6 March 2023), a simplified
 * version of the Danish Ministry of Finance's MAKRO. Numbers in parentheses are
 * its equations. docs/models/baby-makro.md lists every departure from them.
 *
 * A period is a year, age 0 is 25 years old, and variables are in levels.
 * Stocks are dated at the end of the year. The paper's t = 0 is period 1.
 *
 * -D shock=... picks the experiment: "spending", "technology", "interest" or "foreign".
 */

@#ifndef shock
  @#define shock = "spending"
@#endif
@#define last = 74
@#define working = 45
@#define uses = ["C", "G", "I", "X"]

var
  Y       (long_name='Output')
  C       (long_name='Private consumption')
  G       (long_name='Public consumption')
  I       (long_name='Investment')
  X       (long_name='Exports')
  M       (long_name='Imports')
  K       (long_name='Capital')
  L       (long_name='Employment')
  U       (long_name='Unemployment')
  B       (long_name='Government debt')
  A       (long_name='Household wealth')
  Aq      (long_name='Inheritance')
  tau     (long_name='Income tax rate')
  W       (long_name='Wage')
  P_Y     (long_name='Price of domestic output')
  P_Y_0   (long_name='Marginal cost')
  P_C     (long_name='Price of private consumption')
  P_G     (long_name='Price of public consumption')
  P_I     (long_name='Price of investment')
  P_X     (long_name='Price of exports')
  r_K     (long_name='Rental price of capital')
  r_ell   (long_name='Rental price of labour')
  ell     (long_name='Labour rented to firms')
  S       (long_name='Job seekers')
  v       (long_name='Vacancies')
  m_s     (long_name='Job-finding rate')
  m_v     (long_name='Job-filling rate')
  delta_L (long_name='Job-separation rate, retirement included')
  iota    (long_name='Effective investment over capital')
  accel   (long_name='Ratio of gross inflation to that of the year before')
  chi_bar (long_name='Steady-state size of the export market')
@#for a in 0:working-1
  L_@{a}  (long_name='Employment at age @{25 + a}')
@#endfor
@#for a in 0:last
  C_R_@{a} (long_name='Consumption of a Ricardian household at age @{25 + a}')
  A_R_@{a} (long_name='Wealth of a Ricardian household at age @{25 + a}')
@#endfor
;

// Each is a share of its steady-state value.
varexo
  e_G     (long_name='Public consumption shock')
  e_Gamma (long_name='Technology shock')
  e_r     (long_name='Shock to the interest rate of households')
  e_chi   (long_name='Foreign demand shock')
  e_P     (long_name='Foreign and import price shock');

parameters
  beta      (long_name='Discount factor')
  sigma     (long_name='Relative risk aversion')
  mu_Aq     (long_name='Weight of bequests')
  lambda    (long_name='Share of hand-to-mouth households')
  r_hh      (long_name='Interest rate of households')
  zeta      (long_name='Curvature of mortality')
  W_U       (long_name='Unemployment benefit')
  W_R       (long_name='Retirement benefit')
  delta_La  (long_name='Job-separation rate at each age')
  kappa_L   (long_name='Labour cost of a vacancy')
  m_bar     (long_name='Steady-state job-finding and job-filling rate')
  mu_K      (long_name='Weight of capital')
  sigma_Y   (long_name='Elasticity between capital and labour')
  r_firm    (long_name='Discount rate of firms')
  delta_K   (long_name='Depreciation rate')
  Psi_0     (long_name='Investment adjustment cost')
  theta     (long_name='Mark-up')
  eta       (long_name='Price adjustment cost')
  r_B       (long_name='Interest rate on government debt')
  epsilon_B (long_name='Share of debt that taxes pay off in a year')
  G_share   (long_name='Public consumption over output')
  sigma_F   (long_name='Price elasticity of exports')
  gamma_X   (long_name='Persistence of exports')
@#for u in uses
  mu_M_@{u}  (long_name='Import weight of @{u}')
  sigma_@{u} (long_name='Elasticity between imports and domestic goods in @{u}')
@#endfor
  // These follow from those above.
  N sigma_m L_ss r_ell_ss ell_ss K_ss Gamma_ss G_ss tau_ss
@#for a in 0:last
  zeta_@{a} N_@{a}
@#endfor
;

beta = 0.95;      sigma = 2;        mu_Aq = 100;     lambda = 0.30;  r_hh = 0.04;  zeta = 4;
W_U = 0.80;       W_R = 0.50;
delta_La = 0.10;  kappa_L = 0.05;   m_bar = 0.75;
mu_K = 1/3;       sigma_Y = 1.01;   r_firm = 0.04;   delta_K = 0.10; Psi_0 = 5;
theta = 0.1;      eta = 0.1;
r_B = 0.04;       epsilon_B = 0.20; G_share = 0.30;
sigma_F = 1.5;    gamma_X = 0.50;
mu_M_C = 0.30;    mu_M_G = 0.10;    mu_M_I = 0.35;   mu_M_X = 0.40;
sigma_C = 1.5;    sigma_G = 1.5;    sigma_I = 1.5;   sigma_X = 1.5;

// Mortality and the size of each cohort, (5) to (7)
N = 0;
@#for a in 0:last
  @#if a < working
zeta_@{a} = 0;
  @#else
zeta_@{a} = (@{a + 1 - working}/@{last + 1 - working})^zeta;
  @#endif
  @#if a == 0
N_0 = 1;
  @#else
N_@{a} = (1 - zeta_@{a - 1})*N_@{a - 1};
  @#endif
N = N + N_@{a};
@#endfor

// Section 3, with all prices and the wage at one and no debt. Employment closes
// a share 1 - lingering of its gap to the long-run rate in each year of age.
sigma_m = -log(m_bar)/log(2);
lingering = (1 - m_bar)*(1 - delta_La);
long_run = m_bar/(1 - lingering);
L_ss = long_run*(@{working} - lingering*(1 - lingering^@{working})/(1 - lingering));
hires = L_ss - (1 - delta_La)*(L_ss - long_run*(1 - lingering^@{working}));
r_ell_ss = 1/(1 - kappa_L/m_bar*(1 - (1 - hires/L_ss)/(1 + r_firm)));
ell_ss = L_ss - kappa_L*hires/m_bar;
Gamma_ss = (1 + theta)*(mu_K*(r_firm + delta_K)^(1 - sigma_Y) + (1 - mu_K)*r_ell_ss^(1 - sigma_Y))^(1/(1 - sigma_Y));
K_ss = mu_K/(1 - mu_K)*(r_ell_ss/(r_firm + delta_K))^sigma_Y*ell_ss;
G_ss = G_share*(1 + theta)*((r_firm + delta_K)*K_ss + r_ell_ss*ell_ss);
paid_out = W_U*(@{working} - L_ss) + W_R*(N - @{working});
tau_ss = (G_ss + paid_out)/(L_ss + paid_out);

model;

# Gamma = Gamma_ss*(1 + e_Gamma);
# R     = 1 + r_hh*(1 + e_r);
# P_F   = 1 + e_P;

// Repacking firms and the goods market
@#for u in uses
[name='Price of @{u} (9)']
P_@{u}^(1 - sigma_@{u}) = mu_M_@{u}*P_F^(1 - sigma_@{u}) + (1 - mu_M_@{u})*P_Y^(1 - sigma_@{u});
@#endfor

[name='Imports (46), (48)']
M = 0
@#for u in uses
  + mu_M_@{u}*(P_@{u}/P_F)^sigma_@{u}*@{u}
@#endfor
;

[name='Goods market (47), (49)']
Y = 0
@#for u in uses
  + (1 - mu_M_@{u})*(P_@{u}/P_Y)^sigma_@{u}*@{u}
@#endfor
;

[name='Exports (28)']
X = gamma_X*X(-1) + (1 - gamma_X)*chi_bar*(1 + e_chi)*(P_X/P_F)^(-sigma_F);

// The export market has the size at which the steady-state price is one.
[static, name='Price normalisation']
P_Y = 1;
[dynamic, name='Size of the export market']
chi_bar = steady_state(chi_bar);

// Search and matching

[name='Constant real wage (10)']
W = P_C;

# L_kept = (1 - delta_La)*(L(-1) - L_@{working - 1}(-1));

[name='Job seekers (11), (13)']
S = @{working} - L_kept;
[name='Separations (15)']
delta_L = 1 - L_kept/L(-1);
[name='Matches (16)']
L = L_kept + m_s*S;
[name='Matching function (17)']
m_v^(1/sigma_m) + m_s^(1/sigma_m) = 1;
[name='Vacancies (18)']
m_v*v = m_s*S;
[name='Unemployment (21)']
U = @{working} - L;

[name='Employment at age 25 (19)']
L_0 = m_s;
@#for a in 1:working-1
[name='Employment at age @{25 + a} (19)']
L_@{a} = m_s + (1 - m_s)*(1 - delta_La)*L_@{a - 1}(-1);
@#endfor

// The labour agency, producers and the capital agency

[name='Rental price of labour (22)']
r_ell*(1 - kappa_L/m_v) = W - r_ell(+1)*(1 - delta_L(+1))/(1 + r_firm)*kappa_L/m_v(+1);
[name='Labour for rent (23)']
ell = L - kappa_L*v;

[name='Production (24)']
Y = Gamma*(mu_K^(1/sigma_Y)*K(-1)^(1 - 1/sigma_Y) + (1 - mu_K)^(1/sigma_Y)*ell^(1 - 1/sigma_Y))^(sigma_Y/(sigma_Y - 1));
[name='Marginal cost (25)']
P_Y_0 = (mu_K*r_K^(1 - sigma_Y) + (1 - mu_K)*r_ell^(1 - sigma_Y))^(1/(1 - sigma_Y))/Gamma;
[name='Factor demand (26)']
K(-1)/ell = mu_K/(1 - mu_K)*(r_ell/r_K)^sigma_Y;

[name='Change in inflation']
accel = P_Y*P_Y(-2)/P_Y(-1)^2;
[name='Phillips curve (27)']
P_Y = (1 + theta)*P_Y_0 - eta*(accel - 1)*accel*P_Y
      + 2*eta/(1 + r_firm)*Y(+1)/Y*(accel(+1) - 1)*accel(+1)*P_Y(+1);

[name='Capital accumulation (29)']
K = (1 - delta_K + iota)*K(-1);
[name='Investment (30)']
I = (iota + Psi_0/2*(iota - delta_K)^2)*K(-1);
[name='Value of capital (31)']
(1 + r_firm)*P_I*(1 + Psi_0*(iota - delta_K))
  = r_K(+1) + P_I(+1)*((1 - delta_K)*(1 + Psi_0*(iota(+1) - delta_K))
                       + Psi_0*(iota(+1) - delta_K)*iota(+1) - Psi_0/2*(iota(+1) - delta_K)^2);

// Government

# benefits = W_U*U + W_R*(N - @{working});
# taxable  = W*L + benefits;
# outlays  = (1 + r_B)*B(-1) + P_G*G + benefits;

[name='Public consumption']
G = G_ss*(1 + e_G);
[name='Tax rule (33)']
tau = tau_ss + epsilon_B*(outlays - tau_ss*taxable)/taxable;
[name='Debt (34)']
B = outlays - tau*taxable;

// Households

@#for a in 0:last
  @#if a < working
# income_@{a} = (1 - tau)*(W*L_@{a} + W_U*(1 - L_@{a})) + Aq/N;
  @#else
# income_@{a} = (1 - tau)*W_R + Aq/N;
  @#endif

[name='Budget at age @{25 + a}']
A_R_@{a} = income_@{a} - P_C*C_R_@{a}
  @#if a > 0
  + R*A_R_@{a - 1}(-1)
  @#endif
;

// The young borrow, so the bequest term is left out where nobody dies.
[name='Saving at age @{25 + a}']
1 = 0
  @#if a < last
  + beta*(1 - zeta_@{a})*R*P_C/P_C(+1)*(C_R_@{a}/C_R_@{a + 1}(+1))^sigma
  @#endif
  @#if a >= working
  + zeta_@{a}*mu_Aq*(P_C*C_R_@{a}/A_R_@{a})^sigma
  @#endif
;
@#endfor

[name='Consumption (37), (39), (42)']
C = lambda*((1 - tau)*taxable + Aq)/P_C + (1 - lambda)*(0
@#for a in 0:last
  + N_@{a}*C_R_@{a}
@#endfor
);

[name='Wealth (40), (43)']
A = (1 - lambda)*(0
@#for a in 0:last
  + N_@{a}*A_R_@{a}
@#endfor
);

[name='Inheritance (44)']
Aq = R*(1 - lambda)*(0
@#for a in working:last
  + zeta_@{a}*N_@{a}*A_R_@{a}(-1)
@#endfor
);

end;

// All is exact here but the households' part, which runs back from two round guesses.
initval;
  P_Y = 1; P_C = 1; P_G = 1; P_I = 1; P_X = 1; W = 1; accel = 1; P_Y_0 = 1/(1 + theta);
  L = L_ss; U = @{working} - L_ss; S = hires/m_bar; v = S; m_s = m_bar; m_v = m_bar; delta_L = hires/L_ss;
  r_ell = r_ell_ss; ell = ell_ss; r_K = r_firm + delta_K; K = K_ss; iota = delta_K; I = delta_K*K_ss;
  G = G_ss; Y = G_ss/G_share; tau = tau_ss; B = 0;
@#for a in 0:working-1
  L_@{a} = long_run*(1 - lingering^@{a + 1});
@#endfor
  Aq = 2.25;
  A_R_@{last} = 3.43;
  C_R_@{last} = A_R_@{last}*mu_Aq^(-1/sigma);
@#for k in 1:last
  @#define a = last - k
  @#if a + 1 < working
  A_R_@{a} = (A_R_@{a + 1} + C_R_@{a + 1} - (1 - tau)*(W_U + (1 - W_U)*L_@{a + 1}) - Aq/N)/(1 + r_hh);
  @#else
  A_R_@{a} = (A_R_@{a + 1} + C_R_@{a + 1} - (1 - tau)*W_R - Aq/N)/(1 + r_hh);
  @#endif
  @#if a < working
  C_R_@{a} = (beta*(1 + r_hh))^(-1/sigma)*C_R_@{a + 1};
  @#else
  C_R_@{a} = (beta*(1 - zeta_@{a})*(1 + r_hh)*C_R_@{a + 1}^(-sigma) + zeta_@{a}*mu_Aq*A_R_@{a}^(-sigma))^(-1/sigma);
  @#endif
@#endfor
  C = (1 - tau)*(L_ss + paid_out) + Aq; A = 57;
  X = (Y - (1 - mu_M_C)*C - (1 - mu_M_G)*G - (1 - mu_M_I)*I)/(1 - mu_M_X); chi_bar = X;
  M = C + G + I + X - Y;
end;
steady(tolf=1e-10);

// Each shock starts at 1%, decays by a fifth a year, and ends after 50 years.
decay = 0.01*0.8.^(0:49)';
half_decay = decay/2;
shocks;
@#if shock == "spending"
  var e_G; periods 1:50; values (decay);
@#elseif shock == "technology"
  var e_Gamma; periods 1:50; values (decay);
@#elseif shock == "interest"
  var e_r; periods 1:50; values (decay);
@#elseif shock == "foreign"
  var e_chi; periods 1:50; values (decay);
  var e_P; periods 1:50; values (half_decay);
@#else
  @#error "shock must be spending, technology, interest or foreign"
@#endif
end;

perfect_foresight_setup(periods=400);
perfect_foresight_solver;
