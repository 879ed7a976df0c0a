package calendar

import (
	"strings"
	"time"
)

// MayBeMidnightFurtherEast reports whether an instant in UTC is the next day's midnight in some zone.
func MayBeMidnightFurtherEast(t time.Time) bool {
	return t.Hour() >= 11 && t.Minute()%15 == 0 && t.Second() == 0
}

// MonthInDoubt reports whether an instant in UTC may stand for the start of the next month.
func MonthInDoubt(t time.Time) bool { return MayBeMidnightFurtherEast(t) && isLastOfMonth(t) }

// MonthInDoubtNote completes the sentence "the times in this column ...".
const MonthInDoubtNote = "are in UTC, late on a month's last day; " +
	"if they stand for the next midnight further east, write them as plain dates"

var toRFC3339 = strings.NewReplacer(" UTC", "Z", " ", "T")

// ParseUTC reads an instant that is written in UTC, as R's write_csv, JavaScript and databases write any instant.
func ParseUTC(s string) (time.Time, bool) {
	if len(s) < len("2000-01-01T00:00:00Z") {
		return time.Time{}, false
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07"} {
		if t, err := time.Parse(layout, toRFC3339.Replace(s)); err == nil {
			_, offset := t.Zone()
			return t.UTC(), offset == 0
		}
	}
	return time.Time{}, false
}
