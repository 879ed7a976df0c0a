package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dsgo/data"
	"dsgo/internal/files/text"
)

// AddReaderFlags adds the flags that settle what a data file leaves open. Every command that reads data has them.
func AddReaderFlags(cmd *cobra.Command, o *data.Options) {
	flags := cmd.Flags()
	flags.StringVar(&o.Sheet, "sheet", "", "the workbook's `SHEET`, by name or number")
	flags.StringVar(&o.Range, "range", "", "read only these `CELLS`, such as B1:D80")
	flags.Var(encodingValue{&o.Encoding}, "encoding", "of a text file that is not Unicode, such as windows-1250")
	flags.Var(wordValue{&o.Decimal, []string{"point", "comma"}}, "decimal", "the decimal mark, where 1,234 leaves doubt")
	flags.Var(wordValue{&o.DateOrder, []string{"dmy", "mdy"}}, "date-order", "day or month first, where 01/04/2000 leaves doubt")
	flags.Var(wordValue{&o.DateOrigin, data.DateOrigins()}, "date-origin",
		"what dates like 14610 or 160 count, such as excel, r, stata-days or stata-quarters")
	flags.Var(wordValue{&o.Frequency, []string{"yearly", "half-yearly", "quarterly", "monthly", "daily"}}, "frequency",
		"the dates to read from a file that mixes them, such as quarterly")
}

// A wordValue is a flag that takes one of a few words.
type wordValue struct {
	value *string
	words []string
}

func (w wordValue) String() string { return *w.value }

func (w wordValue) Type() string {
	if len(w.words) > 2 {
		return "WORD"
	}
	return strings.Join(w.words, "|")
}

func (w wordValue) Set(s string) error {
	if *w.value = strings.ToLower(s); !slices.Contains(w.words, *w.value) {
		return fmt.Errorf("choose from %s", strings.Join(w.words, ", "))
	}
	return nil
}

type encodingValue struct{ name *string }

func (e encodingValue) String() string { return *e.name }

func (e encodingValue) Type() string { return "NAME" }

func (e encodingValue) Set(s string) error {
	*e.name = s
	_, err := text.DecodeAs(nil, s)
	return err
}
