/*
 * A model of the Norwegian mainland economy for fiscal policy analysis, written from
 * Frankovic, Kanik and Saxegaard (2019), "A microfounded model for fiscal policy analysis".
 * Numbers in brackets are the paper's equations. A period is a quarter, and ratios are to quarterly GDP.
 *
 * The steady state and the long-run effects rest on the paper alone. The dynamics do not: values marked
 * PLACEHOLDER are missing from the paper and are not estimates for Norway, and those marked UNVERIFIED
 * are a choice where it contradicts itself.
 *
 * Macros, as in: dsgo simulate norway -D financing=bracket_tax
 *   experiment  "purchases", "employment", "transfers" or "investment" raises that spending by a share of GDP;
 *               "interest_rate" and "technology" are the paper's two shocks
 *   financing   the tax that keeps real debt constant: "consumption_tax", "bracket_tax", "lump_sum_tax",
 *               "income_tax", "payroll_tax" or "corporate_tax"; or "rules", to borrow and follow (69)-(70)
 *   start       the quarter in which the change starts; it is known from quarter 1
 *   quarters    how long it lasts; 0 is for ever
 *   build       quarters that public investment takes to build
 *   table3      1 takes habit and indexation from Table 3, not from section 3.2
 *   horizon     quarters to simulate
 *   stochastic  1 runs stoch_simul in place of the experiment, since Dynare takes only one of them
 */
@#ifndef experiment
  @#define experiment = "purchases"
@#endif
@#define fiscal = experiment in ["purchases", "employment", "transfers", "investment"]
@#ifndef financing
  @#if experiment == "purchases"
    @#define financing = "consumption_tax"
  @#elseif fiscal
    @#define financing = "lump_sum_tax"
  @#else
    @#define financing = "rules"
  @#endif
@#endif
@#ifndef start
  @#define start = 1
@#endif
@#ifndef quarters
  @#if fiscal
    @#define quarters = 0
  @#else
    @#define quarters = 1
  @#endif
@#endif
@#ifndef build
  @#define build = 1 // PLACEHOLDER
@#endif
@#ifndef table3
  @#define table3 = 0
@#endif
@#ifndef horizon
  @#define horizon = 400
@#endif
@#ifndef stochastic
  @#define stochastic = 0
@#endif

@#if !fiscal && !(experiment in ["interest_rate", "technology"])
  @#error "experiment must be purchases, employment, transfers, investment, interest_rate or technology"
@#endif
@#if !(financing in ["consumption_tax", "bracket_tax", "lump_sum_tax", "income_tax", "payroll_tax", "corporate_tax", "rules"])
  @#error "financing must be consumption_tax, bracket_tax, lump_sum_tax, income_tax, payroll_tax, corporate_tax or rules"
@#endif
@#if start < 1 || quarters < 0 || build < 1 || start + quarters > horizon
  @#error "start and build must be at least 1, quarters at least 0, and the change must fit in the horizon"
@#endif

// The instruments that follow (69) and (70), with the names by which financing picks a tax rate.
@#define levels = ["C_G", "OILR", "TR_r", "TR_o", "UB", "N_G"]
@#define rates = ["tau_C", "tau_OI", "tau_BT", "tau_SSH", "tau_SSF", "tau_PI"]
@#define taxes = ["consumption_tax", "income_tax", "bracket_tax", "", "payroll_tax", "corporate_tax"]

