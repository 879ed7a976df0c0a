/*
 * HUBERT3 with fiscal data, for forecasts: a small open economy DSGE model of the Czech economy.
 * After Aliyev, Bobkova and Stork (2014), "Extended DSGE model of the Czech
 * economy", Ministry of Finance of the Czech Republic, Working Paper 1/2014.
 * Numbers in parentheses are the paper's equations. docs/models/hubert3-fiscal.md in
 * dsgo's repository lists every departure from the printed system.
 *
 * Variables are 100 x log deviations from the balanced growth path unless their
 * long name says otherwise. Quantities are divided by the technology trend z,
 * prices by the price P of domestic output. Rates are quarterly. Stocks are
 * dated at the end of the period. A rise in rer or ds is a depreciation.
 */

var
  y        (long_name='GDP')
  c        (long_name='Private consumption')
  c_r      (long_name='Consumption of Savers')
  c_n      (long_name='Consumption of Spenders')
  c_d      (long_name='Consumption of domestic goods')
  c_m      (long_name='Consumption of imported goods')
  lam      (long_name='Marginal utility of income of Savers')
  invest   (long_name='Investment')
  i_d      (long_name='Investment in domestic goods')
  i_m      (long_name='Investment in imported goods')
  tq       (long_name='Real price of installed capital (Tobin Q)')
  ks       (long_name='Capital stock')
  k        (long_name='Capital services')
  u        (long_name='Capital utilisation')
  rk       (long_name='Real rental rate of capital')
  l        (long_name='Labour input')
  emp      (long_name='Employment in persons')
  w        (long_name='Real product wage per unit of labour input')
  mc       (long_name='Real marginal cost')
  prof     (long_name='Real profits')
  pi_d     (long_name='Domestic price inflation')
  pi_c     (long_name='Consumer price inflation net of taxes')
  pi_m     (long_name='Import price inflation')
  pi_w     (long_name='Nominal wage inflation')
  p_m      (long_name='Relative price of imports')
  p_e      (long_name='Relative price of food, energy and regulated items')
  p_c      (long_name='Relative price of consumption')
  p_i      (long_name='Relative price of investment')
  rer      (long_name='Real exchange rate')
  ds       (long_name='Nominal depreciation')
  r        (long_name='Nominal interest rate')
  x        (long_name='Exports')
  m        (long_name='Imports for domestic use')
  nx       (long_name='Real net exports, percent of steady-state GDP')
  gr       (long_name='Real government revenue')
  ge       (long_name='Real primary government expenditure')
  bal      (long_name='Primary balance, percent of steady-state GDP')
  b        (long_name='Real government debt')
  g        (long_name='Real government consumption')
  g_o      (long_name='Other government expenditure, percent of steady-state GDP')
  tr       (long_name='Real transfers to Spenders')
  tau_c    (long_name='Consumption tax rate')
  tau_w    (long_name='Wage tax rate')
  tau_k    (long_name='Capital income tax rate')
  tau_b    (long_name='Unemployment benefit rate')
  tax_c    (long_name='Consumption tax change at the old base, percent of GDP')
  tax_w    (long_name='Wage tax change at the old base, percent of GDP')
  tax_k    (long_name='Capital tax change at the old base, percent of GDP')
  spend_tr (long_name='Change in transfers, percent of steady-state GDP')
  benefits (long_name='Change in transfers and benefits over GDP, points')
  muz      (long_name='Growth of the technology trend')
  y_star   (long_name='Foreign demand')
  pi_star  (long_name='Foreign inflation')
  r_star   (long_name='Foreign interest rate')
  z_mu     (long_name='Lasting part of trend growth')
  z_a      (long_name='Stationary productivity')
  z_c      (long_name='Consumption preference of Savers')
  z_i      (long_name='Investment disturbance')
  z_x      (long_name='Export market share disturbance')
  z_m      (long_name='Import demand disturbance')
  z_s      (long_name='Currency risk premium')
  z_g      (long_name='Noise in measured government consumption')
  z_n      (long_name='Change in inventories, percent of steady-state GDP')
  z_l      (long_name='Lockdown, as the change in foreign GDP')
  dy_obs   (long_name='GDP growth, percent')
  dc_obs   (long_name='Consumption growth, percent')
  di_obs   (long_name='Fixed investment growth, percent')
  dg_obs   (long_name='Government consumption growth, percent')
  dx_obs   (long_name='Export growth, percent')
  dm_obs   (long_name='Gross import growth, percent')
  dl_obs   (long_name='Employment growth, percent')
  dw_obs   (long_name='Growth of compensation per employee, percent')
  pid_obs  (long_name='GDP deflator inflation, percent')
  pic_obs  (long_name='Consumer price inflation, percent')
  r_obs    (long_name='Three-month PRIBOR, percent per quarter')
  ds_obs   (long_name='Change in CZK per EUR, percent')
  dys_obs  (long_name='Euro area GDP growth, percent')
  pis_obs  (long_name='Euro area HICP inflation, percent')
  rs_obs   (long_name='Three-month EURIBOR, percent per quarter')
  tc_obs   (long_name='Taxes on production, percent of consumption')
  b_obs    (long_name='Government debt, percent of GDP')
  tw_obs   (long_name='Income tax and contributions, percent of the wage bill of four quarters')
  tk_obs   (long_name='Corporate tax, percent of the operating surplus of four quarters')
  tr_obs   (long_name='Social benefits, percent of the GDP of four quarters')
  bal_obs  (long_name='Primary balance, percent of the GDP of four quarters');

