package text

import (
	"fmt"
	"slices"
)

// Find gives the places of names among a model's known ones of some kind, such as "shock", less any repeats.
// Its error offers the nearest names.
func Find(kind string, names, known []string) (places []int, err error) {
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			if nearest := Nearest(name, known); len(nearest) > 0 {
				return nil, fmt.Errorf("the model has no %s %s; the nearest names: %s", kind, Quote(name), List(nearest))
			}
			return nil, fmt.Errorf("the model has no %s %s; it has %s", kind, Quote(name), List(known))
		} else if !slices.Contains(places, i) {
			places = append(places, i)
		}
	}
	return places, nil
}
