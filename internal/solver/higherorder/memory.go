package higherorder

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"strings"

	"dsgo/model"
)

// ErrTooLarge is the kind of the error for a problem that would not fit in memory.
var ErrTooLarge = errors.New("the problem is too large")

// checkMemory refuses work that needs room for more numbers than the machine has.
func checkMemory(pos model.Pos, what string, numbers float64, remedy string) error {
	const gigabyte, alwaysThere = 1e9, 5e7
	need := 8 * numbers
	if need < alwaysThere {
		return nil
	}
	limit := memoryLimit()
	if need <= limit {
		return nil
	}
	return &model.Error{Pos: pos, Kind: ErrTooLarge, Details: []string{remedy},
		Message: fmt.Sprintf("%s would need about %.1f GB of memory, but %.1f GB are available", what, need/gigabyte, limit/gigabyte)}
}

// memoryLimit is GOMEMLIMIT, or else what Linux has available to this process, or else 8 GB.
func memoryLimit() float64 {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		return float64(limit)
	}
	limit := 8e9
	if kilobytes, ok := numberAfter("/proc/meminfo", "MemAvailable:"); ok {
		limit = 1024 * kilobytes
	}
	if bytes, ok := numberAfter("/sys/fs/cgroup/memory.max", ""); ok {
		limit = min(limit, bytes)
	}
	return limit
}

func numberAfter(path, label string) (x float64, ok bool) {
	content, err := os.ReadFile(path)
	_, rest, found := strings.Cut(string(content), label)
	if err != nil || !found {
		return 0, false
	}
	_, err = fmt.Sscan(rest, &x)
	return x, err == nil
}

// solverSize estimates how many numbers a Solver, its Solution and the work for the means hold.
func (l *layout) solverSize(order int) float64 {
	k, n, nx, nz, nf := float64(order), float64(l.n), float64(l.nx), float64(l.nz), float64(l.nf+4)
	packed := math.Pow(nz+1, k) / math.Gamma(k+1)
	return packed*(4*n+3*nf) + math.Pow(nx, k-1)*(nx*(5*nf+2)+nz*nf) + 3*(n+nx)*nz*nz
}