varexo
  e_ystar  (long_name='Foreign demand shock')
  e_p      (long_name='Price shock')
  e_r      (long_name='Interest rate shock')
  e_tc     (long_name='Consumption tax shock')
  e_tw     (long_name='Wage tax shock')
  e_g      (long_name='Government consumption shock')
  e_tk     (long_name='Capital income tax shock')
  e_tb     (long_name='Unemployment benefit shock')
  e_tr     (long_name='Transfer shock')
  e_go     (long_name='Other government expenditure shock')
  e_z      (long_name='Trend growth shock')
  e_pistar (long_name='Foreign inflation shock')
  e_rstar  (long_name='Foreign interest rate shock')
  e_a      (long_name='Stationary productivity shock')
  e_c      (long_name='Consumption preference shock')
  e_i      (long_name='Investment shock')
  e_x      (long_name='Export market share shock')
  e_m      (long_name='Import demand shock')
  e_s      (long_name='Risk premium shock')
  e_zl     (long_name='Shock to the level of the trend')
  e_w      (long_name='Wage mark-up shock')
  e_pe     (long_name='Food, energy and regulated price shock')
  e_n      (long_name='Inventory shock')
  e_gn     (long_name='Shock to measured government consumption')
  e_b      (long_name='Stock-flow adjustment of debt')
  e_l      (long_name='Lockdown shock');

