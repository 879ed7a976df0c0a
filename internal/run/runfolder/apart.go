package runfolder

import (
	"fmt"
	"os"
	"path/filepath"
)

// CheckApart refuses a path for new results that is a run which is being read, or lies inside it, under whatever name.
// An empty path stands for the working directory.
func CheckApart(path, run string) error {
	read, err := os.Stat(run)
	if err != nil {
		return err
	}
	dir, err := filepath.Abs(path)
	for ; err == nil; dir = filepath.Dir(dir) {
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			dir = resolved
		}
		if info, err := os.Stat(dir); err == nil && os.SameFile(info, read) {
			return fmt.Errorf("the results cannot go to %s, as the run in %s must stay as it is\n  name another folder with --out",
				filepath.Clean(path), run)
		} else if dir == filepath.Dir(dir) {
			break
		}
	}
	return err
}
