package chart

import (
	"image/color"
	"sort"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dsgo/internal/files/text"
	"dsgo/internal/render/chart/canvas"
)

var (
	smallText   = lettering(canvas.SmallText, xfont.WeightNormal, Black)
	quietText   = lettering(canvas.SmallText, xfont.WeightNormal, quietGrey)
	panelTitle  = lettering(9, xfont.WeightBold, Black)
	figureTitle = lettering(13, xfont.WeightBold, Black)
	figureText  = lettering(9, xfont.WeightNormal, quietGrey)
	warningText = lettering(10, xfont.WeightBold, alarm)
)

func lettering(size vg.Length, weight xfont.Weight, c color.NRGBA) draw.TextStyle {
	return draw.TextStyle{Color: c, Font: font.Font{Size: size, Weight: weight}, YAlign: draw.YTop, Handler: canvas.Text{}}
}

func aligned(style draw.TextStyle, x draw.XAlignment, y draw.YAlignment) draw.TextStyle {
	style.XAlign, style.YAlign = x, y
	return style
}

// height is that of wrapped text, and zero for none.
func height(style draw.TextStyle, s string) vg.Length {
	if s == "" {
		return 0
	}
	return style.Height(s)
}

// wrap breaks s into at most so many lines of the given width, between words where it can, and ends what is cut with an ellipsis.
func wrap(style draw.TextStyle, s string, width vg.Length, lines int) string {
	const longest = 1000 // far more than fits
	if s = text.Line(text.Shorten(s, longest)); style.Width(s) <= width {
		return s
	}
	rest := []rune(s)
	var done []string
	for len(rest) > 0 {
		if style.Width(string(rest)) <= width {
			done = append(done, string(rest))
			break
		}
		if len(done) >= lines-1 {
			done = append(done, string(rest[:fitting(style, rest, width-style.Width("…"))])+"…")
			break
		}
		n := max(fitting(style, rest, width), 1)
		for space := min(n, len(rest)-1); space > 0; space-- {
			if rest[space] == ' ' {
				n = space
				break
			}
		}
		done = append(done, string(rest[:n]))
		if rest = rest[n:]; len(rest) > 0 && rest[0] == ' ' {
			rest = rest[1:]
		}
	}
	return strings.Join(done, "\n")
}

// fitting counts the leading letters that fit in width.
func fitting(style draw.TextStyle, letters []rune, width vg.Length) int {
	return sort.Search(len(letters), func(n int) bool { return style.Width(string(letters[:n+1])) > width })
}
