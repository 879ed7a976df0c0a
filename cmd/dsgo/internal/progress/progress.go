// Package progress shows how far a long job has come: as a bar on a terminal, and as plain log lines elsewhere.
package progress

import (
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/sirupsen/logrus"
	"golang.org/x/term"
)

// A Status is the state of one stage of a job. Fields left at zero are not shown.
type Status struct {
	Stage     string  // such as "warm-up" or "sampling"; a new name starts a new stage
	Fraction  float64 // of the stage that is done; it may fall when the goal moves
	Draws     int     // of each chain
	WorstRHat float64
	LeastESS  float64
	Detail    string // anything else, such as "12 of 400 replications"
}

// A Meter reports statuses at a rate that suits its output. It is safe for concurrent use, and a nil Meter is silent.
type Meter struct {
	mu      sync.Mutex
	display display
	now     func() time.Time

	stage         string
	began, shown  time.Time
	firstFraction float64 // a resumed stage does not start from zero
}

type display interface {
	show(s Status, left time.Duration)
	clear()
	// pause is the least time between two statuses of a stage that has run for so long.
	pause(elapsed time.Duration) time.Duration
}

// New returns a Meter that draws a bar if w is a terminal, and otherwise writes lines to log.
// A nil log stands for a plain logger on w.
func New(w io.Writer, log *logrus.Logger) *Meter {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		return &Meter{display: &bar{out: w, columns: func() int { return columns(f) }}, now: time.Now}
	}
	if log == nil {
		log = logrus.New()
		log.SetOutput(w)
		log.SetFormatter(&logrus.TextFormatter{DisableColors: true, FullTimestamp: true})
	}
	return &Meter{display: lines{log}, now: time.Now}
}

// Update takes the latest status. It is cheap, so callers need not limit their rate.
func (m *Meter) Update(s Status) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if math.IsNaN(s.Fraction) {
		s.Fraction = 0
	}
	s.Fraction = min(max(s.Fraction, 0), 1)
	now := m.now()
	if s.Stage != m.stage || m.began.IsZero() {
		m.stage, m.began, m.firstFraction = s.Stage, now, s.Fraction
	} else if now.Sub(m.shown) < m.display.pause(now.Sub(m.began)) {
		return
	}
	m.shown = now
	m.display.show(s, timeLeft(now.Sub(m.began), m.firstFraction, s.Fraction))
}

// Clear takes the bar off the terminal. Call it before printing anything else; the next Update draws the bar again.
func (m *Meter) Clear() {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.display.clear()
}

// timeLeft extends the pace so far, and is zero while that is unknown.
func timeLeft(elapsed time.Duration, from, to float64) time.Duration {
	const longest = 1000 * time.Hour
	if to <= from || to >= 1 {
		return 0
	}
	seconds := math.Ceil(elapsed.Seconds() * (1 - to) / (to - from))
	return time.Duration(min(seconds, longest.Seconds())) * time.Second
}

// known tells a diagnostic from one that has not been computed yet.
func known(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
