package jsonout

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestObjectsKeepTheirOrderAndHaveNoNaN(t *testing.T) {
	var got strings.Builder
	err := Write(&got, Paths([]string{"z", `a"`}, [][]float64{{0.1, math.NaN(), math.Inf(-1), math.Copysign(0, -1), 1e21}, nil}))
	if want := `{"z":[0.1,null,null,0,1e+21],"a\"":[]}` + "\n"; err != nil || got.String() != want {
		t.Errorf("got %q, %v", &got, err)
	}
}

func TestNullIsReadAsNaN(t *testing.T) {
	var got []Number
	if err := json.Unmarshal([]byte("[null, 2.5]"), &got); err != nil || !math.IsNaN(float64(got[0])) || got[1] != 2.5 {
		t.Errorf("got %v, %v", got, err)
	}
	if json.Unmarshal([]byte(`["x"]`), &got) == nil {
		t.Error("text was taken for a number")
	}
}
