package experiment

import "dsgo/model"

// Mass is the share of the draws inside a band.
const Mass = 0.9

// A Result is what a study found, as plain data.
type Result struct {
	Model    string
	Outcomes []Outcome
	Shown    []string // the series for tables and plots
	AtMode   bool     // it is of a run without chains
	Warning  string   // a few words on why the run is in doubt
	Notes    []*model.Error
}

// An Outcome is what one scenario leads to.
type Outcome struct {
	Name        string
	Description []string // what was done, in sentences
	Periods     int      // the same in all of a result
	Draws       int      // behind the bands; 0 if there are none
	Series      []Series
	Multipliers []Multiplier
	Warnings    []*model.Error
}

// Find returns the series of a name, or nil.
func (o *Outcome) Find(name string) *Series {
	for i := range o.Series {
		if o.Series[i].Name == name {
			return &o.Series[i]
		}
	}
	return nil
}

// Values are a number for each period. Over draws, Centre is the median and Low and High are not nil.
type Values struct{ Centre, Low, High []float64 }

// A Series is the path of a variable, or of a shock or a parameter that moves.
type Series struct {
	model.Symbol
	Baseline  float64
	Level     []float64 // nil over draws
	Deviation Values
	Percent   bool // Deviation is in percent of the baseline's size
}

// A Multiplier is an effect over its cause, both as deviations from the baseline.
type Multiplier struct {
	Name     string
	Start    int     // the first period in which the cause moves; 0 if it never does
	Discount float64 // NaN if there is none, and then no PresentValue

	Impact                   Values // one number, for period Start
	Cumulative, PresentValue Values // over the periods up to each
}