parameters
  alpha_r    (long_name='Share of Savers')
  beta       (long_name='Discount factor (inverse of the gross nominal rate)')
  delta      (long_name='Depreciation rate')
  eta        (long_name='Capital elasticity of output')
  el_c       (long_name='Home-import elasticity in consumption, 1/(1-theta_c)')
  theta_cs   (long_name='Foreign substitution parameter, consumption')
  el_i       (long_name='Home-import elasticity in investment, 1/(1-theta_i)')
  theta_is   (long_name='Foreign substitution parameter, investment')
  theta_w    (long_name='Elasticity of substitution between labour types')
  kappa      (long_name='Investment adjustment cost')
  mu_cm      (long_name='Import share of consumption')
  mu_im      (long_name='Import share of investment')
  gamma_z    (long_name='Trend growth in percent, 100*(mu_z-1)')
  xi_p       (long_name='Calvo probability of keeping the price')
  xi_w       (long_name='Calvo probability that a Saver keeps the wage')
  rho_muz    (long_name='Persistence of trend growth')
  psi_n      (long_name='Inverse Frisch elasticity')
  phi_r      (long_name='Interest rate smoothing')
  lambda_pi  (long_name='Policy response to inflation')
  lambda_y   (long_name='Policy response to output')
  h_r        (long_name='Habit of Savers')
  s_mc       (long_name='Share of consumption goods in imports')
  s_r        (long_name='Consumption of a Saver relative to the average')
  s_xc       (long_name='Share of consumption goods in exports')
  omega_ggc  (long_name='Persistence of government consumption')
  omega_go   (long_name='Persistence of other expenditure')
  omega_ss   (long_name='Weight of the lagged exchange rate')
  omega_si   (long_name='Exchange rate response to the interest differential')
  omega_snx  (long_name='Exchange rate response to the trade balance')
  omega_rkz  (long_name='Curvature of the utilisation cost')
  omega_tc   (long_name='Persistence of the consumption tax')
  omega_tw   (long_name='Persistence of the wage tax')
  omega_tk   (long_name='Persistence of the capital income tax')
  omega_tb   (long_name='Persistence of the benefit rate')
  omega_tr   (long_name='Persistence of transfers')
  pi_bar     (long_name='Gross steady-state inflation')
  tc_bar     (long_name='Steady-state consumption tax rate')
  tw_bar     (long_name='Steady-state wage tax rate')
  tk_bar     (long_name='Steady-state capital income tax rate')
  tb_bar     (long_name='Steady-state benefit rate')
  pd_pc      (long_name='Steady-state domestic over consumption price')
  pm_pc      (long_name='Steady-state import over consumption price')
  pd_pi      (long_name='Steady-state domestic over investment price')
  pm_pi      (long_name='Steady-state import over investment price')
  theta_p    (long_name='Elasticity of substitution between goods')
  g_y        (long_name='Government consumption over GDP')
  nx_y       (long_name='Net exports over GDP')
  xgross_y   (long_name='Gross exports over GDP')
  b_y        (long_name='Government debt over quarterly GDP')
  u_bar      (long_name='Steady-state unemployment rate')
  phi_b      (long_name='Long-run response of other expenditure to debt')
  scale_x    (long_name='Price elasticity of exports relative to its calibration')
  el_ystar   (long_name='Elasticity of exports to foreign demand')
  rho_ystar  (long_name='Persistence of foreign demand')
  rho_pistar (long_name='Persistence of foreign inflation')
  rho_rstar  (long_name='Persistence of the foreign interest rate')
  rho_a      (long_name='Persistence of stationary productivity')
  rho_c      (long_name='Persistence of the consumption preference')
  rho_i      (long_name='Persistence of the investment disturbance')
  rho_x      (long_name='Persistence of the export market share')
  rho_m      (long_name='Persistence of the import disturbance')
  rho_s      (long_name='Persistence of the risk premium')
  xi_e       (long_name='Calvo probability of keeping employment')
  n_bar      (long_name='Mean employment growth, percent')
  drift_g    (long_name='Extra trend of government consumption, percent')
  drift_xm   (long_name='Extra trend of exports and imports, percent')
  drift_ys   (long_name='Extra trend of foreign GDP, percent')
  r_mean     (long_name='Mean interest rate, percent')
  ds_mean    (long_name='Mean depreciation, percent')
  pis_mean   (long_name='Mean foreign inflation, percent')
  rs_mean    (long_name='Mean foreign interest rate, percent')
  tc_mean    (long_name='Mean taxes on production, percent')
  tw_mean    (long_name='Mean income tax and contributions, percent')
  tk_mean    (long_name='Mean corporate tax, percent')
  tr_mean    (long_name='Mean social benefits, percent')
  bal_mean   (long_name='Mean primary balance, percent')
  phi_tc     (long_name='Long-run response of consumption tax revenue to debt')
  iota_p     (long_name='Indexation of domestic prices')
  xi_m       (long_name='Calvo probability of keeping the import price')
  rho_pe     (long_name='Persistence of food, energy and regulated prices')
  pe_pistar  (long_name='Response of those prices to foreign inflation')
  pid_ds     (long_name='Response of the GDP deflator to depreciation')
  rho_n      (long_name='Persistence of inventories')
  n_x        (long_name='Inventories drawn down by an export shock')
  ys_mu      (long_name='Share of lasting trend growth that the euro area has too')
  rho_dys    (long_name='Persistence of foreign growth')
  rho_drs    (long_name='Persistence of changes in the foreign interest rate')
  lock_c     (long_name='Response of consumption to a lockdown')
  lock_x     (long_name='Response of exports to a lockdown')
  lock_w     (long_name='Response of pay per employee to a lockdown')
  sd_lock    (long_name='Standard deviation of the lockdown shock')
  scale_2009 (long_name='Size of shocks in the financial crisis')
  scale_2020 (long_name='Size of shocks in the pandemic')
  scale_2022 (long_name='Size of shocks in the energy crisis');

// Appendix B, but for omega_rkz and omega_snx
alpha_r = 0.32;     beta = 0.99;        delta = 0.01;       eta = 0.53;
el_c = 1/(1-0.30);  el_i = 1/(1-0.20);  theta_cs = 0.30;    theta_is = 0.20;
theta_w = 2;        kappa = 11;         mu_cm = 0.22;       mu_im = 0.32;
gamma_z = 0.5;      xi_p = 0.90;        xi_w = 0.20;        rho_muz = 0.81;
psi_n = 1.55;       phi_r = 0.52;       lambda_pi = 1.50;   lambda_y = 0.50;
h_r = 0.80;         s_mc = 0.78;        s_r = 1.55;         s_xc = 0.70;
omega_ggc = 0.88;   omega_go = 0.78;    omega_rkz = 0.3;
omega_ss = 0.50;    omega_si = 0.50;    omega_snx = 0.01;
omega_tc = 0.60;    omega_tw = 0.61;    omega_tk = 0.91;
omega_tb = 0.91;    omega_tr = 0.92;

// Section 3.3, but for the wage tax, which includes social contributions
pi_bar = 1.005;
tc_bar = 0.16;      tw_bar = 0.45;      tk_bar = 0.15;      tb_bar = 0.001;
pd_pc = 1.01;       pm_pc = 0.95;       pd_pi = 1.03;       pm_pi = 0.98;

