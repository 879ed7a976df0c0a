package workbook

import (
	"archive/zip"
	"bytes"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/frame"
	"dsgo/data/internal/grid"
)

// openXLSX opens a workbook of Excel 2007 or later.
func openXLSX(content []byte) (book *Book, err error) {
	defer guard(&err)
	if err := checkParts(content); err != nil {
		return nil, err
	}
	// With the two limits equal, the library keeps to memory and leaves no temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{
		UnzipSizeLimit: frame.MaxUnpacked, UnzipXMLSizeLimit: frame.MaxUnpacked, ShortDatePattern: "yyyy-mm-dd",
	})
	if err != nil {
		return nil, damaged(err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904
	names := file.GetSheetList()
	return &Book{names, func(sheet int) (*grid.Grid, error) { return readSheet(file, names[sheet], from1904) }}, nil
}

// checkParts counts a workbook's cells and other elements before the library spends time and memory on them.
func checkParts(content []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return damaged(err)
	}
	const perCell, perOther = 1, 4 // the weight of a tag: sheets are streamed, other parts are held whole
	size, weight := int64(0), 0
	for _, part := range archive.File {
		if size += int64(min(part.UncompressedSize64, frame.MaxUnpacked+1)); size > frame.MaxUnpacked {
			return frame.ErrUnpacksTooLarge
		}
		if strings.Contains(part.Name, "/pivotCache/") || strings.Contains(part.Name, "/media/") {
			continue
		}
		r, err := part.Open()
		var xml []byte
		if err == nil {
			xml, err = io.ReadAll(r)
		}
		if err != nil {
			return damaged(err)
		}
		elements := bytes.Count(xml, []byte("<")) - bytes.Count(xml, []byte("</"))
		if strings.Contains(part.Name, "/worksheets/") {
			weight += perCell * elements
		} else {
			weight += perOther * elements
		}
		if weight > 2*frame.MaxCells { // a cell and its value
			return frame.ErrTooManyCells
		}
	}
	return nil
}

// readSheet streams a sheet, since the library's other calls fill in every empty cell. A stream gives no types,
// so dates are told from numbers by how they are shown, and that, being slow, only in the first rows.
func readSheet(file *excelize.File, name string, from1904 bool) (g *grid.Grid, err error) {
	const shownRows = 300
	defer guard(&err)
	stored, err := file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	formatted, err := file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	g = &grid.Grid{}
	isDate := map[int]bool{}
	for row, scanned := 0, 0; stored.Next(); row++ {
		values, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged(err)
		}
		if scanned += len(values); scanned > frame.MaxCells {
			return nil, frame.ErrTooManyCells
		}
		var shown []string
		if row < shownRows && formatted.Next() {
			shown, _ = formatted.Columns() // without them, dates are serial numbers, which a heading explains
		}
		for column, value := range values {
			cell := grid.Text(value)
			if x, ok := storedNumber(value); ok {
				if column < len(shown) {
					isDate[column] = calendar.Parse(shown[column]).Valid()
				}
				if cell = grid.Number(x); isDate[column] {
					cell = dayCell(x, from1904)
				}
			}
			if err := g.Set(row, column, cell); err != nil {
				return nil, err
			}
		}
	}
	if err := stored.Error(); err != nil {
		return nil, damaged(err)
	}
	return g, nil
}

func storedNumber(value string) (float64, bool) {
	if value == "" || value[0] > '9' || len(value) > 1 && value[0] == '0' && value[1] != '.' {
		return 0, false // a code such as 01 stays text
	}
	x, err := strconv.ParseFloat(value, 64)
	return x, err == nil && !math.IsInf(x, 0)
}
