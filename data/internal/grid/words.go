package grid

import (
	"regexp"
	"strings"
	"unicode"

	"dsgo/internal/text"
)

// Headings, as word gives them, that tell what a column is for.
var (
	timeHeading = regexp.MustCompile(`^(.*date|dates|(date)?time(stamp)?|(time|ref|reference)?periods?|years?|quarters?|months?|yq|year(q|qtr|quarter|month)|qtr|` +
		`datum|obdobi|rok|ctvrtleti|mesic|cas|jahr|zeit|quartal|monat|periode|annee|trimestre|mois|fecha|periodo)$`)
	indexHeading     = regexp.MustCompile(`^(|t|obs|observation|index|row|day|unnamed|indexlevel|variables)$`)
	partHeading      = regexp.MustCompile(`^(|q|qtr|quarter|quartal|ctvrtleti|trimestre|period|obdobi|m|month|mesic|monat|mois)$`)
	monthHeading     = regexp.MustCompile(`^(m|month|mesic|monat|mois)$`)
	editionHeading   = regexp.MustCompile(`update|release|vintage|realtime|modified|extract|download`)
	valueHeading     = regexp.MustCompile(`^((obs|observation)?value|(obsvalue)?observationvalue|hodnota|wert|valeur|valor)$`)
	attributeHeading = regexp.MustCompile(`flag|status|footnote|comment|remark|poznamk|^notes?$|^obs(conf|com|prebreak)`)
)

// word reduces a heading to its letters, in lower case and without accents.
func (c Cell) word() string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return r
		}
		return -1
	}, text.Fold(text.Shorten(c.text, 80)))
}

func (c Cell) is(heading *regexp.Regexp) bool { return heading.MatchString(c.word()) }

// namesTime reports whether a heading says that its column holds dates.
func (c Cell) namesTime() bool {
	return c.kind == label && c.is(timeHeading) && !c.is(editionHeading) && len(c.text) <= 24
}

// looksLikeData reports whether text was probably meant as a date or a number, not as a title or a footnote.
func (c Cell) looksLikeData() bool {
	letters, numerals := 0, 0
	for _, r := range c.text {
		if unicode.IsLetter(r) {
			letters++
		} else if unicode.IsDigit(r) {
			numerals++
		}
	}
	return numerals > letters && !c.is(timeHeading)
}
