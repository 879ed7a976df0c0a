package transition

import "gonum.org/v1/gonum/floats"

// Resample returns count indices, each as often as its weight says, by systematic resampling with the uniform draw u.
// They are in order, so that particles with a common ancestor stay side by side.
func Resample(weights []float64, count int, u float64) []int {
	parents, spacing := make([]int, count), floats.Sum(weights)/float64(count)
	parent, reached := 0, weights[0]
	for i := range parents {
		for reached <= (float64(i)+u)*spacing && parent < len(weights)-1 {
			parent++
			reached += weights[parent]
		}
		parents[i] = parent
	}
	return parents
}
