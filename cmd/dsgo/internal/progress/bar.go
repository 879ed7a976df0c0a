package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barSteps   = 1000
	barWidth   = 14
	barColumns = barWidth + 13 // with the percentage, the brackets and the spaces
)

// bar is the display for terminals: one line, drawn over and over.
type bar struct {
	out     io.Writer
	columns func() int
	line    *progressbar.ProgressBar
}

func (b *bar) show(s Status, left time.Duration) {
	if b.line == nil {
		b.line = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(b.out),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	// A line that wraps cannot be drawn over.
	words := describe(s, left)
	if room := max(b.columns()-barColumns, 0); len(words) > room {
		words = words[:max(strings.LastIndex(words[:room+1], ","), strings.LastIndex(words[:room+1], ":"), 0)]
	}
	b.line.Describe(words)
	// A full bar would never be drawn again, and a broken terminal must not stop the job.
	_ = b.line.Set(min(int(s.Fraction*barSteps), barSteps-1))
}

func (b *bar) clear() {
	if b.line != nil {
		_ = b.line.Clear()
		b.line = nil
	}
}

func (*bar) pause(time.Duration) time.Duration { return 100 * time.Millisecond }

// describe puts what matters most first, as a narrow terminal cuts the end.
func describe(s Status, left time.Duration) string {
	var parts []string
	if s.Draws > 0 {
		parts = append(parts, fmt.Sprintf("%d draws", s.Draws))
	}
	if s.Detail != "" {
		parts = append(parts, s.Detail)
	}
	if known(s.WorstRHat) {
		parts = append(parts, fmt.Sprintf("worst R-hat %.3f", s.WorstRHat))
	}
	if left > 0 {
		parts = append(parts, left.String()+" left")
	}
	if known(s.LeastESS) {
		parts = append(parts, fmt.Sprintf("least ESS %.0f", s.LeastESS))
	}
	if len(parts) == 0 {
		return s.Stage
	}
	return s.Stage + ": " + strings.Join(parts, ", ")
}

func columns(f *os.File) int {
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}
