package runfolder

// Backtest is the plan of a backtest. The model and the data stay in the run that it reads.
type Backtest struct {
	Run    string `json:"run"`        // an absolute path
	Digest string `json:"run_sha256"` // of what the backtest takes from the run

	From    string   `json:"from"`
	To      string   `json:"to"`
	Periods int      `json:"periods"`
	Fixed   bool     `json:"fixed"`
	Restart int      `json:"restart"`
	Draws   int      `json:"draws"`
	VAR     []string `json:"var_series"`
}
