// Package pagetest opens pages in Chromium, for tests.
package pagetest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"dsgo/internal/testenv"
)

// A Browser is one tab, which notes every console message, exception and request for anything but the page itself.
type Browser struct {
	t   *testing.T
	ctx context.Context

	mu         sync.Mutex
	address    string
	complaints []string
}

// Start starts Chromium for the length of a test. The test fails if Complaints are left at its end.
func Start(t *testing.T) *Browser {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.DisableGPU, chromedp.StartTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	b := &Browser{t: t}
	limited, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	allocator, stop := chromedp.NewExecAllocator(limited, options...)
	var closeTab context.CancelFunc
	b.ctx, closeTab = chromedp.NewContext(allocator, chromedp.WithListener(b.listen))
	t.Cleanup(func() {
		for _, complaint := range b.Complaints() {
			t.Error(complaint)
		}
		closeTab()
		stop()
		cancel()
	})
	return b
}

func (b *Browser) listen(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if to := e.Request.URL; to != b.address && !strings.HasPrefix(to, "data:") {
			b.complaints = append(b.complaints, "request: "+to)
		}
	case *runtime.EventConsoleAPICalled:
		b.complaints = append(b.complaints, "console: "+string(e.Type))
	case *runtime.EventExceptionThrown:
		b.complaints = append(b.complaints, "exception: "+e.ExceptionDetails.Text)
	case *log.EventEntryAdded:
		b.complaints = append(b.complaints, "log: "+e.Entry.Text)
	}
}

// Complaints returns what has been noted since the last call.
func (b *Browser) Complaints() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	noted := b.complaints
	b.complaints = nil
	return noted
}

// Do runs actions, and ends the test if one fails.
func (b *Browser) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

// Get runs an action for its result, and ends the test if it fails.
func Get[T any](b *Browser, action chromedp.Action[T]) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

// Open loads a file, given by its absolute path, in a window of a desktop's size.
func (b *Browser) Open(path string) {
	b.t.Helper()
	b.open(path, false)
}

// OpenWithoutScripts is Open for a reader who has turned scripts off.
func (b *Browser) OpenWithoutScripts(path string) {
	b.t.Helper()
	b.open(path, true)
}

func (b *Browser) open(path string, withoutScripts bool) {
	b.t.Helper()
	b.Do(chromedp.Func(func(ctx context.Context, tab *chromedp.Target) error {
		_, err := cdp.Call(ctx, tab, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: withoutScripts})
		return err
	}))
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	b.mu.Lock()
	b.address = address
	b.mu.Unlock()
	b.Do(chromedp.EmulateViewport(1440, 1000), chromedp.Navigate(address))
}

// Texts returns the text of each element that matches a CSS selector and is displayed.
func (b *Browser) Texts(selector string) []string {
	b.t.Helper()
	return Get(b, chromedp.Evaluate[[]string](fmt.Sprintf(
		`Array.from(document.querySelectorAll(%q)).filter(e => e.checkVisibility()).map(e => e.textContent)`, selector)))
}

// Screenshot saves the window as NAME.png in the folder that DSGO_SCREENSHOTS names, if it is set.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	if dir := os.Getenv("DSGO_SCREENSHOTS"); dir != "" {
		if err := os.WriteFile(filepath.Join(dir, name+".png"), Get(b, chromedp.CaptureScreenshot()), 0o666); err != nil {
			b.t.Fatal(err)
		}
	}
}
