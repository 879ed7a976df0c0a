package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/md5"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// packages returns a target's archive, and for Linux its Debian package.
func (r *release) packages(system, processor string, binary, notices []byte) []file {
	stem := fmt.Sprintf("dsgo_%s_%s_%s", r.version, system, processor)
	documents := append(slices.Clone(r.documents), file{name: "THIRD_PARTY_LICENSES", content: notices})
	if system == "windows" {
		return []file{{name: stem + ".zip", content: r.zip(under(stem, append(documents, file{"dsgo.exe", binary, true})))}}
	}
	all := []file{{name: stem + ".tar.gz", content: r.tarball(under(stem, append(documents, file{"dsgo", binary, true})))}}
	if system == "linux" {
		all = append(all, file{name: fmt.Sprintf("dsgo_%s_%s.deb", r.version, processor), content: r.debian(processor, binary, documents)})
	}
	return all
}

func under(dir string, files []file) []file {
	moved := slices.Clone(files)
	for i := range moved {
		moved[i].name = dir + "/" + moved[i].name
	}
	return moved
}

func (f file) mode() fs.FileMode {
	if f.program {
		return 0o755
	}
	return 0o644
}

// must is for writers into memory, which fail only if they are misused.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// tarball lists each folder before its files, as dpkg needs.
func (r *release) tarball(files []file) []byte {
	var out bytes.Buffer
	packed := gzip.NewWriter(&out)
	w, made := tar.NewWriter(packed), map[string]bool{}
	add := func(kind byte, name string, mode fs.FileMode, content []byte) {
		must(w.WriteHeader(&tar.Header{Typeflag: kind, Name: name, Mode: int64(mode), Size: int64(len(content)), ModTime: r.date,
			Uname: "root", Gname: "root", Format: tar.FormatGNU}))
		_, err := w.Write(content)
		must(err)
	}
	for _, f := range files {
		for i, c := range f.name {
			if dir := f.name[:i+1]; c == '/' && !made[dir] {
				made[dir] = true
				add(tar.TypeDir, dir, 0o755, nil)
			}
		}
		add(tar.TypeReg, f.name, f.mode(), f.content)
	}
	must(w.Close())
	must(packed.Close())
	return out.Bytes()
}

func (r *release) zip(files []file) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: r.date}
		header.SetMode(f.mode())
		entry, err := w.CreateHeader(header)
		must(err)
		_, err = entry.Write(f.content)
		must(err)
	}
	must(w.Close())
	return out.Bytes()
}

const control = `Package: dsgo
Version: %s
Architecture: %s
Maintainer: %s
Installed-Size: %d
Section: science
Priority: optional
Description: estimate and calibrate DSGE models
 dsgo takes a Dynare .mod file and a spreadsheet, and gives a posterior that
 is checked for convergence, forecasts, and a report to read.
`

// debian writes the format of deb(5): an ar archive of a version, the control files and the data.
func (r *release) debian(processor string, binary []byte, documents []file) []byte {
	files := append(under("./usr/share/doc/dsgo", documents), file{"./usr/bin/dsgo", binary, true})
	var sums bytes.Buffer
	kilobytes := 0
	for i, f := range files {
		if f.name == "./usr/share/doc/dsgo/LICENSE" {
			files[i].name = "./usr/share/doc/dsgo/copyright"
		}
		fmt.Fprintf(&sums, "%x  %s\n", md5.Sum(f.content), strings.TrimPrefix(files[i].name, "./"))
		kilobytes += (len(f.content) + 1023) / 1024
	}
	out := bytes.NewBufferString("!<arch>\n")
	for _, member := range []file{
		{name: "debian-binary", content: []byte("2.0\n")},
		{name: "control.tar.gz", content: r.tarball([]file{
			{name: "./control", content: fmt.Appendf(nil, control, r.version, processor, r.maintainer, kilobytes)},
			{name: "./md5sums", content: sums.Bytes()}})},
		{name: "data.tar.gz", content: r.tarball(files)},
	} {
		fmt.Fprintf(out, "%-16s%-12d%-6d%-6d%-8s%-10d`\n%s", member.name, r.date.Unix(), 0, 0, "100644", len(member.content), member.content)
		if len(member.content)%2 == 1 {
			out.WriteByte('\n')
		}
	}
	return out.Bytes()
}