// Not given in the paper
theta_p = 6;        b_y = 1.3;          u_bar = 0.06;       phi_b = 0.05;
scale_x = 1;        el_ystar = 1;       xi_e = 0.50;        rho_ystar = 0.80;
rho_a = 0.95;       rho_x = 0.80;       rho_m = 0.80;
rho_c = 0.50;       rho_i = 0.50;       rho_s = 0.50;
phi_tc = 0.01;      iota_p = 0.40;      xi_m = 0.75;
rho_pe = 0.90;      pe_pistar = 0.50;   pid_ds = 0;         ys_mu = 0.50;
rho_n = 0.80;       n_x = 0;            rho_dys = 0.40;     rho_drs = 0.40;
rho_pistar = 0.40;  rho_rstar = 0.90;   r_mean = 0.60;

// The crises. The three responses are estimates, rounded.
lock_c = 0.6;       lock_x = 1.6;       lock_w = 0.4;       sd_lock = 5;
scale_2009 = 3;     scale_2020 = 3;     scale_2022 = 3;

// Sample means: of 2000Q2-2019Q4 as in hubert3, and for the budget of the whole sample
g_y = 0.20;         nx_y = 0.03;        xgross_y = 0.66;
n_bar = 0.14;       drift_g = -0.30;    drift_xm = 0.84;    drift_ys = -0.24;
ds_mean = -0.42;    pis_mean = 0.43;    rs_mean = 0.41;
tc_mean = 16.4;     tw_mean = 44.9;     tk_mean = 7.6;
tr_mean = 12.7;     bal_mean = -1.7;

model(linear);

# mu_z = 1 + gamma_z/100;

// Steady-state shares of GDP: wage bill, capital rents, investment,
// consumption, and imports and exports net of the import content of exports.
# wl_y = (1-eta)*(theta_p-1)/theta_p;
# rk_y = eta*(theta_p-1)/theta_p;
# i_y  = rk_y*(1-tk_bar)*(mu_z-1+delta)/(1/beta-1+delta);
# c_y  = 1 - i_y - g_y - nx_y;
# m_y  = mu_cm*c_y + mu_im*i_y;
# x_y  = m_y + nx_y;

// Spenders' outlays, wages, benefits and transfers; revenue (= expenditure).
# cn_y = (1+tc_bar)*(1-alpha_r*s_r)*c_y;
# wn_y = (1-alpha_r)*wl_y;
# ub_y = tb_bar*wn_y*u_bar/(1-u_bar);
# tr_y = cn_y - (1-tw_bar)*wn_y - ub_y;
# tc_y = tc_bar*(c_y+g_y);
# gr_y = tc_y + tw_bar*wl_y + tk_bar*(1-wl_y);

// Import weights of (73) and (75), scaled so that the weights sum to one.
# wt_c = mu_cm/(mu_cm + (1-mu_cm)*(pd_pc/pm_pc)^(1-el_c));
# wt_i = mu_im/(mu_im + (1-mu_im)*(pd_pi/pm_pi)^(1-el_i));

// Price elasticity of exports; the data identify only this weighted sum.
# el_x = scale_x*(s_xc/(1-theta_cs) + (1-s_xc)/(1-theta_is));

// Share of wages reset each quarter; slopes of the three Phillips curves.
# reset   = alpha_r*(1-xi_w);
# slope_w = reset*(1-beta*xi_w)/((1-reset)*(1+theta_w*psi_n));
# slope_p = (1-xi_p)*(1-beta*mu_z*xi_p)/xi_p;
# slope_m = (1-xi_m)*(1-beta*mu_z*xi_m)/xi_m;

// Measurement constants; s_mx is the share of gross imports used in exports.
# trend_z = 100*log(mu_z);
# growth  = trend_z + n_bar;
# infl    = 100*log(pi_bar);
# s_mx    = 1 - m_y/(xgross_y - nx_y);

// Households

[name='Marginal utility of Savers (15)']
lam = -(mu_z*(c_r - z_c) - h_r*(c_r(-1) - muz))/(mu_z-h_r)
      - p_c - tc_bar/(1+tc_bar)*tau_c;

[name='Euler equation (9), (60)']
lam = lam(+1) + r - pi_d(+1) - muz(+1);

[name='Budget of Spenders (61)']
cn_y*(c_n + p_c + tc_bar/(1+tc_bar)*tau_c)
    = (1-tw_bar)*wn_y*(w + l - tw_bar/(1-tw_bar)*tau_w)
      + ub_y*tau_b - tb_bar*wn_y*l + tr_y*tr;

[name='Aggregate consumption (62)']
c = alpha_r*s_r*c_r + (1-alpha_r*s_r)*c_n + lock_c*z_l;

[name='Domestic consumption goods (63)']
c_d = c + el_c*(p_c - p_e);

[name='Imported consumption goods (64)']
c_m = c - el_c*(p_m + p_e - p_c);

// Investment and capital

[name='Investment (65)']
invest = (invest(-1) - muz + beta*mu_z*(invest(+1) + muz(+1))
          + (tq - p_i)/(kappa*mu_z^2))/(1+beta*mu_z) + z_i;

[name='Value of capital (66)']
tq = beta*(1-delta)*tq(+1)
     + (1-beta*(1-delta))*(rk(+1) - tk_bar/(1-tk_bar)*tau_k(+1)) - r + pi_d(+1);

