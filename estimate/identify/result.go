package identify

// Result is what Run found, as plain data. Over the prior, ranks and groups are those of the first draw
// with the highest rank, and the figures of parameters and observables are medians over the examined draws.
type Result struct {
	Periods int // the sample's length
	Lags    int // of the moments

	// Spectrum takes in all autocovariances, and so decides. Moments is nil under a unit root.
	Spectrum, Moments *Rank

	Unidentified [][]string // the smallest groups that cannot be told apart; a group of one has no effect
	Fix          []string   // with these calibrated, the rest are identified

	// Singular says that some observable follows from the others. There is then no likelihood,
	// so the parameters' figures are NaN and Observables is empty.
	Singular    bool
	Parameters  []Parameter
	Observables []Observable

	Prior *PriorRegions // nil at a single point
}

// Rank describes a Jacobian whose columns have length one.
type Rank struct {
	Rank           int
	SingularValues []float64 // falling
	Tolerance      float64   // those up to this count as zero
}

// Parameter says how firmly a sample would pin a parameter down, without its prior.
type Parameter struct {
	Name    string
	Value   float64
	PriorSD float64 // NaN without a prior

	StandardError float64 // the least that an unbiased estimate can have; infinite if not identified

	// Strength is |Value| / StandardError, and equals Sensitivity * sqrt(1 - Collinearity²).
	Strength     float64
	Sensitivity  float64 // the strength if all other parameters were known
	Collinearity float64 // from 0 to 1: how well the others together can mimic its effect

	// Weak marks an identified parameter whose standard error exceeds its prior's deviation or,
	// where that is not finite, half of a value other than zero.
	Weak        bool
	Substitutes []Substitute // the closest first
}

// Substitute is another parameter with a like effect on the likelihood.
type Substitute struct {
	Name         string
	Collinearity float64 // of the two alone
}

// Observable says what one series adds to all the others.
type Observable struct {
	Name string
	// Growth is the factor by which each parameter's standard error grows without the series: infinite
	// if the parameter is then not identified, and NaN if it is not even with it.
	Growth []float64
}

// PriorRegions sorts draws from the prior by the model's solution. The four shares sum to one.
type PriorRegions struct {
	Draws                                 int
	Determinate, Indeterminate, Explosive float64
	Unsolved                              float64 // no steady state, a degenerate system or impossible correlations

	Deciders []Decider // first those that account for the most failures

	Examined, FullRank int // determinate draws at which the rank was taken, and at which it was full
}

// Decider is a parameter on which a kind of failure depends.
type Decider struct {
	Name    string
	Failure string // "indeterminate", "explosive" or "unsolved"

	// Distance is Kolmogorov and Smirnov's, between its values in those draws and in the determinate ones.
	// It is reached at Threshold, and the failures lie mostly above that or mostly below.
	Distance, Threshold float64
	Above               bool

	// Values are the medians of equally full bins of the draws, and Shares how many in each fail so.
	Values, Shares []float64
}
