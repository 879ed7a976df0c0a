package runfolder

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"dsgo/internal/files/text"
)

// A kind is some names that the first release gave its files, and a mark that it left near the start of each.
type kind struct{ name, mark string }

// The end of a plot's name: a number for names that differ only in case, the number of a part, and the format.
const plotEnding = `(\.\d)?(-\d{1,2})?\.(png|svg|pdf)`

var (
	runKinds = []kind{
		{`data\.csv`, "date,"},
		{`draws\.(csv|arrow)`, ".chain"},
		{`tables/(posterior|densities|traces|irf|irf_prior|irf_cumulated|multipliers|decomposition|decomposition_groups|` +
			`variance_decomposition|smoothed_shocks|smoothed_variables|prediction_errors|moments|forecast)\.csv`, "converged\n"},
		{`results\.xlsx`, "<Application>dsgo</Application>"}, // from later versions, should their ledger be lost
		{`tables/posterior\.tex`, `\begin{longtable}`},
		{`plots/(posteriors|traces|multipliers|smoothed_shocks|smoothed_variables|prediction_errors|forecast)` + plotEnding, ""},
	}
	studyKinds = []kind{
		{`tables/(recovery|replications)\.csv`, ",periods,"},
		{`tables/ranks\.csv`, "parameter,low,high,count\n"},
		{`tables/recovery\.tex`, `\begin{longtable}`},
		{`plots/(estimates|coverage|ranks|intervals)` + plotEnding, ""},
	}
	commonKinds = []kind{{`summary\.json`, `"parameters"`}, {`report\.html`, `content="default-src 'none'; img-src data:;`}}
)

// recognisedFiles lists dsgo's files in a folder without a ledger, as the first release wrote them.
// A file must have both one of dsgo's names and dsgo's mark, so a renamed copy and a namesake both stay the user's.
func (f *Folder) recognisedFiles() (names []string) {
	kinds := slices.Concat(commonKinds, runKinds, []kind{
		{`plots/irf_(prior_|cumulated_)?` + f.firstColumn("tables/irf.csv") + plotEnding, ""},
		{`plots/decomposition_` + f.firstColumn("tables/decomposition.csv") + plotEnding, ""},
		{`plots/variance_decomposition_` + f.firstColumn("tables/variance_decomposition.csv") + plotEnding, ""},
	})
	if m, err := f.readManifest(); err == nil {
		if m.Recovery != nil {
			kinds = slices.Concat(commonKinds, studyKinds)
		}
		for _, file := range m.Files {
			if content, err := f.read(file.Stored); err == nil && strings.HasPrefix(file.Stored, inputsDir+"/") && digest(content) == file.SHA256 {
				names = append(names, file.Stored)
			}
		}
	}
	present := slices.Concat(f.filesIn("."), f.filesIn(TablesDir), f.filesIn(plotsDir))
	for _, k := range kinds {
		pattern, err := regexp.Compile("^" + k.name + "$")
		for _, name := range present {
			if err != nil || !pattern.MatchString(name) {
				continue
			}
			if content, _ := f.read(name); k.marks(content) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (k kind) marks(content []byte) bool {
	if k.mark != "" {
		return bytes.Contains(content[:min(len(content), 1<<16)], []byte(k.mark))
	}
	const afterPNGHeader, fine, coarse = 37, "pHYs\x00\x00\x16\x25\x00\x00\x16\x25\x01", "pHYs\x00\x00\x10\x9c\x00\x00\x10\x9c\x01"
	resolution := content[min(len(content), afterPNGHeader):]
	return bytes.HasPrefix(resolution, []byte(fine)) || bytes.HasPrefix(resolution, []byte(coarse)) ||
		bytes.HasPrefix(content, []byte("<svg ")) && bytes.Contains(content, []byte(`"Arial,Helvetica,Liberation Sans,sans-serif"`)) ||
		bytes.HasPrefix(content, []byte("%PDF")) && bytes.Contains(content, []byte("/CreationDate (D:19700101"))
}

// firstColumn returns a pattern for the names in a table's first column, as the names of files spell them.
func (f *Folder) firstColumn(table string) string {
	content, _ := f.read(table) // without the table, its plots are kept
	_, rows, _ := strings.Cut(string(content), "\n")
	var names []string
	for row := range strings.Lines(rows) {
		if name, _, _ := strings.Cut(row, ","); len(names) == 0 || name != names[len(names)-1] {
			names = append(names, name)
		}
	}
	for i, name := range names {
		names[i] = text.FileName(name) // has no character that a pattern would read
	}
	return "(" + strings.Join(names, "|") + ")"
}

var checkpointName = regexp.MustCompile(`/((mode|chains|result)(\.previous)?|\.\w+\.partial)$`)

// isCheckpoint goes by the name too, so that a damaged checkpoint does not outlive its run.
func isCheckpoint(name string, content []byte) bool {
	return checkpointName.MatchString(name) || bytes.HasPrefix(content, []byte(checkpointHeader))
}
