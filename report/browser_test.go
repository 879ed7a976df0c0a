package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dsgo/internal/render/page/pagetest"
)

func TestPageInChromium(t *testing.T) {
	b := pagetest.Start(t)
	path := filepath.Join(written(t, madeUp(9, 3, 20, 200), Options{Format: "svg"}), "report.html")
	b.OpenWithoutScripts(path)
	if plots, menus := b.Texts("figure > svg"), b.Texts("select"); len(plots) != 2+16 || len(menus) > 0 {
		t.Errorf("without scripts there are %d plots and %d menus", len(plots), len(menus))
	}
	b.Open(path)
	b.Screenshot("desktop")

	const responses = "#section-3 "
	wantCaptions := func(n int, part string) {
		t.Helper()
		shown := b.Texts(responses + "figure:has(> svg) figcaption")
		if len(shown) != n || slices.ContainsFunc(shown, func(s string) bool { return !strings.Contains(s, part) }) {
			t.Fatalf("want %d plots of %q, got %q", n, part, shown)
		}
	}
	press := func(picker int, key string) {
		t.Helper()
		b.Do(chromedp.Focus(chromedp.CSS(fmt.Sprintf("%slabel:nth-of-type(%d) select", responses, picker))), chromedp.KeyEvent(key))
	}
	if got := b.Texts(".answer:has(figure > svg) h2"); len(got) != 2 || len(b.Texts("#section-1 table")) > 0 {
		t.Errorf("the page opens with pictures for %q, or with its table unfolded", got)
	}
	b.Do(chromedp.Focus(chromedp.CSS("#section-1 summary")), chromedp.KeyEvent(kb.Enter))
	b.Do(chromedp.Click(chromedp.CSS("nav li:nth-child(2) a")))
	if tables, plots := b.Texts("#section-1 table"), b.Texts("#section-2 figure"); len(tables) != 1 || len(plots) != 9 {
		t.Errorf("a key unfolds %d tables, and a link %d plots", len(tables), len(plots))
	}
	b.Do(chromedp.WaitNotPresent(chromedp.CSS(".packed")))
	b.Do(chromedp.Click(chromedp.CSS("nav li:nth-child(3) a")))
	if top := pagetest.Get(b, chromedp.Evaluate[float64](`document.querySelector("#section-3").getBoundingClientRect().top`)); top < -1 ||
		top > 100 {
		t.Errorf("the table of contents leaves the section %g pixels from the top", top)
	}
	wantCaptions(16, "after Shock number 0")
	press(1, kb.End)
	wantCaptions(16, "after Shock number 2")

	// The first variable responds to this shock with 3 * 0.9^t, within 0.3.
	const picture = responses + "figure:not([hidden]) > svg"
	wantValues := func(want string) {
		t.Helper()
		if got := b.Texts(".readout"); !slices.Equal(got, []string{want}) {
			t.Errorf("the values are %q, want %q", got, want)
		}
	}
	b.Do(chromedp.Focus(chromedp.CSS(picture)), chromedp.KeyEvent(kb.Home), chromedp.KeyEvent(kb.ArrowRight))
	wantValues("Quarter (1 = impact): 2\nPosterior median: 2.7\n90% interval: 2.4 to 3")
	tick := pagetest.Get(b, chromedp.Evaluate[[]float64](fmt.Sprintf(`(box => [box.x + box.width / 2, box.y - 30])(
		Array.from(document.querySelector(%q).children).find(e => e.textContent === "10").getBoundingClientRect())`, picture)))
	b.Do(chromedp.MouseClickXY(tick[0], tick[1]))
	wantValues("Quarter (1 = impact): 10\nPosterior median: 1.162\n90% interval: 0.862 to 1.462")

	press(2, kb.ArrowDown)
	wantCaptions(20, "after Shock number 2")
	press(2, kb.End)
	wantCaptions(1, "v19 after Shock number 2")
	press(1, kb.Home)
	wantCaptions(3, "v19 after")
	b.Screenshot("picked")

	if pdf := pagetest.Get(b, chromedp.PrintToPDF()); !strings.HasPrefix(string(pdf), "%PDF") {
		t.Error("the page does not print")
	}
	for _, width := range []int64{1440, 768, 400, 360} {
		b.Do(chromedp.EmulateViewport(width, 800))
		if over := pagetest.Get(b, chromedp.Evaluate[int](`document.documentElement.scrollWidth - innerWidth`)); over > 0 {
			t.Errorf("the page is %d pixels too wide for a window of %d", over, width)
		}
	}
	b.Screenshot("phone")

	b.Open(filepath.Join(written(t, unfinished(hostile()), Options{Format: "svg"}), "report.html"))
	if got := b.Texts("h1"); !slices.Equal(got, []string{"Estimation of " + markup}) {
		t.Errorf("the title is %q", got)
	}
	if got := pagetest.Get(b, chromedp.Evaluate[int](`document.querySelectorAll("script, img").length`)); got != 1 {
		t.Errorf("%d scripts and images, want our one script", got)
	}
	if plots, flags := b.Texts("figure"), b.Texts("figure mark"); len(plots) == 0 || len(flags) != len(plots) {
		t.Errorf("%d of %d plots are flagged as not converged", len(flags), len(plots))
	}
}
