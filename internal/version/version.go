// Package version says which dsgo this is.
package version

import "runtime/debug"

const release = "0.1.0"

// String is the release number, with the commit where the build recorded one.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" && len(s.Value) >= 7 {
				return release + "+" + s.Value[:7]
			}
		}
	}
	return release
}
