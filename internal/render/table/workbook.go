package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"

	"dsgo/internal/files/text"
)

// A Sheet is a table in a workbook. Its headings are the first row, and its note stands under it.
type Sheet struct {
	Name string // our own words, within Excel's limit of 31 letters
	Table
}

const (
	officeTypes   = "application/vnd.openxmlformats-officedocument."
	officeSchemas = "http://schemas.openxmlformats.org/"
	sheetSchema   = officeSchemas + "spreadsheetml/2006/main"
	linkSchema    = officeSchemas + "officeDocument/2006/relationships"
)

// The styles of cells. Those of numbers follow, one for each count of decimals.
const (
	generalStyle = iota
	textStyle
	headingStyle
	numberHeadingStyle
	firstNumberStyle
	mostDecimals = 8
)

// WriteWorkbook writes an Excel workbook (ECMA-376). Numbers are shown rounded but held as they are, and text is never a formula.
// The few parts that this takes are written here, as excelize would add megabytes to the program.
func WriteWorkbook(w io.Writer, sheets []Sheet) error {
	archive := zip.NewWriter(w)
	packer, err := flate.NewWriter(nil, flate.BestSpeed)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		packer.Reset(w)
		return packer, nil
	})
	add := func(name string, method uint16, content string) {
		date := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC) // a fixed date keeps the file the same from run to run
		part, failure := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method, Modified: date})
		if failure == nil {
			_, failure = io.WriteString(part, xml.Header+content)
		}
		err = cmp.Or(err, failure)
	}
	link := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="%s/%s" Target="%s"/>`, id, linkSchema, kind, target)
	}
	links := func(list string) string {
		return `<Relationships xmlns="` + officeSchemas + `package/2006/relationships">` + list + `</Relationships>`
	}
	declare := func(part, kind string) string {
		return fmt.Sprintf(`<Override PartName="/%s" ContentType="%s%s+xml"/>`, part, officeTypes, kind)
	}
	var types, names, targets string
	for i, s := range sheets {
		part := fmt.Sprintf("worksheets/sheet%d.xml", i+1)
		types += declare("xl/"+part, "spreadsheetml.worksheet")
		names += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="sheet%[2]d"/>`, s.Name, i+1)
		targets += link(fmt.Sprint("sheet", i+1), "worksheet", part)
	}
	add("[Content_Types].xml", zip.Deflate, `<Types xmlns="`+officeSchemas+`package/2006/content-types">`+
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
		`<Default Extension="xml" ContentType="application/xml"/>`+declare("xl/workbook.xml", "spreadsheetml.sheet.main")+
		declare("xl/styles.xml", "spreadsheetml.styles")+declare("docProps/app.xml", "extended-properties")+types+`</Types>`)
	add("_rels/.rels", zip.Deflate, links(link("book", "officeDocument", "xl/workbook.xml")+link("app", "extended-properties",
		"docProps/app.xml")))
	// A run folder knows its own workbook by this part, so it is not compressed.
	add("docProps/app.xml", zip.Store,
		`<Properties xmlns="`+officeSchemas+`officeDocument/2006/extended-properties"><Application>dsgo</Application></Properties>`)
	add("xl/workbook.xml", zip.Deflate, `<workbook xmlns="`+sheetSchema+`" xmlns:r="`+linkSchema+
		`"><bookViews><workbookView/></bookViews><sheets>`+
		names+`</sheets></workbook>`)
	add("xl/_rels/workbook.xml.rels", zip.Deflate, links(targets+link("styles", "styles", "styles.xml")))
	add("xl/styles.xml", zip.Deflate, styleSheet())
	for i, s := range sheets {
		add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), zip.Deflate, s.worksheet())
	}
	return cmp.Or(err, archive.Close())
}

