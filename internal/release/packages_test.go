package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"dsgo/internal/testenv"
)

const program = "#!/bin/sh\necho ran\n"

func sample(t *testing.T, system string) []file {
	t.Helper()
	docs, err := documents(fstest.MapFS{"LICENSE": {Data: []byte("terms")}, "README.md": {}, "docs/tutorial/nk.mod": {Data: []byte("var y;")},
		"docs/tutorial/nk-run/report.html": {}, "clients/clients.go": {}, "clients/matlab/dsgo.m": {}, "clients/matlab/testdata/a.mod": {}})
	if err != nil {
		t.Fatal(err)
	}
	r := &release{version: "1.2.3", maintainer: "The dsgo Authors", date: time.Unix(1e9, 0).UTC(), documents: docs}
	return r.packages(system, "arm64", []byte(program), []byte("others' terms"))
}

func output(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func TestSystemToolsOpenTheLinuxPackages(t *testing.T) {
	tar, dpkg, dir := testenv.Program(t, "tar"), testenv.Program(t, "dpkg-deb"), t.TempDir()
	for _, f := range sample(t, "linux") {
		if err := os.WriteFile(filepath.Join(dir, f.name), f.content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	deb := filepath.Join(dir, "dsgo_1.2.3_arm64.deb")
	output(t, tar, "-C", dir, "-xzf", filepath.Join(dir, "dsgo_1.2.3_linux_arm64.tar.gz"))
	output(t, dpkg, "--extract", deb, dir)
	for _, path := range []string{"dsgo_1.2.3_linux_arm64/dsgo", "usr/bin/dsgo"} {
		if got := output(t, filepath.Join(dir, path)); got != "ran\n" {
			t.Errorf("%s printed %q", path, got)
		}
	}
	if got := output(t, dpkg, "--field", deb, "Version", "Architecture"); got != "Version: 1.2.3\nArchitecture: arm64\n" {
		t.Errorf("the control file has %q", got)
	}
	contents := output(t, dpkg, "--contents", deb)
	if !strings.Contains(contents, "doc/dsgo/copyright") || !strings.Contains(contents, "docs/tutorial/nk.mod") ||
		!strings.Contains(contents, "clients/matlab/dsgo.m") || regexp.MustCompile(`nk-run|testdata|\.go\b`).MatchString(contents) {
		t.Errorf("the package holds\n%s", contents)
	}
}

func TestWindowsGetsAZipThatNeverVaries(t *testing.T) {
	all := sample(t, "windows")
	archive, err := zip.NewReader(bytes.NewReader(all[0].content), int64(len(all[0].content)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(archive, "dsgo_1.2.3_windows_arm64/dsgo.exe"); string(got) != program {
		t.Errorf("dsgo.exe is %q, %v", got, err)
	}
	if len(all) != 1 || !slices.Equal(all[0].content, sample(t, "windows")[0].content) {
		t.Error("a second build differs")
	}
}
