package recipe

import (
	"errors"
	"fmt"
	"testing"

	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

func TestASourceGetsTheRecipesChoicesAndItsOwn(t *testing.T) {
	var got frame.Choices
	open := func(_ string, choices frame.Choices) (*frame.Frame, error) {
		got = choices
		dates := calendar.Sequence(calendar.Period(calendar.Quarterly, 2000, 1), 3)
		return &frame.Frame{Dates: dates, Names: []string{"x"}, Columns: [][]float64{{1, 2, 4}}}, nil
	}
	f, err := Run("read \"a\" range = \"B2\"\ny = -diff(x)^2\n", frame.Choices{Sheet: "other", Decimal: ','}, open)
	if err != nil || fmt.Sprint(f.Dates, f.Columns) != "[2000Q2 2000Q3] [[-1 -4]]" {
		t.Errorf("got %v, %v", f, err)
	}
	if got.Sheet != "" || got.Range != "B2" || got.Decimal != ',' {
		t.Errorf("the source was opened with %+v", got)
	}
	_, err = Run("read \"a\"\n\ny = z\n", frame.Choices{}, open)
	if at, ok := errors.AsType[*frame.LineError](err); !ok || at.Line != 3 {
		t.Errorf("an unknown name gives %v", err)
	}
}
