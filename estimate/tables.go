package estimate

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"dsgo/internal/num/parallel"
	"dsgo/internal/run/runfolder"
)

// writeOutputs writes the files of a run that are for people and scripts.
func writeOutputs(ctx context.Context, folder *runfolder.Folder, r *Result, threads int) error {
	type output struct {
		name  string
		write func(io.Writer) error
	}
	var outputs []output
	if len(r.Chains) > 0 {
		outputs = append(outputs, output{runfolder.DrawsCSV, asCSV(r.drawRows)}, output{runfolder.DrawsArrow, r.writeDrawsArrow})
	}
	failures := make([]error, len(outputs))
	if err := parallel.Each(ctx, len(outputs), threads, func() func(int) {
		return func(i int) { failures[i] = folder.Write(outputs[i].name, outputs[i].write) }
	}); err != nil {
		return err
	}
	if err := cmp.Or(failures...); err != nil {
		return err
	}
	return folder.Write(runfolder.SummaryName, r.WriteSummary)
}

// A row takes the cells of one line of a table.
type row func(cells ...string)

func asCSV(rows func(row)) func(io.Writer) error {
	return func(w io.Writer) error {
		out := csv.NewWriter(w)
		rows(func(cells ...string) { _ = out.Write(cells) }) // the writer keeps its first error
		out.Flush()
		return out.Error()
	}
}

// cell writes a number that reads back exactly, and nothing for NaN.
func cell(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x+0, 'g', -1, 64)
}
