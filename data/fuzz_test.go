package data

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/richardlehane/mscfb"
)

// sound fails if a file was accepted as a table that its users could not rely on.
func sound(t *testing.T, table *Table, err error) {
	if err != nil {
		return
	}
	if table.Len() == 0 {
		t.Fatal("a table without rows")
	}
	for _, name := range table.Names() {
		values, err := table.Column(name)
		if err != nil || len(values) != table.Len() || slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 0) }) {
			t.Fatalf("%q has %d values for %d dates, or an infinite one: %v", name, len(values), table.Len(), err)
		}
	}
}

func fuzzFiles(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		table, err := read(content, Options{})
		sound(t, table, err)
	})
}

func samplesOf(f *testing.F, format string) (seeds []string) {
	all := samples(f)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if strings.Fields(name)[0] == format {
			seeds = append(seeds, all[name])
		}
	}
	return seeds
}

func FuzzDelimited(f *testing.F) {
	for _, name := range slices.Sorted(maps.Keys(savedForms)) {
		f.Add(lines(savedForms[name]), "", "")
	}
	f.Add(lines("x,c|1,2|3,4"), "B1:C9", "c")
	f.Add(lines("Year,Q1,Q2,Q3,Q4|1999,1,2,3,4|2000,5,6,7,8"), "", "")
	f.Fuzz(func(t *testing.T, content, cells, series string) {
		table, err := read(content, Options{Range: cells, Series: strings.Fields(series)})
		sound(t, table, err)
	})
}

func FuzzArrow(f *testing.F)   { fuzzFiles(f, samplesOf(f, "arrow")...) }
func FuzzParquet(f *testing.F) { fuzzFiles(f, samplesOf(f, "parquet")...) }
func FuzzStata(f *testing.F)   { fuzzFiles(f, samplesOf(f, "stata")...) }
func FuzzMAT(f *testing.F)     { fuzzFiles(f, samplesOf(f, "mat")...) }

func FuzzXLS(f *testing.F) {
	content := fixture(f, "sample.xls")
	container, err := mscfb.New(strings.NewReader(content))
	must(f, err)
	stream, err := io.ReadAll(container.File[1])
	must(f, err)
	fuzzFiles(f, content, string(bytes.TrimRight(stream, "\x00"))+"\x00\x00\x00")
}

// FuzzXLSX changes a sheet and packs it again, since the archive's checksums stop other changes at the door.
func FuzzXLSX(f *testing.F) {
	const sheet = "xl/worksheets/sheet2.xml"
	content := xlsxFile(f, false)
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	must(f, err)
	parts := files{}
	for _, entry := range archive.File {
		r, err := entry.Open()
		must(f, err)
		part, err := io.ReadAll(r)
		must(f, err)
		parts[entry.Name] = string(part)
	}
	f.Add(parts[sheet])
	f.Fuzz(func(t *testing.T, xml string) {
		parts[sheet] = xml
		table, err := read(zipped(t, parts), Options{Sheet: "Data"})
		sound(t, table, err)
	})
}

func FuzzRecipe(f *testing.F) {
	for _, recipe := range slices.Sorted(maps.Keys(recipes)) {
		f.Add(recipe)
	}
	f.Add(`read "q.csv"|y = hp_cycle(x, 100)`)
	f.Fuzz(func(t *testing.T, recipe string) {
		table, err := runRecipe(recipe)
		sound(t, table, err)
	})
}

func FuzzScript(f *testing.F) {
	for _, source := range slices.Sorted(maps.Keys(scripts)) {
		f.Add(source)
	}
	folder := scriptFolder(f)
	f.Fuzz(func(t *testing.T, source string) {
		folder["m/data.m"] = lines(source)
		table, err := folder.open("m/data.m", Options{})
		sound(t, table, err)
	})
}
