package main

import (
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"dsgo/models"
)

// A benchCase is a model file in a folder of its own.
type benchCase struct {
	name, path string
	estimate   string // the file for whole estimations; empty for none
}

func writeCases(dir, smetsWouters string) ([]benchCase, error) {
	small, errSmall := writeSectors(dir, "small", 1, 200)
	large, errLarge := writeSectors(dir, "large", 59, 200)
	hubert := filepath.Join(dir, "hubert3", "hubert3.mod")
	errs := []error{errSmall, errLarge, os.Mkdir(filepath.Dir(hubert), 0o755)}
	for _, name := range []string{"hubert3/hubert3.mod", "hubert3/observables.csv"} {
		content, err := models.ReadFile(name)
		errs = append(errs, err, os.WriteFile(filepath.Join(dir, name), content, 0o644))
	}
	cases := []benchCase{{"small", small, ""}}
	if smetsWouters == "" {
		log.Print("Smets-Wouters is left out: give -sw")
	} else {
		c, err := copySmetsWouters(dir, smetsWouters)
		cases, errs = append(cases, c), append(errs, err)
	}
	return append(cases, benchCase{"HUBERT3", hubert, hubert}, benchCase{"generated", large, ""}), errors.Join(errs...)
}

// copySmetsWouters also writes the published set-up: the sample from 1965, and no mode to start from.
func copySmetsWouters(dir, path string) (benchCase, error) {
	folder := filepath.Join(dir, "sw")
	c := benchCase{"Smets-Wouters", filepath.Join(folder, filepath.Base(path)), filepath.Join(folder, "cold.mod")}
	if err := os.CopyFS(folder, os.DirFS(filepath.Dir(path))); err != nil {
		return c, err
	}
	text, err := os.ReadFile(c.path)
	if err != nil {
		return c, err
	}
	text = regexp.MustCompile(`(?m)^estimation\(.*;`).ReplaceAll(text,
		[]byte("estimation(datafile=usmodel_data, first_obs=71, presample=4, lik_init=2);"))
	return c, os.WriteFile(c.estimate, text, 0o644)
}

// writeSectors writes a New Keynesian economy of 5*sectors+5 equations, in which each sector
// buys from the next, and data for it.
func writeSectors(dir, name string, sectors, periods int) (string, error) {
	observed := []string{"r", "pi", "y"}
	for s := 2; s <= min(sectors, 8); s++ {
		observed = append(observed, fmt.Sprint("y_", s))
	}
	text := fmt.Sprintf(`@#define n = %d
var y pi r g lambda; varexo e_g e_r;
@#for s in 1:n
var y_@{s} pi_@{s} p_@{s} mc_@{s} a_@{s}; varexo e_@{s};
@#endfor
parameters habit kappa phi rho;
model(linear);
  lambda = -(y - habit*y(-1))/(1 - habit) + g;
  lambda = lambda(+1) + r - pi(+1);
  r = 0.7*r(-1) + 0.3*(phi*pi + 0.1*y) + e_r;
  g = 0.8*g(-1) + e_g;
  @{n}*pi = 0
  @#for s in 1:n
    + pi_@{s}
  @#endfor
  ;
  @#for s in 1:n
  y_@{s} = y - 1.5*p_@{s};
  mc_@{s} = 0.5*y_@{s} - 0.3*lambda + 0.3*p_@{mod(s, n) + 1} - p_@{s} - a_@{s};
  pi_@{s} = 0.99*pi_@{s}(+1) + kappa*(1 + @{s}/@{n})*mc_@{s};
  p_@{s} = 0.99*p_@{s}(-1) + pi_@{s} - pi;
  a_@{s} = rho*(1 - 0.3*@{s}/@{n})*a_@{s}(-1) + e_@{s};
  @#endfor
end;
shocks;
  var e_g = 1; var e_r = 0.1;
  @#for s in 1:n
  var e_@{s} = 1;
  @#endfor
end;
varobs %s;
estimated_params;
  habit, beta_pdf, 0.6, 0.1;
  kappa, gamma_pdf, 0.1, 0.03;
  phi, normal_pdf, 1.7, 0.2;
  rho, beta_pdf, 0.95, 0.02;
  stderr e_g, inv_gamma_pdf, 1, inf;
end;
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph);
`, sectors, strings.Join(observed, " "))

	var data strings.Builder
	data.WriteString("date," + strings.Join(observed, ","))
	rng, levels := rand.New(rand.NewPCG(1, 1)), make([]float64, len(observed))
	for t := range periods {
		fmt.Fprintf(&data, "\n%dQ%d", 1500+t/4, 1+t%4)
		for i := range levels {
			levels[i] = 0.7*levels[i] + 0.3*rng.NormFloat64()
			fmt.Fprintf(&data, ",%.5f", levels[i])
		}
	}
	path := filepath.Join(dir, name, name+".mod")
	return path, errors.Join(os.Mkdir(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644),
		os.WriteFile(filepath.Join(dir, name, "data.csv"), []byte(data.String()+"\n"), 0o644))
}