var
  Y         (long_name='GDP')
  Y_CPI     (long_name='GDP in consumption goods')
  Y_H       (long_name='Private production')
  Y_HD      (long_name='Production sold at home')
  C         (long_name='Consumption')
  C_o       (long_name='Consumption of optimisers')
  C_r       (long_name='Consumption of rule-of-thumb households')
  I         (long_name='Private investment')
  X         (long_name='Exports')
  IM        (long_name='Imports')
  NX        (long_name='Net exports')
  N         (long_name='Employment rate')
  N_P       (long_name='Private employment rate')
  L         (long_name='Participation rate')
  UR        (long_name='Unemployment rate')
  w         (long_name='Real wage')
  w_G       (long_name='Public real wage')
  pi        (long_name='Consumer price inflation, gross')
  R         (long_name='Nominal interest rate, gross')
  Q         (long_name='Real exchange rate; a rise is a depreciation')
  de        (long_name='Nominal depreciation, gross')
  K         (long_name='Private capital, end of quarter')
  K_G       (long_name='Public capital, end of quarter')
  K_all     (long_name='Composite capital in use')
  u         (long_name='Capital utilisation')
  R_k       (long_name='Rental rate of capital')
  q         (long_name='Tobin q')
  B         (long_name='Private foreign assets')
  premium   (long_name='Risk premium, gross')
  profits   (long_name='Profits before tax')
  DIV       (long_name='Dividends')

  C_G       (long_name='Government purchases')
  I_G       (long_name='Public investment')
  A_G       (long_name='Authorised public investment')
  N_G       (long_name='Public employment rate')
  UB        (long_name='Benefit per unemployed person')
  TR        (long_name='Transfers')
  TR_r      (long_name='Transfers to rule-of-thumb households')
  TR_o      (long_name='Transfers to optimisers')
  G         (long_name='Government spending')
  T         (long_name='Tax revenue')
  OILR      (long_name='Withdrawals from the oil fund')
  GS        (long_name='Primary surplus')
  GS_adj    (long_name='Primary surplus without the oil fund')
  D         (long_name='Real government debt')
  T_L       (long_name='Lump-sum tax')
  tau_C     (long_name='Consumption tax rate')
  tau_OI    (long_name='Ordinary income tax rate')
  tau_BT    (long_name='Bracket tax rate')
  tau_SSH   (long_name='Social security rate of households')
  tau_SSF   (long_name='Social security rate of firms')
  tau_PI    (long_name='Corporate tax rate')

  C_H       (long_name='Home goods in consumption')
  C_F       (long_name='Imports in consumption')
  I_all     (long_name='Demand for investment goods')
  I_H       (long_name='Home goods in investment')
  I_F       (long_name='Imports in investment')
  P_h       (long_name='Relative price of home goods')
  P_f       (long_name='Relative price of imports')
  P_i       (long_name='Relative price of investment')
  P_x       (long_name='Export price relative to foreign prices')
  pi_W      (long_name='Wage inflation, gross')
  pi_h      (long_name='Home goods inflation, gross')
  pi_f      (long_name='Import price inflation, gross')
  pi_x      (long_name='Export price inflation, gross')
  DAC_W     (long_name='Marginal cost of changing wages')
  DAC_h     (long_name='Marginal cost of changing home prices')
  DAC_f     (long_name='Marginal cost of changing import prices')
  DAC_x     (long_name='Marginal cost of changing export prices')
  MC        (long_name='Marginal cost')
  phi_cost  (long_name='Multiplier on the production function')
  lambda    (long_name='Marginal value of wealth')
  lambda_L  (long_name='Multiplier on participation')

  Y_star    (long_name='Foreign output')
  Y_fwd     (long_name='Forward-looking part of foreign output, index')
  pi_star   (long_name='Foreign inflation, gross')
  pi_fwd    (long_name='Forward-looking part of foreign inflation, index')
  R_star    (long_name='Foreign interest rate, gross')
  P_oil     (long_name='Oil price, index')
  I_OIL     (long_name='Oil sector investment')
  INV       (long_name='Change in inventories')
  z_a       (long_name='Technology')
  z_g       (long_name='Preference shifter')
  z_phi     (long_name='Risk premium shifter')
;

varexo
  e_R       (long_name='Monetary policy')
  e_a       (long_name='Technology')
  e_g       (long_name='Preferences')
  e_phi     (long_name='Risk premium')
  e_INV     (long_name='Inventories')
  e_Y_star  (long_name='Foreign output')
  e_pi_star (long_name='Foreign inflation')
  e_R_star  (long_name='Foreign monetary policy')
  e_oil     (long_name='Oil price')
  e_I_OIL   (long_name='Oil sector investment')
  e_A_G     (long_name='Authorised public investment')
@#for x in ["T_L"] + levels + rates
  e_@{x}
@#endfor
;

parameters
  beta sigma psi h omega theta epsilon_W chi_W chi_aW delta chi_K chi_u1 chi_u2 chi_A chi_e chi_O
  alpha alpha_K eta_K alpha_C eta_C alpha_I eta_I eta_x epsilon_h epsilon_f epsilon_x chi_h chi_f chi_x chi_a
  pi_bar psi_r psi_p psi_y
  delta_KG kappa rho_A A_G_bar wage_ratio w_G_base debt_ratio rho_T_L phi_T_L
