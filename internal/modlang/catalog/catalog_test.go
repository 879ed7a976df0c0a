package catalog

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func names(r Reasons) string { return strings.Join(slices.Collect(maps.Values(r)), " ") }

func TestNothingIsListedTwice(t *testing.T) {
	if len(byName) != len(Commands) {
		t.Error("a command is listed twice")
	}
	for _, c := range Commands {
		names := slices.Sorted(strings.FieldsSeq(c.Options.Supported + " " + names(c.Options.Ignored) + " " + c.Options.Refused))
		if count := len(names); len(slices.Compact(names)) != count {
			t.Errorf("%s lists an option twice", c.Name)
		}
	}
	if len(strings.Fields(supportedFields+" "+names(ignoredFields)))+len(renamedFields)+len(refusedFields) != len(Fields) {
		t.Error("a field of options_ is listed twice")
	}
	for path := range Fields {
		if FieldsIn(path) != nil {
			t.Errorf("options_.%s has an entry, which hides those of its fields", path)
		}
	}
}

func TestWhatIsIgnoredHasAReason(t *testing.T) {
	for _, c := range Commands {
		if (c.Status == Ignored) != (c.Reason != "") {
			t.Errorf("%s must have a reason if it is ignored, and only then", c.Name)
		}
		if options, found := c.Options.Ignored[""]; found {
			t.Errorf("%s ignores these options without a reason: %s", c.Name, options)
		}
	}
	for path, field := range Fields {
		if field.Status == Ignored && field.Reason == "" {
			t.Errorf("options_.%s is ignored without a reason", path)
		}
	}
}

// Dynare keeps an option in options_ for later commands, so no command may ignore one that another acts on.
func TestOptionsThatStayInForceAreNeverIgnored(t *testing.T) {
	for path, field := range Fields {
		for _, c := range Commands {
			_, ignored := c.Options.Ignored.Of(field.Option)
			elsewhere := c.Name == "estimation" && path == "pruning" || c.Name == "identification" && path == "replic" ||
				c.Name == "osr" && path == "dynatol.f" // fields of their own
			if ignored && field.Status == Supported && !elsewhere {
				t.Errorf("%s ignores %s, which sets options_.%s", c.Name, field.Option, path)
			}
		}
	}
}
