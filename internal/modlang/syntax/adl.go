package syntax

import (
	"fmt"
	"strings"
)

// DistributedLags reads adl(x, 'name'), adl(x, 'name', n) or adl(x, 'name', [lags]). It gives nil for anything else.
func (e *Expr) DistributedLags() (lags []int) {
	if e.Kind != Call || !strings.EqualFold(e.Name, "adl") || len(e.Args) < 2 || len(e.Args) > 3 || e.Args[1].Kind != Quoted {
		return nil
	}
	if len(e.Args) == 2 {
		return []int{1}
	}
	if last, whole := e.Args[2].Integer(); whole && last <= MaxLag {
		for lag := range last {
			lags = append(lags, lag+1)
		}
		return lags
	}
	for _, item := range e.Args[2].Args {
		lag, whole := item.Integer()
		if !whole || e.Args[2].Kind != List {
			return nil
		}
		lags = append(lags, lag)
	}
	return lags
}

// Coefficient names the parameter that adl declares for a lag.
func (e *Expr) Coefficient(lag int) string { return fmt.Sprintf("%s_lag_%d", e.Args[1].Name, lag) }