@#for x in levels + rates
  @{x}_bar rho_@{x} phi_@{x}
@#endfor
  Y_star_bar pi_star_bar R_star_bar rho_Y_star psi_Y_oil psi_Y_lead psi_Y_rate rho_pi_star psi_pi_oil psi_pi_lead psi_pi_Y
  psi_r_star psi_p_star psi_y_star rho_oil psi_oil_Y I_OIL_bar rho_I_OIL psi_I_oil INV_bar rho_INV rho_a rho_g rho_phi
  share balanced D_0 T_L_0
;

// Tables 2 and 3.
beta = 0.998; sigma = 1.01; psi = 3; omega = 0.3;
chi_W = 100; chi_K = 2.5; chi_u2 = 0.1; chi_A = 0.05; chi_e = 0.05;
alpha = 0.4; eta_K = 0.84; eta_C = 0.5; eta_I = 0.5; eta_x = 2.5;
alpha_C = 0.39;
alpha_I = 0.4708;  // printed as 0.47; these digits give imports of 33.38% of GDP
epsilon_h = 6; epsilon_f = 6; epsilon_x = 6; chi_h = 200; chi_f = 200; chi_x = 100;
pi_bar = 1.02^(1/4); pi_star_bar = pi_bar;
tau_C_bar = 0.1889; tau_OI_bar = 0.254; tau_BT_bar = 0.0207;
tau_SSH_bar = 0.0811; tau_SSF_bar = 0.1494; tau_PI_bar = 0.2723;
N_G_bar = 0.2042;  // Table 2 swaps public and private employment
debt_ratio = 1.586;

// UNVERIFIED: the paper gives both sets of values. Neither affects a steady state.
@#if table3
h = 0.4; chi_a = 0.5; chi_aW = 0.5;
@#else
h = 0.9; chi_a = 0.8; chi_aW = 0.8;
@#endif

// The recipe of section 6.7, as "dsgo calibrate norway" finds it from norway.targets.
delta = 0.0165182450043;
delta_KG = 0.0201008645533;
alpha_K = 0.380595390846;
theta = 2.31272947511;
epsilon_W = 7.43174268463;  // the paper prints 7.59, which misses its own employment targets
wage_ratio = 0.873442039978;
w_G_base = 2.75035859657;
C_G_bar = 0.254693604093;
A_G_bar = 0.213391938564;
UB_bar = 0.0214156784222;
TR_r_bar = 1.0186941218;
TR_o_bar = 0.895340886406;
OILR_bar = 0.140729845677;
I_OIL_bar = 0.279168665146;
INV_bar = 0.0799263712543;
Y_star_bar = 1.35127873798;

chi_u1 = (1/beta - 1)/(1 - tau_OI_bar) + delta;                      // (95): utilisation is 1 at rest
R_star_bar = (pi_star_bar/beta - 1)/(1 - tau_OI_bar) + pi_star_bar;  // (112)

// PLACEHOLDER: every value from here to the model block, but for the last two lines.
psi_r = 0.8; psi_p = 1.5; psi_y = 0.125;
rho_Y_star = 0.8; psi_Y_oil = 0.005; psi_Y_lead = 1; psi_Y_rate = 1;
rho_pi_star = 0.5; psi_pi_oil = 0.001; psi_pi_lead = 0.99; psi_pi_Y = 0.02;
psi_r_star = 0.8; psi_p_star = 1.5; psi_y_star = 0.125;
rho_oil = 0.9; psi_oil_Y = 0.2; rho_I_OIL = 0.8; psi_I_oil = 0.1;
rho_a = 0.8; rho_g = 0.8; rho_phi = 0.8; rho_INV = 0.8;
chi_O = 0; kappa = 1; rho_A = 0;
rho_T_L = 0.8; phi_T_L = 0.5;  // the lump-sum tax alone answers to debt
@#for x in levels + rates
rho_@{x} = 0; phi_@{x} = 0;
@#endfor

share = 0.01;                      // of initial GDP, by which an experiment raises spending
balanced = 0; D_0 = 0; T_L_0 = 0;  // set for the experiment at the end of this file

