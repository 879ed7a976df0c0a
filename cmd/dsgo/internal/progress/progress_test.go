package progress

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

// withClock gives the meter a clock, and returns the function that moves it.
func withClock(m *Meter) func(time.Duration) {
	now := time.Unix(1e9, 0)
	m.now = func() time.Time { return now }
	return func(d time.Duration) { now = now.Add(d) }
}

func TestLinesHoldDrawsRHatAndTimeLeft(t *testing.T) {
	var out bytes.Buffer
	m := New(&out, nil)
	wait := withClock(m)
	m.Update(Status{Stage: "sampling", Fraction: 0.25, WorstRHat: math.NaN()})
	if strings.Contains(out.String(), "rhat") || strings.Contains(out.String(), "time_left") {
		t.Errorf("figures that are not known yet are shown: %s", &out)
	}
	wait(10 * time.Second)
	m.Update(Status{Stage: "sampling", Fraction: 0.5, Draws: 5000, WorstRHat: 1.0234})
	for _, want := range []string{"msg=sampling", "draws=5000", "worst_rhat=1.023", "time_left=20s"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in %s", want, &out)
		}
	}
	if strings.ContainsAny(out.String(), "\r\x1b") {
		t.Errorf("control characters in %q", &out)
	}
}

func TestAnHourGivesFewLines(t *testing.T) {
	var out bytes.Buffer
	m := New(&out, nil)
	wait := withClock(m)
	for i := range 36000 {
		m.Update(Status{Stage: "sampling", Fraction: float64(i) / 36000})
		wait(100 * time.Millisecond)
	}
	m.Update(Status{Stage: "report"})
	if n := strings.Count(out.String(), "\n"); n < 60 || n > 100 {
		t.Errorf("%d lines, want about one a minute", n)
	}
	if !strings.Contains(out.String(), "msg=report") {
		t.Error("a new stage was not shown at once")
	}
}

func TestBarStaysOnOneLine(t *testing.T) {
	for _, width := range []int{40, 80, 120} {
		var out bytes.Buffer
		m := &Meter{display: &bar{out: &out, columns: func() int { return width }}}
		wait := withClock(m)
		for _, s := range []Status{
			{Stage: "warm-up", Fraction: 1},
			{Stage: "sampling"},
			{Stage: "sampling", Fraction: 0.9},
			{Stage: "sampling", Fraction: 0.5, Draws: 120000, WorstRHat: 1.0234, LeastESS: 210},
		} {
			m.Update(s)
			wait(time.Second)
		}
		if want := "120000 draws, worst R-hat 1.023, 2s left"; width >= 80 && !strings.Contains(out.String(), want) {
			t.Errorf("no %q in %q", want, &out)
		}
		m.Clear()
		frames := strings.Split(strings.TrimRight(out.String(), "\r"), "\r")
		for _, frame := range frames {
			if utf8.RuneCountInString(frame) >= width || strings.Contains(frame, "\n") {
				t.Errorf("%q does not fit in %d columns", frame, width)
			}
		}
		if last := frames[len(frames)-1]; strings.TrimSpace(last) != "" {
			t.Errorf("Clear left %q", last)
		}
	}
}
