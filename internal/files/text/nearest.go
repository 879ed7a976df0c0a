package text

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Nearest returns up to three candidates that name may be a slip for, the likeliest first.
func Nearest(name string, candidates []string) []string {
	const longest = 64 // bounds the quadratic cost of comparing
	type match struct {
		name     string
		distance int
	}
	folded := Fold(name)
	want := []rune(folded)
	allowed := 1 + len(want)/4
	var matches []match
	for _, candidate := range candidates {
		other := Fold(candidate)
		have := []rune(other)
		d := allowed + 1
		if len(want) <= longest && max(len(have)-len(want), len(want)-len(have)) <= allowed {
			d = distance(want, have)
		}
		contained := min(len(want), len(have)) >= 3 && (strings.Contains(other, folded) || strings.Contains(folded, other))
		if contained || d <= allowed && d < max(len(want), len(have)) {
			matches = append(matches, match{candidate, d})
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return a.distance - b.distance })
	var names []string
	for _, m := range matches[:min(3, len(matches))] {
		names = append(names, m.name)
	}
	return names
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, last, row = last, row, before
		row[0] = i + 1
		for j := range b {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Fold lowers the case and drops accents, for comparing words.
func Fold(s string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(s))
}