model;
  # tau_W = tau_OI + tau_BT + tau_SSH;
  # labour_income = w*N_P + w_G*N_G;
  # use_cost = chi_u1*(u - 1) + chi_u2/2*(u - 1)^2;  // (15)
  # next_use_cost = chi_u1*(u(+1) - 1) + chi_u2/2*(u(+1) - 1)^2;
  # discount = beta*lambda(+1)/lambda;
  # firm_discount = discount*(1 - tau_PI(+1))/(1 - tau_PI);
  # private_share = (1 - alpha_K)^(1/eta_K)*(u*K(-1)/K_all)^((eta_K - 1)/eta_K);
  // Each rate of inflation over what indexation allows for free.
  # step_W = pi_W/(pi_W(-1)^chi_aW*pi_bar^(1 - chi_aW));
  # step_h = pi_h/(pi_h(-1)^chi_a*pi_bar^(1 - chi_a));
  # step_f = pi_f/(pi_f(-1)^chi_a*pi_bar^(1 - chi_a));
  # step_x = pi_x/(pi_x(-1)^chi_a*pi_star_bar^(1 - chi_a));
  # R_bar = (pi_bar/beta - 1)/(1 - steady_state(tau_OI)) + 1;  // (111)
  # debt = D(-1)/Y_CPI(-1);

  // Households
  [name='marginal utility (19)']
  lambda*(1 + tau_C) = z_g*((C_o - h*C_o(-1))/(1 - h))^(-sigma);
  [name='domestic bonds (85)']
  1 = discount*(1 + (R - 1)*(1 - tau_OI(+1)))/pi(+1);
  [name='foreign bonds (86)']
  1 = discount*(1 + (R_star*premium - pi(+1)/de(+1))*(1 - tau_OI(+1)))*de(+1)/pi(+1);
  [name='risk premium (3)']
  premium = exp(-chi_A*Q*B/steady_state(Y) - chi_e*(de(+1)*de - 1) + chi_O*(OILR - OILR_bar) + z_phi);
  [name='depreciation (5)']
  de = Q/Q(-1)*pi/pi_star;
  [name='participation (10)']
  lambda*((1 - tau_W)*labour_income + UB*(L - N)) = N*z_g*theta*L^psi;
  [name='value of participation (92)']
  lambda*UB = lambda_L*(lambda*UB - N*z_g*theta*psi*L^(psi - 1));
  [name='wage setting (20)']
  (1 - lambda_L)*((1 - tau_W)*(epsilon_W - 1)*w - epsilon_W*UB)
    = epsilon_W*z_g*theta*(N^psi - lambda_L*L^psi)/lambda - (DAC_W*w - discount*DAC_W(+1)*w(+1))/N_P;
  [name='cost of changing wages (89)']
  DAC_W = chi_W*(step_W - 1)*step_W;
  [name='wage inflation']
  pi_W = w/w(-1)*pi;
  [name='public wage']
  w_G = wage_ratio*w;
  [name='employment']
  N = N_P + N_G;
  [name='unemployment (11)']
  UR = (L - N)/L;
  [name='capital (13)']
  K = (1 - chi_K/2*(I/I(-1) - 1)^2)*I + (1 - delta)*K(-1);
  [name='value of capital (22), (93)']
  q*P_i = discount*((1 - tau_OI(+1))*(R_k(+1)*u(+1) - next_use_cost*P_i(+1)) + (tau_OI(+1)*delta + (1 - delta)*q(+1))*P_i(+1));
  [name='investment (94)']
  1 = q*(1 - chi_K/2*(I/I(-1) - 1)^2 - chi_K*(I/I(-1) - 1)*I/I(-1)) + discount*q(+1)*P_i(+1)/P_i*chi_K*(I(+1)/I - 1)*(I(+1)/I)^2;
  [name='utilisation (95)']
  R_k = (chi_u1 + chi_u2*(u - 1))*P_i;
  [name='rule-of-thumb budget (23)']
  C_r*(1 + tau_C) = (1 - tau_W)*labour_income + UB*(L - N) + TR_r;
  [name='consumption (28)']
  C = omega*C_r + (1 - omega)*C_o;
  [name='transfers (33)']
  TR = omega*TR_r + (1 - omega)*TR_o;

  // Final goods
  [name='home goods in consumption (36)']
  C_H = (1 - alpha_C)*P_h^(-eta_C)*C;
  [name='imports in consumption (37)']
  C_F = alpha_C*P_f^(-eta_C)*C;
  [name='consumer prices (38)']
  1 = (1 - alpha_C)*P_h^(1 - eta_C) + alpha_C*P_f^(1 - eta_C);
  [name='demand for investment goods (39)']
  I_all = I + use_cost*K(-1) + I_G + I_OIL;
  [name='home goods in investment (41)']
  I_H = (1 - alpha_I)*(P_h/P_i)^(-eta_I)*I_all;
  [name='imports in investment (42)']
  I_F = alpha_I*(P_f/P_i)^(-eta_I)*I_all;
  [name='price of investment (43)']
  P_i^(1 - eta_I) = (1 - alpha_I)*P_h^(1 - eta_I) + alpha_I*P_f^(1 - eta_I);

  // Producers and importers
  [name='production (45)']
  Y_H = z_a*K_all^alpha*N_P^(1 - alpha);
  [name='composite capital (46)']
  1 = private_share + alpha_K^(1/eta_K)*(K_G(-1)/K_all)^((eta_K - 1)/eta_K);
  [name='labour demand (96)']
  (1 + tau_SSF)*w*N_P = phi_cost*(1 - alpha)*Y_H;
  [name='capital demand (97)']
  R_k*u*K(-1) = phi_cost*alpha*private_share*Y_H;
  [name='marginal cost (98)']
  MC = phi_cost*(1 - alpha + alpha*private_share);
  [name='home prices (100)']
  DAC_h = 1 - epsilon_h + epsilon_h*MC/P_h + firm_discount*Y_HD(+1)*P_h(+1)/(Y_HD*P_h)*DAC_h(+1);
  [name='export prices (102)']
  DAC_x = 1 - epsilon_x + epsilon_x*MC/(Q*P_x) + firm_discount*X(+1)*Q(+1)*P_x(+1)/(X*Q*P_x)*DAC_x(+1);
  [name='import prices (104)']
  DAC_f = 1 - epsilon_f + epsilon_f*Q/P_f + firm_discount*IM(+1)*P_f(+1)/(IM*P_f)*DAC_f(+1);