func styleSheet() string {
	const firstOwnFormat, textFormat = 164, 49
	var formats, numbers string
	for decimals := range mostDecimals + 1 {
		formats += fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%.*f"/>`, firstOwnFormat+decimals, decimals, 0.0)
		numbers += fmt.Sprintf(`<xf numFmtId="%d" applyNumberFormat="1"/>`, firstOwnFormat+decimals)
	}
	// With quotePrefix, text stays text even after its cell is edited.
	return fmt.Sprintf(`<styleSheet xmlns="%s"><numFmts>%s</numFmts><fonts><font>%[3]s</font><font><b/>%[3]s</font></fonts>`+
		`<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>`+
		`<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf quotePrefix="1"/>`+
		`<xf numFmtId="%[4]d" fontId="1" applyFont="1" quotePrefix="1"/>`+
		`<xf numFmtId="%[4]d" fontId="1" applyFont="1" applyAlignment="1" quotePrefix="1"><alignment horizontal="right"/></xf>%[5]s</cellXfs>`+
		`<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
		sheetSchema, formats, `<sz val="11"/><name val="Calibri"/>`, textFormat, numbers)
}

func (t Table) worksheet() string {
	const mostColumns = 1 << 14 // Excel's limit
	var b bytes.Buffer
	b.WriteString(`<worksheet xmlns="` + sheetSchema + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`)
	columns, row := t.Columns[:min(len(t.Columns), mostColumns)], 0
	for j, column := range columns {
		width := max(utf8.RuneCountInString(column.Heading), 9)
		for _, r := range t.Rows {
			width = max(width, len(r.Cells[j].text))
		}
		fmt.Fprintf(&b, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, j+1, min(width, 60)+2)
	}
	b.WriteString(`</cols><sheetData>`)
	addRow := func(cells int, cell func(j int) (Cell, int)) {
		row++
		number := strconv.Itoa(row)
		b.WriteString(`<row r="` + number + `">`)
		for j := range cells {
			c, style := cell(j)
			c.writeXML(&b, columnName(j)+number, style)
		}
		b.WriteString(`</row>`)
	}
	addRow(len(columns), func(j int) (Cell, int) {
		if columns[j].Kind == Numbers {
			return Text(columns[j].Heading), numberHeadingStyle
		}
		return Text(columns[j].Heading), headingStyle
	})
	for _, r := range t.Rows {
		addRow(len(columns), func(j int) (Cell, int) { return r.Cells[j], textStyle })
	}
	if row++; t.Note != "" {
		addRow(1, func(int) (Cell, int) { return Text(t.Note), textStyle })
	}
	return b.String() + `</sheetData></worksheet>`
}

func columnName(j int) string {
	if j < 26 {
		return string(rune('A' + j))
	}
	return columnName(j/26-1) + columnName(j%26)
}

// writeXML takes the style that the cell has if it is text.
func (c Cell) writeXML(b *bytes.Buffer, place string, style int) {
	const longest = 16000 // letters, which keeps within Excel's 32,767 units of UTF-16
	switch {
	case c.isNumber && math.IsNaN(c.number) || !c.isNumber && c.text == "":
	case c.isNumber && !math.IsInf(c.number, 0):
		if style = firstNumberStyle + max(c.decimals, 0); c.decimals > mostDecimals {
			style = generalStyle
		}
		b.WriteString(`<c r="` + place + `" s="` + strconv.Itoa(style) + `"><v>`)
		b.Write(strconv.AppendFloat(b.AvailableBuffer(), c.number, 'g', -1, 64))
		b.WriteString(`</v></c>`)
	default:
		b.WriteString(`<c r="` + place + `" s="` + strconv.Itoa(style) + `" t="inlineStr"><is><t>`)
		// Excel would read _x0041_ as the letter A.
		_ = xml.EscapeText(b, []byte(codeLike.ReplaceAllString(text.Shorten(c.String(), longest), "_x005F$0"))) // a buffer takes any write
		b.WriteString(`</t></is></c>`)
	}
}

var codeLike = regexp.MustCompile(`_x[[:xdigit:]]{4}`)