[name='Domestic investment goods (67)']
i_d = invest + el_i*p_i;

[name='Imported investment goods (68)']
i_m = invest - el_i*(p_m - p_i);

[name='Utilisation (69)']
rk = omega_rkz*u + tk_bar/(1-tk_bar)*tau_k;

[name='Capital services (70)']
k = u + ks(-1) - muz;

[name='Capital accumulation (71)']
ks = (1-delta)/mu_z*(ks(-1) - muz) + (1-(1-delta)/mu_z)*invest;

// Firms, prices and wages

[name='Production function (section 2.3.1)']
y = z_a + eta*k + (1-eta)*l;

[name='Factor demand (30), (31)']
rk + k = w + l;

[name='Marginal cost (32)']
mc = (1-eta)*w + eta*rk - z_a;

[name='Profits (52)']
prof/theta_p = y - wl_y*(w + l) - rk_y*(rk + k);

[name='Price Phillips curve (72)']
pi_d - iota_p*pi_d(-1) = beta*mu_z*(pi_d(+1) - iota_p*pi_d) + slope_p*mc + e_p;

[name='Import price Phillips curve, replaces (42)']
pi_m = beta*mu_z*pi_m(+1) + slope_m*(rer - p_m);

[name='Import price']
p_m = p_m(-1) + pi_m - pi_d;

[name='Consumption price (73)']
p_c = wt_c*p_m + p_e;

[name='Consumer price inflation (74)']
pi_c = pi_d + wt_c*(p_m - p_m(-1)) + p_e - p_e(-1);

[name='Investment price (75)']
p_i = wt_i*p_m;

[name='Real exchange rate (76)']
rer = rer(-1) + ds + pi_star - pi_d;

[name='Wage Phillips curve (37)-(39), replaces (77)']
pi_w = beta*xi_w/(1-reset)*pi_w(+1)
       + slope_w*(psi_n*l - lam + tw_bar/(1-tw_bar)*tau_w - w) + e_w;

[name='Wage inflation']
pi_w = w - w(-1) + pi_d + muz;

// Foreign trade and the exchange rate

[name='Imports (78)']
m = s_mc*c_m + (1-s_mc)*i_m + z_m;

[name='Exports (79)-(81)']
x = el_x*rer + el_ystar*y_star + z_x + lock_x*z_l;

[name='Exchange rate (82)']
omega_ss*ds = (1-omega_ss)*ds(+1) - omega_si*(r - r_star) - omega_snx*(x - m) + z_s;

[name='Net exports']
nx = x_y*x - m_y*m;

[name='GDP identity (51)']
y = c_y*c + i_y*invest + g_y*g + nx + z_n;

// Government

[name='Revenue (83)']
gr_y*gr = tw_bar*wl_y*(tau_w + w + l)
          + tc_bar*(c_y*(tau_c + p_c + c) + g_y*(tau_c + g))
          + tk_bar*((1-wl_y)*tau_k + rk_y*(rk + k) + prof/theta_p);

[name='Expenditure (84)']
gr_y*ge = g_y*g + ub_y*tau_b - tb_bar*wn_y*l + tr_y*tr + g_o;

[name='Primary balance']
bal = gr_y*(gr - ge);

[name='Debt (85)']
b = b(-1) + r - pi_d - muz - bal/(beta*b_y) + e_b/b_y;

[name='Other expenditure, stabilises debt']
g_o = omega_go*g_o(-1) - (1-omega_go)*phi_b*b_y*b(-1) + e_go;

[name='Consumption tax (47), stabilises debt']
tau_c = omega_tc*tau_c(-1) + (1-omega_tc)*phi_tc*b_y/tc_y*b(-1) + e_tc;

[name='Monetary policy rule (86), on core inflation']
r = phi_r*r(-1) + (1-phi_r)*(lambda_pi*(pi_c - p_e + p_e(-1)) + lambda_y*y) + e_r;

// The direct cost or yield of each instrument, for multipliers

[name='Yield of the consumption tax']
tax_c = tc_y*tau_c;
[name='Yield of the wage tax']
tax_w = tw_bar*wl_y*tau_w;
[name='Yield of the capital income tax']
tax_k = tk_bar*(1-wl_y)*tau_k;
[name='Cost of transfers']
spend_tr = tr_y*tr;

// Exogenous processes

