package models_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"dsgo/internal/testenv"
	"dsgo/model/modfile"
)

// The references come from the author's own program.

func TestBabyMakroSteadyState(t *testing.T) {
	var want struct {
		N          float64              `json:"N"`
		SigmaM     float64              `json:"sigma_m"`
		Aggregates map[string]float64   `json:"aggregates"`
		ByAge      map[string][]float64 `json:"by_age"`
	}
	content, err := os.ReadFile(testenv.Shared(t, "papers/notes/baby-makro-steady-state.json"))
	if err = errors.Join(err, json.Unmarshal(content, &want)); err != nil {
		t.Fatal(err)
	}
	m := load(t, "baby-makro", modfile.Options{})
	check := func(name string, v float64) { m.near(name, m.rest[name], v, 1e-8*math.Abs(v)) }
	check("N", want.N)
	check("sigma_m", want.SigmaM)
	check("Gamma_ss", want.Aggregates["Gamma"])
	check("chi_bar", want.Aggregates["chi"])
	for name := range strings.FieldsSeq("Y C I G X M K L U S v ell r_K r_ell tau A Aq delta_L P_Y_0") {
		check(name, want.Aggregates[name])
	}
	for _, prefix := range []string{"N_", "L_", "C_R_", "A_R_"} {
		for age, v := range want.ByAge[prefix+"a"][:75] {
			check(fmt.Sprint(prefix, age), v)
		}
	}
}

func TestBabyMakroPaths(t *testing.T) {
	content, err := os.ReadFile(testenv.Shared(t, "papers/notes/baby-makro-paths.csv"))
	rows, csvErr := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err = errors.Join(err, csvErr); err != nil {
		t.Fatal(err)
	}
	for _, shock := range []string{"spending", "technology", "interest", "foreign"} {
		m := load(t, "baby-makro", modfile.Options{Macros: []string{"shock=" + shock}})
		path, compared := m.simulate(), 0
		for _, row := range rows {
			if row[0] != "equation_28" || row[1] != shock {
				continue
			}
			year, _ := strconv.Atoi(row[2])
			for j, name := range rows[0][3:] {
				want, _ := strconv.ParseFloat(row[3+j], 64)
				m.near(fmt.Sprintf("%s: %s at t = %d", shock, name, year), path(name, year+1), want, 1e-6)
				compared++
			}
		}
		if compared < 100 {
			t.Errorf("%s: only %d values were compared", shock, compared)
		}
	}
}