@#for s in ["h", "x", "f"]
  [name='cost of changing P_@{s} (101), (103), (105)']
  DAC_@{s} = chi_@{s}*(step_@{s} - 1)*step_@{s};
@#endfor
  [name='home goods inflation']
  pi_h = P_h/P_h(-1)*pi;
  [name='export price inflation']
  pi_x = P_x/P_x(-1)*pi_star;
  [name='import price inflation']
  pi_f = P_f/P_f(-1)*pi;
  [name='export demand (53)']
  X = P_x^(-eta_x)*Y_star;
  [name='imports (57)']
  IM = C_F + I_F;
  [name='profits (61)']
  profits = P_h*Y_HD*(1 - chi_h/2*(step_h - 1)^2) + Q*P_x*X*(1 - chi_x/2*(step_x - 1)^2) - (1 + tau_SSF)*w*N_P - R_k*u*K(-1);
  [name='dividends (62)']
  DIV = (1 - tau_PI)*profits;

  // The central bank and the government. After a permanent change, steady_state() is the new steady state.
  [name='interest rule (63)']
  R/R_bar = (R(-1)/R_bar)^psi_r*((pi/pi_bar)^psi_p*(Y/steady_state(Y))^psi_y)^(1 - psi_r)*exp(e_R);
  [name='revenue (64)']
  T = T_L + tau_C*C + (tau_W + tau_SSF)*labour_income + tau_PI*profits
    + tau_OI*((u*R_k - (delta + use_cost)*P_i)*K(-1) + DIV + D(-1)*(R(-1) - 1)/pi + Q/pi_star*B(-1)*(R_star(-1)*premium(-1) - pi/de));
  [name='spending (65)']
  G = P_h*C_G + P_i*I_G + UB*(L - N) + TR + (1 + tau_SSF)*w_G*N_G;
  [name='government budget (66)']
  T + OILR = G + GS;
  [name='government debt (67)']
  GS = R(-1)*D(-1)/pi - D;
  [name='surplus without the oil fund (68)']
  GS_adj = GS - OILR;

  // With balanced = 1 the financing tax gives up its rule and holds debt at D_0, and no other instrument answers to debt.
