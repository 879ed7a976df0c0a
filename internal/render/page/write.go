package page

import (
	"bufio"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"io"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"dsgo/internal/render/chart"
)

var (
	//go:embed page.css
	style markup
	//go:embed page.js
	script markup
)

// Write writes the page, and draws its plots on so many threads (0 for all processors).
func (p Page) Write(ctx context.Context, out io.Writer, threads int) error {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	buffered := bufio.NewWriterSize(out, 1<<16)
	w := &writer{out: buffered, ctx: ctx, threads: threads, flag: p.Flag}
	sections := slices.DeleteFunc(slices.Clone(p.Sections), func(s Section) bool { return len(s.Blocks) == 0 })
	p.writeHead(w)
	w.put("<body>\n")
	if err := p.writeFront(w, sections); err != nil {
		return err
	}
	w.put(`<nav aria-label="Contents"><div><b>Contents</b><ol>`)
	for i, s := range sections {
		w.put(`<li><a href="#section-%s">%s</a></li>`, strconv.Itoa(i+1), s.Title)
	}
	w.put("</ol></div></nav>\n<main>\n")
	for i, s := range sections {
		number := strconv.Itoa(i + 1)
		w.put(`<section id="section-%s"><details %s><summary><h2>%s. %s</h2>`, number, when(!s.Folded, "open"), number, s.Title)
		w.putIf(`<span class="guide">%s</span>`, s.Guide)
		w.put(`</summary>`)
		for _, block := range s.Blocks {
			if err := block.write(w); err != nil {
				return err
			}
		}
		w.put("</details></section>\n")
	}
	w.put(`</main><footer class="quiet">%s</footer>`, p.Footer)
	w.put("\n<script>" + script + "</script>\n</body>\n</html>\n")
	return buffered.Flush()
}

func (p Page) writeHead(w *writer) {
	// Under this policy the browser itself refuses any request, and any script but ours.
	// Browsers hash it with Unix line ends, whatever a checkout on Windows has made of them.
	sum := sha256.Sum256([]byte(strings.ReplaceAll(string(script), "\r\n", "\n")))
	w.put(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-%s'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>%s`, base64.StdEncoding.EncodeToString(sum[:]), p.Title)
	w.putIf(` (%s)`, p.Flag)
	w.put("</title>\n<style>" + style + chart.PageStyle + "</style>\n")
	w.put("<noscript><style>.pickers label { display: none; }</style></noscript>\n</head>\n")
}
