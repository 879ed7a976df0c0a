package pagetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Tests of pages pass on silence, so the browser must be known to speak.
func TestBrowserNoticesErrorsAndRequests(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bad.html")
	if err := os.WriteFile(path, []byte(`<img src="missing.png"><script>console.error("x"); missing()</script>`), 0o666); err != nil {
		t.Fatal(err)
	}
	b := Start(t)
	b.Open(path)
	b.Texts("body")
	noted := strings.Join(b.Complaints(), "\n")
	for _, want := range []string{"request: file:", "console: error", "exception:", "log:"} {
		if !strings.Contains(noted, want) {
			t.Errorf("no %q in %q", want, noted)
		}
	}
}
