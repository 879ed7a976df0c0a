package chart

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestBucketsSortAsOneSortDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.Float64Range(-1e299, 1e299)).Draw(t, "values")
		if got := bucketSorted(values); !slices.Equal(got, slices.Sorted(slices.Values(values))) {
			t.Fatal(got)
		}
	})
}