[name='Government consumption, which follows the trend with a delay']
g = omega_ggc*g(-1) - muz + e_g;
[name='Transfers']
tr = omega_tr*tr(-1) + e_tr;
[name='Wage tax (47)']
tau_w = omega_tw*tau_w(-1) + e_tw;
[name='Capital income tax (47)']
tau_k = omega_tk*tau_k(-1) + e_tk;
[name='Benefit rate (47)']
tau_b = omega_tb*tau_b(-1) + e_tb;
[name='Trend growth (14)']
muz = z_mu + e_zl;
[name='Lasting trend growth']
z_mu = rho_muz*z_mu(-1) + e_z;
[name='Foreign demand (44)']
y_star = rho_ystar*y_star(-1) + rho_dys*(y_star(-1) - y_star(-2)) + e_ystar;
[name='Foreign inflation (44)']
pi_star = rho_pistar*pi_star(-1) + e_pistar;
[name='Foreign interest rate (44)']
r_star = rho_rstar*r_star(-1) + (1-rho_rstar)*pi_star + rho_drs*(r_star(-1) - r_star(-2))
         + e_rstar;
[name='Stationary productivity']
z_a = rho_a*z_a(-1) + e_a;
[name='Consumption preference']
z_c = rho_c*z_c(-1) + e_c;
[name='Investment disturbance']
z_i = rho_i*z_i(-1) + e_i;
[name='Export market share']
z_x = rho_x*z_x(-1) + e_x;
[name='Import demand']
z_m = rho_m*z_m(-1) + e_m;
[name='Risk premium']
z_s = rho_s*z_s(-1) + e_s;
[name='Food, energy and regulated prices']
p_e = rho_pe*p_e(-1) + pe_pistar*pi_star + e_pe;
[name='Inventories']
z_n = rho_n*z_n(-1) + e_n - n_x*e_x;
[name='Lockdown']
z_l = e_l;

// Measurement. Persons employed follow labour input with a Calvo-type delay;
// emp feeds back on nothing.

[name='Employment']
emp - emp(-1) = beta*(emp(+1) - emp) + (1-xi_e)*(1-beta*xi_e)/xi_e*(l - emp);

[name='Observed GDP growth']
dy_obs = growth + y - y(-1) + muz;
[name='Observed consumption growth']
dc_obs = growth + c - c(-1) + muz;
[name='Observed investment growth']
di_obs = growth + invest - invest(-1) + muz;
[name='Observed government consumption growth']
dg_obs = growth + drift_g + g - g(-1) + muz + z_g - z_g(-1);
[name='Noise in the level of government consumption']
z_g = e_gn;
[name='Observed export growth']
dx_obs = growth + drift_xm + x - x(-1) + muz;
[name='Observed import growth']
dm_obs = growth + drift_xm + s_mx*(x - x(-1)) + (1-s_mx)*(m - m(-1)) + muz;
[name='Observed employment growth']
dl_obs = n_bar + emp - emp(-1);
[name='Observed wage growth']
dw_obs = trend_z + infl + pi_w + lock_w*(z_l - z_l(-1));
[name='Observed deflator inflation']
pid_obs = infl + pi_d + pid_ds*ds;
[name='Observed consumer price inflation']
pic_obs = infl + pi_c + tc_bar/(1+tc_bar)*(tau_c - tau_c(-1));
[name='Observed interest rate']
r_obs = r_mean + r;
[name='Observed depreciation']
ds_obs = ds_mean + ds;
[name='Observed foreign growth']
dys_obs = trend_z + drift_ys + y_star - y_star(-1) + ys_mu*z_mu + z_l - z_l(-1);
[name='Observed foreign inflation']
pis_obs = pis_mean + pi_star;
[name='Observed foreign interest rate']
rs_obs = rs_mean + r_star;

// A point of an observed tax ratio is a point of the model's rate. A yearly
// ratio of two sums is, to first order, the mean of four quarters' ratios.

[name='Observed taxes on production']
tc_obs = tc_mean + tc_bar*tau_c;
[name='Observed debt']
b_obs = b_y/4*(100 + b - y);
[name='Observed income tax and contributions']
tw_obs = tw_mean + tw_bar*(tau_w + tau_w(-1) + tau_w(-2) + tau_w(-3))/4;
[name='Observed corporate tax']
tk_obs = tk_mean + tk_bar*(tau_k + tau_k(-1) + tau_k(-2) + tau_k(-3))/4;
[name='Benefits over GDP']
benefits = tr_y*(tr - y) + ub_y*(tau_b - y) - tb_bar*wn_y*l;
[name='Observed benefits']
tr_obs = tr_mean + (benefits + benefits(-1) + benefits(-2) + benefits(-3))/4;
[name='Observed primary balance']
bal_obs = bal_mean + (bal + bal(-1) + bal(-2) + bal(-3))/4;

end;

