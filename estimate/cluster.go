package estimate

import (
	"context"

	"dsgo/internal/infer/stages"
	"dsgo/internal/run/runfolder"
	"dsgo/internal/run/slurm"
)

// UseCluster lets Run hand the chains to Slurm after warm-up, and tell progress of the queue.
// It serves dsgo's own commands; its type is internal and may change.
func (f *Folder) UseCluster(cluster *slurm.Cluster, progress func(steps int, queue string)) {
	f.remote = stages.NewRemoteChains(cluster, progress, f.Path(), f.files.Pieces(f.manifest))
}

// RunTask is what a task of [Folder.UseCluster] does: it takes one chain of the run in a folder
// through the stops. It serves dsgo's own commands, and may change.
func RunTask(ctx context.Context, path string, chain int, stops []int) error {
	files, manifest, err := runfolder.Open(path)
	if err != nil {
		return err
	}
	defer files.Close()
	p, err := loadStored(files, manifest)
	if err != nil {
		return err
	}
	if manifest.Settings.SMC && len(stops) == 1 {
		return stages.RunGroupTask(ctx, p.core, files.Pieces(manifest), chain, stops[0])
	}
	return stages.RunTask(ctx, p.core, files.Pieces(manifest), chain, stops)
}
