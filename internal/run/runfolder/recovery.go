package runfolder

// Recovery is the plan of a recovery study. The manifest's settings are then those of each of its estimations.
type Recovery struct {
	Format       int               `json:"format"`
	Replications int               `json:"replications"`
	Periods      []int             `json:"periods"`
	Truth        []ParameterChange `json:"truth,omitempty"` // the parameters that are held; the others are drawn
}