@#for x in levels
  [name='rule for @{x} (69)']
  @{x} = @{x}_bar*(@{x}(-1)/@{x}_bar)^rho_@{x}*(debt/debt_ratio)^((1 - balanced)*(1 - rho_@{x})*phi_@{x})*exp(e_@{x});
@#endfor
@#for i in 1:length(rates)
  @#define x = rates[i]
  # rule_@{x} = @{x}_bar + rho_@{x}*(@{x}(-1) - @{x}_bar) + (1 - balanced)*(1 - rho_@{x})*phi_@{x}*(debt - debt_ratio) + e_@{x};
  [name='rule for @{x} (70)']
  @#if taxes[i] == financing
  (1 - balanced)*(@{x} - rule_@{x}) + balanced*(D - D_0) = 0;
  @#else
  @{x} = rule_@{x};
  @#endif
@#endfor
@#if financing == "lump_sum_tax"
  # held = D - D_0;
@#else
  # held = T_L - T_L_0*exp(e_T_L);
@#endif
  [name='rule for T_L (69)', dynamic]
  (1 - balanced)*(T_L - steady_state(T_L)*(T_L(-1)/steady_state(T_L))^rho_T_L*(debt/debt_ratio)^((1 - rho_T_L)*phi_T_L)*exp(e_T_L))
    + balanced*held = 0;
  [name='T_L at rest (section 6.7, step 18)', static]
  (1 - balanced)*(D - debt_ratio*Y_CPI) + balanced*held = 0;

  [name='public capital (71)']
  K_G = (1 - delta_KG)*K_G(-1) + A_G_bar + kappa*(A_G(@{1 - build}) - A_G_bar);
  [name='authorised investment (72)']
  A_G = A_G_bar*(A_G(-1)/A_G_bar)^rho_A*exp(e_A_G);
  [name='public investment (73)']  // PLACEHOLDER: equal weights
  I_G = (A_G
@#for n in 1:(build - 1)
    + A_G(-@{n})
@#endfor
    )/@{build};

  // The world and the oil sector
  [name='foreign output (74)']
  Y_star/Y_star_bar = (Y_star(-1)/Y_star_bar)^rho_Y_star*Y_fwd^(1 - rho_Y_star)*P_oil^(-psi_Y_oil)*exp(e_Y_star);
  [name='foreign IS curve']
  Y_fwd = Y_fwd(+1)^psi_Y_lead*(R_star/pi_star(+1)*pi_star_bar/R_star_bar)^(-psi_Y_rate);
  [name='foreign inflation (75)']
  pi_star/pi_star_bar = (pi_star(-1)/pi_star_bar)^rho_pi_star*pi_fwd^(1 - rho_pi_star)*P_oil^psi_pi_oil*exp(e_pi_star);
  [name='foreign Phillips curve']
  pi_fwd = pi_fwd(+1)^psi_pi_lead*(Y_star/Y_star_bar)^psi_pi_Y;
  [name='foreign interest rule (76)']
  R_star/R_star_bar = (R_star(-1)/R_star_bar)^psi_r_star
    *((pi_star/pi_star_bar)^psi_p_star*(Y_star/Y_star_bar)^psi_y_star)^(1 - psi_r_star)*exp(e_R_star);
  [name='oil price (77)']
  P_oil = P_oil(-1)^rho_oil*(Y_star/Y_star_bar)^psi_oil_Y*exp(e_oil);
  [name='oil investment (78)']
  I_OIL/I_OIL_bar = (I_OIL(-1)/I_OIL_bar)^rho_I_OIL*P_oil^psi_I_oil*exp(e_I_OIL);

  // Accounts. Public production is valued at the calibration's prices, where P_h and P_i are 1.
  [name='home demand (79)']
  Y_HD = C_H + I_H + C_G;
  [name='goods market (79)']
  Y_H = Y_HD + X;
  [name='GDP (80)']
  Y = Y_H + (1 + tau_SSF_bar)*w_G_base*N_G + delta_KG*K_G(-1) + INV;
  [name='GDP in consumption goods (81)']
  Y_CPI = P_h*Y_HD + Q*P_x*X + (1 + tau_SSF)*w_G_base*N_G + delta_KG*K_G(-1) + P_h*INV;
  [name='net exports (82)']
  NX = Q*P_x*X - P_f*IM;
  [name='balance of payments (83)']
  NX + P_i*I_OIL + OILR = Q*B - Q/pi_star*R_star(-1)*premium(-1)*B(-1);

  // PLACEHOLDER: the paper does not write these processes out.
  [name='technology']
  log(z_a) = rho_a*log(z_a(-1)) + e_a;
  [name='preferences']
  log(z_g) = rho_g*log(z_g(-1)) + e_g;
  [name='risk premium shifter']
  z_phi = rho_phi*z_phi(-1) + e_phi;
  [name='inventories']
  INV - INV_bar = rho_INV*(INV(-1) - INV_bar) + INV_bar*e_INV;
