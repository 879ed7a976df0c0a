//go:build !purego

package linalg

import "testing"

// eachKernelSet runs test under every set of kernels that this processor has.
func eachKernelSet(t *testing.T, test func(*testing.T)) {
	defer func() { kernels = bestKernels() }()
	for kernels = portable; kernels <= bestKernels(); kernels++ {
		t.Run(kernels.String(), test)
	}
}
