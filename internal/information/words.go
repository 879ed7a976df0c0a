package information

import "dsgo/internal/text"

// Describe says what is wrong with a group of parameters.
func Describe(group []string) string {
	if len(group) == 1 {
		return group[0] + " has no effect on the observables"
	}
	return text.List(group) + " cannot be told apart"
}