shocks;
  var e_ystar;  stderr 0.5;
  var e_pistar; stderr 0.3;
  var e_rstar;  stderr 0.1;
  var e_p;      stderr 0.5;
  var e_pe;     stderr 0.5;
  var e_w;      stderr 0.5;
  var e_r;      stderr 0.2;
  var e_s;      stderr 0.5;
  var e_z;      stderr 0.2;
  var e_zl;     stderr 0.3;
  var e_c;      stderr 0.5;
  var e_i;      stderr 0.5;
  var e_n;      stderr 0.5;
  var e_x;      stderr 2;
  var e_m;      stderr 2;
  var e_g;      stderr 1;
  var e_gn;     stderr 1;
  var e_go;     stderr 1;
  var e_tr;     stderr 1;
  var e_tc;     stderr 2;
  var e_tw;     stderr 1;
  var e_tk;     stderr 2;
  var e_b;      stderr 1;
  // Fixed: the data say next to nothing of these two
  var e_a;      stderr 0.5;
  var e_tb;     stderr 1;
end;

steady;
check;

stoch_simul(order=1, irf=20, nograph, irf_shocks=(e_g, e_tr, e_tc, e_tw, e_tk, e_r))
  y c invest x m l w pi_c r rer bal b;

varobs dy_obs dc_obs di_obs dg_obs dx_obs dm_obs dl_obs dw_obs pid_obs pic_obs
       r_obs ds_obs dys_obs pis_obs rs_obs tc_obs b_obs tw_obs tk_obs tr_obs bal_obs;

// Three crises have larger shocks, so that they inform the model without bending it.
heteroskedastic_shocks;
  var e_ystar;  periods 2008Q4:2009Q2, 2020Q1:2021Q2; scales scale_2009, scale_2020;
  var e_pistar; periods 2021Q3:2023Q1;                scales scale_2022;
  var e_rstar;  periods 2008Q4:2009Q2, 2021Q3:2023Q1; scales scale_2009, scale_2022;
  var e_p;      periods 2021Q3:2023Q1;                scales scale_2022;
  var e_pe;     periods 2021Q3:2023Q1;                scales scale_2022;
  var e_w;      periods 2020Q1:2021Q2;                scales scale_2020;
  var e_r;      periods 2008Q4:2009Q2, 2021Q3:2023Q1; scales scale_2009, scale_2022;
  var e_s;      periods 2008Q4:2009Q2;                scales scale_2009;
  var e_zl;     periods 2008Q4:2009Q2, 2020Q1:2021Q2, 2021Q3:2023Q1;
                scales scale_2009, scale_2020, scale_2022;
  var e_a;      periods 2020Q1:2021Q2;                scales scale_2020;
  var e_c;      periods 2020Q1:2021Q2;                scales scale_2020;
  var e_i;      periods 2008Q4:2009Q2, 2020Q1:2021Q2; scales scale_2009, scale_2020;
  var e_n;      periods 2020Q1:2021Q2;                scales scale_2020;
  var e_x;      periods 2008Q4:2009Q2, 2020Q1:2021Q2; scales scale_2009, scale_2020;
  var e_m;      periods 2020Q1:2021Q2;                scales scale_2020;
  var e_gn;     periods 2020Q1:2021Q2;                scales scale_2020;
  var e_go;     periods 2020Q1:2021Q2;                scales scale_2020;
  var e_tr;     periods 2020Q1:2021Q2;                scales scale_2020;
  var e_l;      periods 2020Q1:2021Q2;                values sd_lock;
end;

