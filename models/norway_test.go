package models_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"dsgo/estimate"
	"dsgo/estimate/calibrate"
	"dsgo/internal/testenv"
	"dsgo/model/modfile"
)

func loadNorway(t *testing.T, macros ...string) shipped {
	return load(t, "norway", modfile.Options{Macros: macros})
}

// norwayReference holds the results of an independent implementation.
type norwayReference struct {
	Steady  map[string]float64            `json:"steady_state"`
	LongRun map[string]map[string]float64 `json:"long_run"`
}

func readNorwayReference(t *testing.T) (r norwayReference) {
	content, err := os.ReadFile(testenv.Shared(t, "papers/notes/norway-reference.json"))
	if err == nil {
		err = json.Unmarshal(content, &r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestNorwayReproducesTable2(t *testing.T) {
	n := loadNorway(t)
	v := n.rest
	v["wage bill"], v["public depreciation"] = (1+v["tau_SSF"])*v["w_G"]*v["N_G"], v["delta_KG"]*v["K_G"]
	for name, want := range map[string]float64{
		"C": 51.68, "C_G": 6.66, "wage bill": 16.88, "public depreciation": 5.58, "I_G": 5.58, "I": 15.21, "I_OIL": 7.30,
		"IM": 33.38, "X": 22.40, "NX": -10.98, "INV": 2.09, "K": 920.8, "K_G": 277.6, "B": 0, "D": 158.6, "UB": 0.56,
		"TR": 24.38, "OILR": 3.68, "T_L": 6.73, "TR_r": 26.64, "TR_o": 23.41,
	} {
		n.near(name+" in percent of GDP", 100*v[name]/v["Y_CPI"], want, 0.01)
	}
	v["labour share"] = (1 + v["tau_SSF"]) * v["w"] * v["N_P"] / v["Y_H"]
	for name, want := range map[string]float64{
		"tau_C": 18.89, "tau_OI": 25.40, "tau_BT": 2.07, "tau_SSH": 8.11, "tau_SSF": 14.94, "tau_PI": 27.23,
		"N": 68.17, "N_P": 47.75, "N_G": 20.42, "UR": 3.89, "L": 70.93, "labour share": 59.90,
	} {
		n.near(name, 100*v[name], want, 0.01)
	}
	n.near("alpha_K", v["alpha_K"], 0.38, 0.005)
	n.near("theta", v["theta"], 2.31, 0.005)
	n.near("delta", v["delta"], 0.017, 0.0005)
	n.near("delta_KG", v["delta_KG"], 0.020, 0.0005)
	n.near("epsilon_W", v["epsilon_W"], 7.43, 0.01)
	n.near("the annual rate", 100*(math.Pow(v["R"], 4)-1), 3.8, 0.05)
}

func TestNorwayRecipeGivesTheFileItsValues(t *testing.T) {
	n := loadNorway(t)
	var rough []modfile.Setting // starts that are a tenth off
	for i, name := range []string{"delta", "alpha_K", "theta", "epsilon_W", "delta_KG", "Y_star_bar", "OILR_bar", "TR_r_bar", "wage_ratio"} {
		rough = append(rough, modfile.Setting{Name: name, Value: n.rest[name] * (0.9 + 0.2*float64(i%2))})
	}
	result, err := calibrate.Solve(t.Context(), calibrate.Problem{Input: estimate.Input{Model: "norway", Set: rough}})
	if err != nil {
		t.Fatal(err)
	}
	for _, u := range result.Unknowns {
		n.near(u.Name, u.Value, n.rest[u.Name], 1e-8)
	}
}

func TestNorwaySteadyStateAgreesWithTheReference(t *testing.T) {
	n, reference := loadNorway(t), readNorwayReference(t)
	n.rest["cost_multiplier_phi"], n.rest["P_x_star"] = n.rest["phi_cost"], n.rest["P_x"]
	for name, want := range reference.Steady {
		n.near(name, n.rest[name], want, 1e-8)
	}
}

func TestNorwayLongRunOfPurchases(t *testing.T) {
	for _, c := range []struct {
		financing, tax string
		macros         []string
		rise           float64 // the paper has 2.1 and 2.3 points, and none for the lump sum
	}{
		{"consumption_tax", "tau_C", nil, 2.1396},
		{"bracket_tax", "tau_BT", []string{"financing=bracket_tax"}, 2.2902},
		{"lump_sum_tax", "T_L", []string{"financing=lump_sum_tax"}, 0.8955},
	} {
		t.Run(c.financing, func(t *testing.T) {
			n := loadNorway(t, c.macros...)
			at, unit := n.simulate(), 0.01
			if c.tax == "T_L" {
				unit *= n.rest["Y"]
			}
			n.near(c.tax, (at(c.tax, -1)-at(c.tax, 0))/unit, c.rise, 0.001)
			n.near("purchases", at("C_G", 1)-at("C_G", 0), 0.01*n.rest["Y"], 1e-9)
			n.near("debt", at("D", 3), at("D", 0), 1e-9)
			n.near("inflation", at("pi", -1), at("pi", 0), 1e-6)
			want := readNorwayReference(t).LongRun[c.financing]
			want["Y_H"] = want["YH"]
			for _, name := range []string{"Y_H", "C", "K", "X", "IM", "Q", "w"} {
				n.near(name, 100*(at(name, -1)/at(name, 0)-1), want[name], 0.001)
			}
			for _, name := range []string{"N", "L"} {
				n.near(name, 100*(at(name, -1)-at(name, 0)), want[name], 0.001)
			}
		})
	}
}

func TestNorwayResponsesHaveThePapersSigns(t *testing.T) {
	for macro, wantTrough := range map[string]int{"table3=0": 4, "table3=1": 2, "stochastic=1": 4} {
		n := loadNorway(t, macro)
		response := func(shock, name string) []float64 {
			return n.solution.Responses(n.file.Model.Shocks.Index(shock), 20)[n.file.Model.Variables.Index(name)]
		}
		for shock, falling := range map[string][]string{"e_R": {"Y", "C", "I", "N", "w", "pi", "X", "IM", "Q"}, "e_a": {"N", "C", "pi"}} {
			for _, name := range falling {
				if impact := response(shock, name)[0]; !(impact < -1e-6) {
					t.Errorf("%s: %s moves %s by %g", macro, shock, name, impact)
				}
			}
		}
		if impact := response("e_a", "X")[0]; !(impact > 1e-6) {
			t.Errorf("%s: technology moves exports by %g", macro, impact)
		}
		inflation := response("e_R", "pi")
		if trough := 1 + slices.Index(inflation, slices.Min(inflation)); trough != wantTrough {
			t.Errorf("%s: inflation is lowest in quarter %d", macro, trough)
		}
	}
}

func TestNorwaySpendingOfFigure7(t *testing.T) {
	for experiment, signs := range map[string]map[string]float64{
		"employment": {"Y": 1, "N": 1, "N_P": -1, "Y_H": -1, "w": 1},
		"transfers":  {"Y_H": 1, "N": 1, "w": -1, "Q": 1},
	} {
		n := loadNorway(t, "experiment="+experiment, "horizon=150")
		at := n.simulate()
		for name, sign := range signs {
			if !(sign*(at(name, 8)-at(name, 0)) > 0 && sign*(at(name, -1)-at(name, 0)) > 0) {
				t.Errorf("%s moves %s the wrong way", experiment, name)
			}
		}
		cost := (1+n.rest["tau_SSF"])*n.rest["w_G"]*(at("N_G", 1)-at("N_G", 0)) + at("TR", 1) - at("TR", 0)
		n.near(experiment, cost, 0.01*n.rest["Y"], 1e-9)
	}
}

// The file leaves out the optimisers' budget (8), so that it holds is a check on all the other accounts.
func TestNorwayKeepsWalrasLaw(t *testing.T) {
	n := loadNorway(t, "experiment=investment", "build=4", "start=3", "quarters=8", "financing=income_tax", "horizon=100")
	at, p := n.simulate(), n.rest
	n.near("investment before its start", at("I_G", 2), p["I_G"], 1e-9)
	n.near("investment in its first quarter", at("I_G", 3)-p["I_G"], 0.01*p["Y"]/4, 1e-9)
	n.near("public capital before it is built", at("K_G", 5), p["K_G"], 1e-9)
	n.near("public capital once it is built", at("K_G", 6)-p["K_G"], 0.01*p["Y"], 1e-9)
	for quarter := 1; quarter <= 20; quarter++ {
		v := func(name string) float64 { return at(name, quarter) }
		last := func(name string) float64 { return at(name, quarter-1) }
		foreign, gross := v("Q")/v("pi_star")*last("B"), last("R_star")*last("premium")
		use := p["chi_u1"]*(v("u")-1) + p["chi_u2"]/2*math.Pow(v("u")-1, 2)
		taxed := (v("R_k")*v("u")-(p["delta"]+use)*v("P_i"))*last("K") + v("DIV") + last("D")*(last("R")-1)/v("pi") +
			foreign*(gross-v("pi")/v("de"))
		income := (1-p["omega"])*((1-v("tau_OI")-v("tau_BT")-v("tau_SSH"))*(v("w")*v("N_P")+v("w_G")*v("N_G"))+
			v("UB")*(v("L")-v("N"))+v("TR_o")) +
			v("R_k")*v("u")*last("K") + v("DIV") + last("D")*last("R")/v("pi") + foreign*gross - v("tau_OI")*taxed - v("T_L")
		outlay := (1-p["omega"])*(1+v("tau_C"))*v("C_o") + v("P_i")*(v("I")+use*last("K")) + v("D") + v("Q")*v("B")
		// The costs of changing prices use no goods in (79), so they come back to the firms' owners.
		rebate := v("P_h")*v("Y_HD") + v("Q")*v("P_x")*v("X") - (1+v("tau_SSF"))*v("w")*v("N_P") - v("R_k")*v("u")*last("K") - v("profits")
		n.near("the optimisers' outlay", outlay, income+rebate, 1e-8)
	}
}
