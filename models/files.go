package models

import "io/fs"

// Files lists the model's .mod file and all that goes with it, by the names that ReadFile takes.
func (m Model) Files() (paths []string, err error) {
	err = fs.WalkDir(files, m.Name, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			paths = append(paths, path)
		}
		return err
	})
	return paths, err
}