// Prior shape, mean, standard deviation and, where given, lower end of the support.
estimated_params;
  xi_w,            beta_pdf,      0.2, 0.1;
  xi_p,            beta_pdf,      0.9, 0.04;
  iota_p,          beta_pdf,      0.4, 0.15;
  xi_m,            beta_pdf,      0.75, 0.1;
  xi_e,            beta_pdf,      0.5, 0.15;
  h_r,             beta_pdf,      0.8, 0.1;
  alpha_r,         beta_pdf,      0.32, 0.05;
  el_c,            gamma_pdf,     1.43, 0.7;
  scale_x,         gamma_pdf,     1, 0.5;
  el_ystar,        gamma_pdf,     1.5, 0.75;
  omega_si,        gamma_pdf,     0.5, 0.2;
  phi_r,           beta_pdf,      0.75, 0.1;
  lambda_pi,       gamma_pdf,     1.5, 0.15, 1;
  lambda_y,        gamma_pdf,     0.5, 0.25;
  phi_b,           gamma_pdf,     0.05, 0.025;
  phi_tc,          normal_pdf,    0.01, 0.01;
  omega_ggc,       beta_pdf,      0.88, 0.05;
  omega_tc,        beta_pdf,      0.85, 0.1;
  omega_tw,        beta_pdf,      0.85, 0.1;
  gamma_z,         normal_pdf,    0.5, 0.1;
  r_mean,          normal_pdf,    0.6, 0.25;
  pe_pistar,       normal_pdf,    0.5, 0.3;
  pid_ds,          normal_pdf,    0, 0.1;
  n_x,             normal_pdf,    0, 0.2;
  ys_mu,           normal_pdf,    0.5, 0.3;
  rho_muz,         beta_pdf,      0.81, 0.1;
  rho_ystar,       beta_pdf,      0.8, 0.1;
  rho_dys,         beta_pdf,      0.4, 0.15;
  rho_pistar,      beta_pdf,      0.4, 0.15;
  rho_rstar,       beta_pdf,      0.9, 0.05;
  rho_drs,         beta_pdf,      0.4, 0.15;
  rho_pe,          beta_pdf,      0.9, 0.05;
  rho_x,           beta_pdf,      0.8, 0.1;
  rho_m,           beta_pdf,      0.8, 0.1;
  rho_n,           beta_pdf,      0.8, 0.1;
  rho_i,           beta_pdf,      0.5, 0.2;
  rho_s,           beta_pdf,      0.5, 0.2;
  sd_lock,         gamma_pdf,     5, 2.5;
  scale_2009,      gamma_pdf,     3, 1.5, 1;
  scale_2020,      gamma_pdf,     3, 1.5, 1;
  scale_2022,      gamma_pdf,     3, 1.5, 1;
  stderr e_ystar,  inv_gamma_pdf, 0.5, inf;
  stderr e_pistar, inv_gamma_pdf, 0.3, inf;
  stderr e_rstar,  inv_gamma_pdf, 0.1, inf;
  stderr e_p,      inv_gamma_pdf, 0.5, inf;
  stderr e_pe,     inv_gamma_pdf, 0.5, inf;
  stderr e_w,      inv_gamma_pdf, 0.5, inf;
  stderr e_r,      inv_gamma_pdf, 0.2, inf;
  stderr e_s,      inv_gamma_pdf, 0.5, inf;
  stderr e_z,      inv_gamma_pdf, 0.2, inf;
  stderr e_zl,     inv_gamma_pdf, 0.3, inf;
  stderr e_c,      inv_gamma_pdf, 0.5, inf;
  stderr e_i,      inv_gamma_pdf, 0.5, inf;
  stderr e_n,      inv_gamma_pdf, 0.5, inf;
  stderr e_x,      inv_gamma_pdf, 2, inf;
  stderr e_m,      inv_gamma_pdf, 2, inf;
  stderr e_g,      inv_gamma_pdf, 1, inf;
  stderr e_gn,     inv_gamma_pdf, 1, inf;
  stderr e_go,     inv_gamma_pdf, 1, inf;
  stderr e_tr,     inv_gamma_pdf, 1, inf;
  stderr e_tc,     inv_gamma_pdf, 2, inf;
  stderr e_tw,     inv_gamma_pdf, 1, inf;
  stderr e_tk,     inv_gamma_pdf, 2, inf;
  stderr e_b,      inv_gamma_pdf, 1, inf;
  stderr dm_obs,   inv_gamma_pdf, 1, inf;
  stderr dl_obs,   inv_gamma_pdf, 0.25, inf;
  stderr pid_obs,  inv_gamma_pdf, 0.5, inf;
  stderr pic_obs,  inv_gamma_pdf, 0.5, inf;
  stderr tc_obs,   inv_gamma_pdf, 0.3, inf;
  stderr b_obs,    inv_gamma_pdf, 0.5, inf;
end;

shock_groups;
  Abroad = e_ystar, e_pistar, e_rstar, e_x;
  Demand = e_c, e_i, e_m, e_n;
  Supply = e_z, e_zl, e_a;
  Costs = e_p, e_pe, e_w;
  Money = e_r, e_s;
  Spending = e_g, e_gn, e_go, e_tr, e_tb, e_b;
  Taxes = e_tc, e_tw, e_tk;
  Lockdown = e_l;
end;

// What a forecast shows.
// dsgo: show let gdp_level = exp(cumsum(dy_obs) / 100)
// dsgo: show let consumption_level = exp(cumsum(dc_obs) / 100)
// dsgo: show let price_level = exp(cumsum(pic_obs) / 100)
// dsgo: show let wage_level = exp(cumsum(dw_obs) / 100)
// dsgo: show gdp "Real GDP growth, % a year" = 100 * (yearly(gdp_level) / lag(yearly(gdp_level)) - 1)
// dsgo: show consumption "Real consumption growth, % a year" = 100 * (yearly(consumption_level) / lag(yearly(consumption_level)) - 1)
// dsgo: show inflation "Consumer prices, % on a year before" = 100 * (price_level / lag(price_level, 4) - 1)
// dsgo: show wages "Pay per employee, % on a year before" = 100 * (wage_level / lag(wage_level, 4) - 1)
// dsgo: show employment "Employment, % on a year before" = sum(dl_obs, 4)
// dsgo: show pribor "Three-month PRIBOR, % a year" = 400 * (exp(r_obs / 100) - 1)
// dsgo: show balance "Primary balance, % of GDP" = yearly(bal_obs, "last")
// dsgo: show debt "Government debt at the end of the year, % of GDP" = yearly(b_obs, "last")

estimation(datafile='observables.recipe', heteroskedastic_filter) dy_obs pic_obs r_obs b_obs;
