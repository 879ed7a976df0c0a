package catalog

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the tables into docs/reference/dynare-commands.md")

func code(names string) string {
	var quoted []string
	for _, name := range slices.Sorted(strings.FieldsSeq(names)) {
		quoted = append(quoted, "`"+name+"`")
	}
	return strings.Join(quoted, ", ")
}

// byReason writes a row for each reason.
func byReason(page *strings.Builder, prefix string, ignored Reasons) {
	for _, reason := range slices.Sorted(maps.Keys(ignored)) {
		fmt.Fprintf(page, "| %s%s | %s |\n", prefix, code(ignored[reason]), reason)
	}
}

var reach = map[Status]string{RefusedOutput: "the command alone", RefusedFilter: "later commands that filter data",
	RefusedOnward: "all that follows", RefusedFile: "the whole file"}

func tables() string {
	var page, options strings.Builder
	var plain string
	var topics []string
	refused, ignored := map[string]string{}, Reasons{}
	page.WriteString("\n\n### Supported\n\n| command | supported options | refused options |\n|---|---|---|\n")
	for _, c := range Commands {
		byReason(&options, "`"+c.Name+"` | ", c.Options.Ignored)
		switch topic := c.Topic + " | " + reach[c.Status]; {
		case c.Status == Supported && c.Options.Supported+c.Options.Refused == "":
			plain += " " + c.Name
		case c.Status == Supported:
			fmt.Fprintf(&page, "| `%s` | %s | %s |\n", c.Name, code(c.Options.Supported), code(c.Options.Refused))
		case c.Status == Ignored:
			ignored[c.Reason] += " " + c.Name
		default:
			if refused[topic] == "" {
				topics = append(topics, topic)
			}
			refused[topic] += " " + c.Name
		}
	}
	fmt.Fprintf(&page, "\nAlso: %s.\n\n### Refused\n\n| command | topic | what is refused |\n|---|---|---|\n", code(plain))
	for _, topic := range topics {
		fmt.Fprintf(&page, "| %s | %s |\n", code(refused[topic]), topic)
	}
	page.WriteString("\n### Ignored commands\n\n| command | ignored because |\n|---|---|\n")
	byReason(&page, "", ignored)
	page.WriteString("\n### Ignored options\n\n| command | option | ignored because |\n|---|---|---|\n")
	byReason(&page, "any, unless listed as supported | ", Reasons{Display: DisplayOptions})
	fields := map[Status]string{}
	for path, field := range Fields {
		fields[field.Status] += " " + path
	}
	fmt.Fprintf(&page, "%s\n### Fields of `options_`\n\nSupported: %s.\n\n", options.String(), code(fields[Supported]))
	for _, status := range []Status{RefusedOnward, RefusedFilter} {
		fmt.Fprintf(&page, "A value other than Dynare's default stops %s: %s.\n\n", reach[status], code(fields[status]))
	}
	page.WriteString("| field | ignored because |\n|---|---|\n")
	byReason(&page, "", ignoredFields)
	return page.String()
}

func TestPageHoldsTheTable(t *testing.T) {
	const path, mark = "../../../docs/reference/dynare-commands.md", "<!-- Written by: go test ./internal/modlang/catalog -update -->"
	content, err := os.ReadFile(path)
	head, tail, found := strings.Cut(strings.ReplaceAll(string(content), "\r\n", "\n"), mark)
	switch {
	case err != nil || !found:
		t.Fatalf("%s lacks its mark: %v", path, err)
	case *update:
		if err := os.WriteFile(path, []byte(head+mark+tables()), 0o644); err != nil {
			t.Fatal(err)
		}
	case tail != tables():
		t.Errorf("%s is out of date: run this test with -update", path)
	}
}
