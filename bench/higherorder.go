package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"dsgo/internal/solver/higherorder"
	"dsgo/model/modfile"
	"dsgo/solve"
)

// countries is a world of n growth economies with habits and costs of investment. It has 5n+1 equations, 3n states and n shocks.
const countries = `var lambda;
@#for i in 1:n
var c@{i} k@{i} y@{i} h@{i} a@{i}; varexo e@{i};
@#endfor
parameters alpha beta delta habit gamma phi psi;
alpha = 0.36; beta = 0.99; delta = 0.025; habit = 0.5; gamma = 2; phi = 2;
model;
  @#for i in 1:n
  lambda = (c@{i} - habit*c@{i}(-1))^(-gamma);
  psi*h@{i} = lambda*(1 - alpha)*y@{i}/h@{i};
  lambda*(1 + phi*(k@{i}/k@{i}(-1) - 1)) = beta*lambda(+1)*(alpha*y@{i}(+1)/k@{i} + 1 - delta + phi/2*((k@{i}(+1)/k@{i})^2 - 1));
  y@{i} = exp(a@{i})*k@{i}(-1)^alpha*h@{i}^(1 - alpha);
  a@{i} = (0.9 - 0.1*@{i}/@{n})*a@{i}(-1) + 0.05*a@{mod(i, n) + 1}(-1) + e@{i};
  @#endfor
  0 = 0
  @#for i in 1:n
    + y@{i} - c@{i} - k@{i} + (1 - delta)*k@{i}(-1) - phi/2*k@{i}(-1)*(k@{i}/k@{i}(-1) - 1)^2
  @#endfor
  ;
end;
steady_state_model;
  @#for i in 1:n
  h@{i} = 1; a@{i} = 0; k@{i} = (alpha/(1/beta - 1 + delta))^(1/(1 - alpha)); y@{i} = k@{i}^alpha; c@{i} = y@{i} - delta*k@{i};
  @#endfor
  lambda = (c1 - habit*c1)^(-gamma);
  psi = lambda*(1 - alpha)*y1;
end;
shocks;
  @#for i in 1:n
  var e@{i}; stderr 0.01;
  @#endfor
end;
`

// solutionStopwatch prints the processor time of one solution, and the first variable's correction for risk.
const solutionStopwatch = `options_.threads.k_order_perturbation = 1;
stoch_simul(order=%d, irf=0, nomoments, noprint);
verbatim;
fastest = Inf;
for call = 1:20
    began = cputime;
    dr = resol(0, M_, options_, oo_);
    fastest = min(fastest, cputime - began);
end
printf('\nstopwatch %%.17g %%.17g\n', fastest, dr.ghs2(dr.inv_order_var(1)));
end;
`

func writeCountries(dir string, n int, commands string) (string, error) {
	path := filepath.Join(dir, fmt.Sprint("countries", n), "countries.mod")
	return path, errors.Join(os.MkdirAll(filepath.Dir(path), 0o755),
		os.WriteFile(path, fmt.Appendf(nil, "@#define n = %d\n%s%s", n, countries, commands), 0o644))
}

// timeSolution is solutionStopwatch for dsgo, except that no two solutions are at the same point.
func timeSolution(path string, order int) (seconds, risk float64, err error) {
	file, err := modfile.Load(path, modfile.Options{})
	if err != nil {
		return 0, 0, err
	}
	c, err := file.Calibration(solve.SteadyState)
	solver, errSolver := higherorder.NewSolver(file.Model, order)
	if err = errors.Join(err, errSolver); err != nil {
		return 0, 0, err
	}
	seconds, moved := math.Inf(1), c.Clone()
	for range 200 {
		moved.Parameters[0] *= 1 - 1e-6
		began := time.Now()
		err = errors.Join(err, solver.Solve(moved))
		seconds = min(seconds, time.Since(began).Seconds())
	}
	if err = errors.Join(err, solver.Solve(c)); err != nil {
		return 0, 0, err
	}
	return seconds, solver.Solution().RiskDerivative(0), nil
}

func compareHigherOrders(dir, binary string) error {
	fmt.Println("| order | equations | states | shocks | Dynare, ms | dsgo, ms | ratio | corrections for risk differ by |")
	fmt.Println("|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, c := range []struct{ order, n int }{{2, 8}, {3, 4}} {
		path, err := writeCountries(dir, c.n, fmt.Sprintf(solutionStopwatch, c.order))
		if err != nil {
			return err
		}
		ours, risk, err := timeSolution(path, c.order)
		if err != nil {
			return err
		}
		theirs, reference, err := readStopwatch(path)
		if err != nil {
			return err
		}
		fmt.Printf("| %d | %d | %d | %d | %.1f | %.3f | %.0f | %.0e |\n", c.order, 5*c.n+1, 3*c.n, c.n, 1e3*theirs, 1e3*ours, theirs/ours,
			math.Abs(risk/reference-1))
	}
	fmt.Println("\n| `dsgo run`, 21 states and 7 shocks | processor seconds | MB |\n|---|--:|--:|")
	for _, options := range []string{"order=2", "order=3", "order=3, pruning"} {
		path, err := writeCountries(dir, 7, "stoch_simul("+options+", nograph);")
		if err != nil {
			return err
		}
		cmd := exec.Command(binary, "run", path, "--out", strings.TrimSuffix(path, ".mod"), "--overwrite")
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
		state := cmd.ProcessState
		fmt.Printf("| `%s` | %.2f | %.0f |\n", options, (state.UserTime() + state.SystemTime()).Seconds(), peakMegabytes(state))
	}
	return nil
}
