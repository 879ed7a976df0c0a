package runfolder

import (
	"errors"
	"strconv"

	"dsgo/internal/files/text"
	"dsgo/model/modfile"
)

// Changes returns settings in their stored form.
func Changes(settings []modfile.Setting) (stored []ParameterChange) {
	for _, s := range settings {
		stored = append(stored, ParameterChange{Name: s.Name, Value: strconv.FormatFloat(s.Value, 'g', -1, 64)})
	}
	return stored
}

// ParseChanges is the inverse of Changes.
func ParseChanges(stored []ParameterChange) (settings []modfile.Setting, err error) {
	for _, s := range stored {
		value, err := strconv.ParseFloat(s.Value, 64)
		if err != nil {
			return nil, errors.New(text.Quote(s.Value) + " is not a number")
		}
		settings = append(settings, modfile.Setting{Name: s.Name, Value: value})
	}
	return settings, nil
}
