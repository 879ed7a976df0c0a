package progress

import (
	"fmt"
	"time"

	"github.com/sirupsen/logrus"
)

// lines is the display for files and pipes.
type lines struct{ log *logrus.Logger }

func (l lines) show(s Status, left time.Duration) {
	fields := logrus.Fields{}
	if s.Fraction > 0 {
		fields["done"] = fmt.Sprintf("%.0f%%", 100*s.Fraction)
	}
	if s.Draws > 0 {
		fields["draws"] = s.Draws
	}
	if known(s.WorstRHat) {
		fields["worst_rhat"] = fmt.Sprintf("%.3f", s.WorstRHat)
	}
	if known(s.LeastESS) {
		fields["least_ess"] = int(s.LeastESS)
	}
	if s.Detail != "" {
		fields["detail"] = s.Detail
	}
	if left > 0 {
		fields["time_left"] = left.String()
	}
	l.log.WithFields(fields).Info(s.Stage)
}

func (lines) clear() {}

// pause grows with the job, so that a night's run does not fill its log.
func (lines) pause(elapsed time.Duration) time.Duration {
	return min(max(2*time.Second, elapsed/5), time.Minute)
}
