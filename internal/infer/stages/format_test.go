package stages

import (
	"bytes"
	"io"
	"slices"
	"testing"
)

func TestFindingsOfAnySizeReadBack(t *testing.T) {
	for _, draws := range []int{1, 100_000} {
		plain := encode(&storedFindings{Chains: []storedChain{{Draws: slices.Repeat([][]float64{{0.1, 0.7}}, draws)}}})
		stored := compressed(plain)
		got, err := io.ReadAll(decompressed(stored))
		if err != nil || !bytes.Equal(got, plain) || len(stored) >= len(plain) {
			t.Errorf("%d draws: %d bytes are stored as %d and read as %d: %v", draws, len(plain), len(stored), len(got), err)
		}
	}
}
