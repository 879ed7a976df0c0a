package catalog

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the tables into docs/reference/language.md")

func code(names string) string {
	var quoted []string
	for _, name := range slices.Sorted(strings.FieldsSeq(names)) {
		quoted = append(quoted, "`"+name+"`")
	}
	return strings.Join(quoted, ", ")
}

func tables() string {
	var page strings.Builder
	var plain, ignored string
	var topics []string
	refused := map[string]string{}
	reach := map[Status]string{RefusedOutput: "the command alone", RefusedFilter: "later commands that filter data", RefusedOnward: "all that follows", RefusedFile: "the whole file"}
	page.WriteString("\n\n### Supported\n\n| command | supported options | ignored options | refused options |\n|---|---|---|---|\n")
	for _, c := range Commands {
		switch topic := c.Topic + " | " + reach[c.Status]; {
		case c.Status == Supported && c.Options == Options{}:
			plain += " " + c.Name
		case c.Status == Supported:
			fmt.Fprintf(&page, "| `%s` | %s | %s | %s |\n", c.Name, code(c.Options.Supported), code(c.Options.Ignored), code(c.Options.Refused))
		case c.Status == Ignored:
			ignored += " " + c.Name
		default:
			if refused[topic] == "" {
				topics = append(topics, topic)
			}
			refused[topic] += " " + c.Name
		}
	}
	fmt.Fprintf(&page, "\nWithout options: %s.\n\nAny command may carry %s; they are ignored unless listed above.\n", code(plain), code(Display))
	fmt.Fprintf(&page, "\n### Ignored\n\n%s.\n\n### Refused\n\n| command | topic | what is refused |\n|---|---|---|\n", code(ignored))
	for _, topic := range topics {
		fmt.Fprintf(&page, "| %s | %s |\n", code(refused[topic]), topic)
	}
	return page.String()
}

func TestPageHoldsTheTable(t *testing.T) {
	const path, mark = "../../../docs/reference/language.md", "<!-- Written by: go test ./internal/modlang/catalog -update -->"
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

func TestNothingIsListedTwice(t *testing.T) {
	if len(byName) != len(Commands) {
		t.Error("a command is listed twice")
	}
	for _, c := range Commands {
		names := slices.Sorted(strings.FieldsSeq(c.Options.Supported + " " + c.Options.Ignored + " " + c.Options.Refused))
		if count := len(names); len(slices.Compact(names)) != count {
			t.Errorf("%s lists an option twice", c.Name)
		}
	}
}
