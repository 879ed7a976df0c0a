package csvout

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestCells(t *testing.T) {
	var got strings.Builder
	w := New(&got, "name", "=sum", "a,b")
	w.Text("-x").Int(-3).Verbatim("-1").EndRow()
	w.Number(0.1, math.Copysign(0, -1), 1e-7).EndRow()
	w.Rounded(7, 1.0/3).Number(math.Inf(1), math.NaN()).EndRow()
	want := "name,'=sum,\"a,b\"\n'-x,-3,-1\n0.1,0,1e-07\n0.3333333,+Inf,\n"
	if err := w.Close(); err != nil || got.String() != want {
		t.Errorf("got %q, %v", got.String(), err)
	}
}

func TestQuotesAsTheStandardLibraryDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cells := rapid.SliceOfN(rapid.StringOf(rapid.RuneFrom([]rune("a,\"\r\n \t\\.é\u00a0"))), 1, 4).Draw(t, "cells")
		var got, want strings.Builder
		w := New(&got, "x")
		w.Verbatim(cells...).EndRow()
		if err := errors.Join(w.Close(), csv.NewWriter(&want).WriteAll([][]string{{"x"}, cells})); err != nil || got.String() != want.String() {
			t.Fatalf("got %q, want %q (%v)", got.String(), want.String(), err)
		}
	})
}

func TestKeepsTheFirstError(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	w := New(writer, "x")
	for range flushAt {
		w.Int(1).EndRow()
	}
	if !w.Failed() || !errors.Is(w.Close(), io.ErrClosedPipe) {
		t.Error("the failure was lost")
	}
}
