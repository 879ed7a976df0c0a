package calendar

import "strings"

// A word is a part of a written date. Its kind is a letter of a spelling's shape.
type word struct {
	kind  byte
	value int
}

const filler = ' '

// words holds, without accents, English, Czech, German, French, Spanish and Italian.
var words = func() map[string]word {
	all := map[string]word{}
	add := func(list string, w word) {
		for _, name := range strings.Fields(list) {
			all[name] = w
		}
	}
	for i, names := range []string{
		"jan january leden ledna januar janvier janv enero ene gennaio gen",
		"feb february unor unora februar fevrier fevr febrero febbraio",
		"mar march brezen brezna marz mrz mars marzo",
		"apr april duben dubna avril avr abril abr aprile",
		"may kveten kvetna mai mayo maggio mag",
		"jun june cerven cervna juni juin junio giugno giu",
		"jul july cervenec cervence juli juillet juil julio luglio lug",
		"aug august srpen srpna aout agosto ago",
		"sep sept september zari septembre septiembre settembre set",
		"oct october rijen rijna oktober okt octobre octubre ottobre ott",
		"nov november listopad listopadu novembre noviembre",
		"dec december prosinec prosince dezember dez decembre diciembre dicembre dic",
	} {
		add(names, word{'M', i + 1})
	}
	for i, numeral := range strings.Fields("i ii iii iv v vi vii viii ix x xi xii") {
		add(numeral, word{'n', i + 1})
	}
	add("q qtr quarter quartal t trim trimestre k kw kv ctvrtleti ctvrt ctv", word{kind: 'q'})
	add("h s half pololeti halbjahr semestre", word{kind: 'h'})
	add("m month", word{kind: 'm'})
	add("w week", word{kind: 'w'})
	add("y a yr", word{kind: 'y'})
	add("st nd rd th of de mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday", word{kind: filler})
	return all
}()
