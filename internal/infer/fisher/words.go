package fisher

import "strings"

// Describe says what is wrong with a group of parameters.
func Describe(group []string) string {
	if len(group) == 1 {
		return group[0] + " has no effect on the observables"
	}
	return List(group) + " cannot be told apart"
}

// List names every item: advice to fix some parameters is no use in part.
func List(names []string) string {
	last := len(names) - 1
	if last < 1 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
