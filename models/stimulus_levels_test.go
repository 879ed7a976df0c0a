package models_test

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"dsgo/model/modfile"
)

// stimulusInLevels is the flexible economy as the appendix states it before linearising, with trend output 1.
const stimulusInLevels = `
var y n w r_k k k_p u Q xi x c_RA c_RoT c x_g k_g Q_g r b d tau_n tau_c tau_k s eps_a g_a eps_tau q_k q_x q_xg;
varexo e_a e_g e_tau e_k e_x e_xg u_s;
model;
  # gross = y + lambda_p;
  # surplus = c_RA - h/mu*c_RA(-1);
  # wear = rk_bar*(u - 1 + psi_u/(1 - psi_u)/2*(u - 1)^2);
  # next_wear = rk_bar*(u(+1) - 1 + psi_u/(1 - psi_u)/2*(u(+1) - 1)^2);
  # discounting = beta_bar*xi(+1)/xi;
  # outlay = g_y + g_a + x_g + u_s + b(-1)/(mu*pi_bar);
  # capital_income = r_k*k - (wear + delta)*k_p(-1)/mu;
  gross = (1 + lambda_p)*exp(eps_a)*(k_g(-1)*(1 - (1 - delta)/mu)/xg_y)^zeta
    *((k/k_y)^alpha*(n/n_power^(1/(1 + nu)))^(1 - alpha))^(1 - zeta);
  w*n = (1 - alpha)*gross/(1 + lambda_p);
  r_k*k = alpha*gross/(1 + lambda_p);
  k = u*k_p(-1)/mu;
  r_k = rk_bar*(1 + psi_u/(1 - psi_u)*(u - 1));
  xi*(1 + tau_c) = exp((sigma - 1)/(1 + nu)*n^(1 + nu))*surplus^(-sigma);
  w = (1 + lambda_w)*(1 + tau_c)/(1 - tau_n)*n^nu*surplus;
  1 = discounting*r;
  Q = exp(-q_k)*discounting*((1 - tau_k(+1))*(r_k(+1)*u(+1) - next_wear) + delta*tau_k(+1) + (1 - delta)*Q(+1));
  Q_g = discounting*(zeta*(y(+1) + lambda_p)*mu/k_g + (1 - delta)*Q_g(+1));
@#for (I, K, V, q, S) in [("x", "k_p", "Q", "q_x", "S2"), ("x_g", "k_g", "Q_g", "q_xg", "S2_g")]
  # now_@{I} = mu*@{I}/@{I}(-1);
  # next_@{I} = mu*@{I}(+1)/@{I};
  @{K} = (1 - delta)/mu*@{K}(-1) + exp(@{q})*(1 - @{S}/2*(now_@{I} - mu)^2)*@{I};
  1 = @{V}*exp(@{q})*(1 - @{S}/2*(now_@{I} - mu)^2 - @{S}*(now_@{I} - mu)*now_@{I})
    + discounting*@{V}(+1)*exp(@{q}(+1))*@{S}*(next_@{I} - mu)*next_@{I}^2;
@#endfor
  (1 + tau_c)*c_RoT = s + u_s + (1 - tau_n)*w*n + y - w*n - r_k*k;
  c = (1 - phi)*c_RA + phi*c_RoT;
  y = c + x + x_g + g_y + g_a + wear*k_p(-1)/mu;
  outlay + s = b/(r*pi_bar) + tau_c*c + tau_n*w*n + tau_k*capital_income;
  d = outlay + s_y - tau_c_bar*c - tau_n_bar*w*n - tau_k_bar*capital_income;
  (tau_n - tau_n_bar)*w*n + (tau_c - tau_c_bar)*c + (tau_k - tau_k_bar)*k*(r_k - delta) - (s - s_y) = psi_tau*(d - b_y/R_bar) - eps_tau;
@#for (name, rest) in [("tau_n", "tau_n_bar"), ("tau_c", "tau_c_bar"), ("tau_k", "tau_k_bar"), ("s", "s_y")] when name != instrument
  @{name} = @{rest};
@#endfor
  eps_a = rho_a*eps_a(-1) + e_a;  g_a = rho_g*g_a(-1) + sigma_ga*e_a + e_g;  eps_tau = rho_tau*eps_tau(-1) + e_tau;
  q_k = rho_k*q_k(-1) + e_k;  q_x = rho_x*q_x(-1) + e_x;  q_xg = rho_xg*q_xg(-1) + e_xg;
end;
steady_state_model;
  y = 1; n = n_power^(1/(1 + nu)); w = (1 - alpha)/n; r_k = rk_bar; k = k_y; k_p = mu*k; u = 1; Q = 1; Q_g = 1;
  x = x_y; c = c_y; c_RA = cRA_y; c_RoT = cRoT_y; x_g = xg_y; k_g = x_g/(1 - (1 - delta)/mu); r = 1/beta_bar;
  b = b_y; d = b/R_bar; tau_n = tau_n_bar; tau_c = tau_c_bar; tau_k = tau_k_bar; s = s_y;
  xi = exp((sigma - 1)/(1 + nu)*n_power)*(c_RA*(1 - h/mu))^(-sigma)/(1 + tau_c);
end;
steady;
`

// The file writes both economies from one text, so this checks the linear forms and corrections under every financing.
func TestStimulusIsTheLinearFormOfItsModelInLevels(t *testing.T) {
	shocks := []string{"e_a", "e_g", "e_tau", "e_k", "e_x", "e_xg", "u_s"}
	for financing, instrument := range map[string]string{"labour_tax": "tau_n", "consumption_tax": "tau_c", "capital_tax": "tau_k",
		"transfers": "s"} {
		choices := []string{"financing=" + financing, "S2_g:3", "rho_xg:0.4"}
		var text strings.Builder
		for _, shock := range shocks {
			choices = append(choices, "stderr_"+shock+":1")
		}
		linear := loadStimulus(t, choices...)
		for name, value := range linear.value {
			fmt.Fprintf(&text, "parameters %s; %[1]s = %.17g;\n", name, value)
		}
		text.WriteString(stimulusInLevels)
		for _, shock := range shocks {
			fmt.Fprintf(&text, "shocks; var %s; stderr 1; end;\n", shock)
		}
		levels := openStimulus(t, "levels.mod",
			modfile.Options{Macros: []string{"instrument=" + instrument}, ReadFile: onlyFile("levels.mod", text.String())})
		got, want := linear.responses(), levels.responses()
		for _, name := range []string{"y", "n", "w", "c_RA", "c_RoT", "x", "x_g", "b", instrument} {
			unit := 1.0
			if name != instrument {
				unit = levels.calibration.Variables[levels.file.Model.Variables.Index(name)]
			}
			for _, shock := range shocks {
				path := got(shock, name+"_f")
				for quarter, level := range want(shock, name) {
					linear.near(fmt.Sprint(financing, ": ", name, " after ", shock), path[quarter], level/unit, 1e-8)
				}
			}
		}
	}
}

func onlyFile(name, content string) func(string) ([]byte, error) {
	return func(path string) ([]byte, error) {
		if path != name {
			return nil, fs.ErrNotExist
		}
		return []byte(content), nil
	}
}