end;

// A rough guess.
initval;
@#for x in levels + rates + ["A_G", "I_OIL", "INV", "Y_star", "R_star", "pi_star"]
  @{x} = @{x}_bar;
@#endfor
@#for x in ["de", "u", "q", "premium", "P_h", "P_f", "P_i", "phi_cost", "Y_fwd", "pi_fwd", "P_oil", "z_a", "z_g"]
  @{x} = 1;
@#endfor
  pi = pi_bar; pi_W = pi; pi_h = pi; pi_f = pi; pi_x = pi_star; R = 1.009; R_k = chi_u1;
  Y = 3.82; Y_CPI = Y; Y_H = 2.89; X = 0.86; Y_HD = Y_H - X; Q = 0.83; MC = 0.83; P_x = 1.2;
  C = 1.98; C_o = C; C_r = C; C_F = alpha_C*C; C_H = C - C_F; lambda = 0.42; lambda_L = -0.004;
  K = 35.2; K_G = 10.6; K_all = 43; I = delta*K; I_G = A_G; I_all = I + I_G + I_OIL; I_F = alpha_I*I_all; I_H = I_all - I_F;
  IM = C_F + I_F; NX = X - IM; profits = 0.48; DIV = 0.35;
  N_P = 0.48; N = N_P + N_G; L = 0.71; UR = 0.04; w = 3.15; w_G = wage_ratio*w;
  TR = 0.93; G = 2.05; T = 1.93; T_L = 0.26; D = debt_ratio*Y; GS = 0.03; GS_adj = GS - OILR;
end;
steady(tolf=1e-12);

// Section 4.1. The other shocks have no variance until one is set.
shocks;
  var e_R; stderr 0.001;  // 10 basis points a quarter
  var e_a; stderr 0.01;   // PLACEHOLDER
end;

// Section 4.2. A rise in spending is a share of GDP at the initial prices.
@#if experiment == "purchases"
  @#define shock = "e_C_G"
  @#define value = "(1 - rho_C_G)*log(1 + share*Y_CPI/(P_h*C_G))"
@#elseif experiment == "employment"
  @#define shock = "e_N_G"
  @#define value = "(1 - rho_N_G)*log(1 + share*Y_CPI/((1 + tau_SSF)*w_G*N_G))"
@#elseif experiment == "transfers"
  @#define shock = "e_TR_r"
  @#define value = "(1 - rho_TR_r)*log(1 + share*Y_CPI/(omega*TR_r))"
@#elseif experiment == "investment"
  @#define shock = "e_A_G"
  @#define value = "(1 - rho_A)*log(1 + share*Y_CPI/(P_i*A_G))"
@#elseif experiment == "interest_rate"
  @#define shock = "e_R"
  @#define value = "0.001"
@#else
  @#define shock = "e_a"
  @#define value = "0.01"
@#endif

@#if stochastic
stoch_simul(order=1, irf=40) N pi R C I IM Q w Y;
@#else
  @#if quarters > 0
shocks; var @{shock}; periods @{start}:@{start + quarters - 1}; values (@{value}); end;
  @#else
endval; @{shock} = @{value}; end;
    @#if start > 1
shocks; var @{shock}; periods 1:@{start - 1}; values 0; end;
    @#endif
  @#endif
  @#if financing != "rules"
balanced = 1; D_0 = D; T_L_0 = T_L;
  @#endif
  @#if quarters == 0
steady(tolf=1e-12);
  @#endif
perfect_foresight_setup(periods=@{horizon});
perfect_foresight_solver(tolf=1e-10, tolx=1e-10);

// Back to the calibration, for the commands that take the values at the file's end, such as dsgo solve.
balanced = 0;
  @#if quarters == 0
endval; @{shock} = 0; end;
steady(tolf=1e-12);
  @#endif
@#endif
