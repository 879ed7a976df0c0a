package estimate

import (
	"cmp"
	"context"
	"io"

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
		outputs = append(outputs, output{runfolder.DrawsCSV, r.writeDrawsCSV}, output{runfolder.DrawsArrow, r.writeDrawsArrow})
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
