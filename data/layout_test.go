package data

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const clean = "date,y,r|1999Q4,1234.5,-0.25|2000Q1,,3|2000Q2,1300,0.5"

// savedForms all hold the table called clean.
var savedForms = map[string]string{
	"clean":                clean,
	"byte-order mark":      "\ufeff" + clean,
	"CRLF":                 strings.ReplaceAll(clean, "|", "\r|"),
	"CR":                   strings.ReplaceAll(clean, "|", "\r"),
	"tabs":                 strings.ReplaceAll(clean, ",", "\t"),
	"aligned":              "date      y     r|1999Q4 1234.5 -0.25|2000Q1     NA     3|2000Q2   1300   0.5",
	"decimal commas":       "date;y;r|1999Q4;1234,5;-0,25|2000Q1;;3|2000Q2;1300;0,5",
	"quoted commas":        `date,y,r|1999Q4,"1234,5","-0,25"|2000Q1,,3|2000Q2,1300,"0,5"`,
	"thousands commas":     `date,y,r|1999Q4,"1,234.5",-0.25|2000Q1,,3|2000Q2,"1,300",0.5`,
	"thousands points":     "date;y;r|1999Q4;1.234,5;-0,25|2000Q1;;3|2000Q2;1.300;0,5",
	"thousands spaces":     "date;y;r|1999Q4;1\u00a0234,5;−0,25|2000Q1;;3|2000Q2;1 300;0,5",
	"thousands quotes":     "date;y;r|1999Q4;1'234.5;-0.25|2000Q1;;3|2000Q2;1'300;0.5",
	"accountants' signs":   "date,y,r|1999Q4,$1234.5,(0.25)|2000Q1,,3%|2000Q2,1.3D+03,+.5",
	"flags":                "date,y,r|1999Q4,1234.5 p,-0.25 bep|2000Q1,: c,3*|2000Q2,1300 (e),0.5p",
	"missing marks":        strings.Replace(clean, ",,", ",#N/A,", 1),
	"stray spaces":         " Date , y\u00a0,  \"r\" | 1999Q4 , 1234.5 , -0.25|2000Q1, , 3|2000Q2, 1300, 0.5",
	"Excel's sep line":     "sep=;|date;y;r;|1999Q4;1234.5;-0.25;|2000Q1;;3;|2000Q2;1300;0.5;",
	"newest first":         "date,y,r|2000Q2,1300,0.5|2000Q1,,3|1999Q4,1234.5,-0.25",
	"titles and footnotes": "Table 1, output, and rates|Updated,2024-05-06|2024-05-07||" + clean + "||Source: ours, 2024|2024-05-07",
	"empty rows":           "||date,y,r|,,|1999Q4,1234.5,-0.25||2000Q1,,3|  |2000Q2,1300,0.5|,,",
	"units":                "date,y,r|,bn,%|1999Q4,1234.5,-0.25|2000Q1,,3|2000Q2,1300,0.5",
	"codes under names":    "sasdate,y,r|factors,0,1|transform,5,2|12/1/1999,1234.5,-0.25|3/1/2000,,3|6/1/2000,1300,0.5",
	"descriptions": `"Variables ->",y,r||"Comments ->",Output,Rate|Class,Series,Series|1999Q4,1234.5,-0.25|2000Q1,NaN,3|` +
		`2000Q2,1300,0.5`,
	"total":               clean + "|Total,2534.5,3.25",
	"yearly totals":       "date,y,r|1999Q4,1234.5,-0.25|1999,5000,1|2000Q1,,3|2000Q2,1300,0.5",
	"dates last":          "y,r,when|1234.5,-0.25,1999Q4|,3,2000Q1|1300,0.5,2000Q2",
	"pandas index":        ",date,y,r|0,1999Q4,1234.5,-0.25|1,2000Q1,,3|2,2000Q2,1300,0.5",
	"R's row names":       `"y" "r"|"1999Q4" 1234.5 -0.25|"2000Q1" NA 3|"2000Q2" 1300 0.5`,
	"a column of remarks": "date,y,r,source|1999Q4,1234.5,-0.25,ours|2000Q1,,3,|2000Q2,1300,0.5,theirs",
	"year and quarter":    "year,quarter,y,r|1999,4,1234.5,-0.25|2000,1,,3|2000,2,1300,0.5",
	"year written once":   ",,y,r|1999,Q4,1234.5,-0.25|2000,Q1,,3|,Q2,1300,0.5",
	"three time columns":  "year,quarter,date,y,r|1999,4,1999-12-31,1234.5,-0.25|2000,1,2000-03-31,,3|2000,2,2000-06-30,1300,0.5",
	"wide":                "series,1999Q4,2000Q1,2000Q2|y,1234.5,:,1300|r,-0.25,3,0.5",
	"wide, newest first":  "unit,geo\\time\t2000Q2 \t2000Q1 \t1999Q4 |y\t1300 p\t: \t1234.5 |r\t0.5 \t3 e\t-0.25 ",
	"wide, flag columns": "Extracted,06/05/2024||TIME,1999-Q4,,2000-Q1,,2000-Q2,|GEO (Labels),,,,,,|y,1234.5,p,:,,1300,|" +
		"r,-0.25,,3,,0.5,e||Flags|p,provisional",
	"wide, codes":      "Country,Series,Code,1999Q4,2000Q1,2000Q2|Here,y,A.1,1234.5,..,1300|Here,r,A.2,-0.25,3,0.5",
	"wide, two tiers":  ",1999,2000,|,Q4,Q1,Q2|y,1234.5,,1300|r,-0.25,3,0.5",
	"long":             "name,date,amount|y,1999Q4,1234.5|y,2000Q2,1300|r,1999Q4,-0.25|r,2000Q1,3|r,2000Q2,0.5",
	"long, names last": "date,value,name|1999Q4,1234.5,y|1999Q4,-0.25,r|2000Q1,3,r|2000Q2,1300,y|2000Q2,0.5,r",
	"long, SDMX": "DATAFLOW,LAST UPDATE,FREQ,MEASURE,Measure,TIME_PERIOD,Time period,OBS_VALUE,OBS_STATUS,UNIT_MULT,DECIMALS|" +
		"X(1.0),05/03/26 11:00:00,Q,y,Output,2000-Q2,,1300,P,6,1|X(1.0),06/03/26 11:00:00,Q,y,Output,1999-Q4,,1234.5,A,6,1|" +
		"X(1.0),07/03/26 11:00:00,Q,r,Rate,1999-Q4,,-0.25,A,0,2|X(1.0),08/03/26 11:00:00,Q,r,Rate,2000-Q1,,3,E,0,2|" +
		"X(1.0),08/03/26 11:00:00,Q,r,Rate,2000-Q2,,0.5,A,0,2",
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, content := range savedForms {
		t.Run(name, func(t *testing.T) {
			table, err := read(lines(content), Options{})
			wantTable(t, table, err, clean)
		})
	}
}

func TestSpellingsOfDates(t *testing.T) {
	for want, spellings := range map[string][]string{
		"1999Q4|2000Q1|2000Q2": {
			"1999-Q4|2000-Q1|2000-Q2", "Q4 1999|Q1 2000|Q2 2000", "1999 q4|2000 q1|2000 q2", "4Q1999|1Q2000|2Q2000", "4Q99|1Q00|2Q00",
			"Q4/1999|Q1/2000|Q2/2000", "1999:4|2000:1|2000:2", "1999-IV|2000-I|2000-II",
			"4. čtvrtletí 1999|1. čtvrtletí 2000|2. čtvrtletí 2000",
			"1999-10-01|2000-01-01|2000-04-01", "31.12.1999|31.3.2000|30. 6. 2000", "12/31/1999|3/31/2000|6/30/2000",
			"01/10/1999|01/01/2000|01/04/2000",
			"10/01/1999|01/01/2000|04/01/2000", "31-Dec-99|31-Mar-00|30-Jun-00", "1999-11-15|2000-02-15|2000-05-15",
			"1999-12-31T23:00:00Z|2000-03-31 00:00:00+02:00|2000-06-30 12:00",
			"1999M12|2000M03|2000M06", "36525|36616|36707", "730394|730486|730577", "1999.75|2000|2000.25", "1999.4|2000.1|2000.2",
			"19994|20001|20002",
			"19991231|20000331|20000630", "1999Q4|2000-03-31|2000Q2*", "1999-4|2000-1|2000-2",
		},
		"1999-12|2000-01|2000-02": {
			"1999M12|2000M01|2000m2", "12/1999|01/2000|2/2000", "12.1999|01.2000|02.2000", "Dec 1999|Jan-00|February 2000",
			"1999Dec|2000 JAN|2000-Feb",
			"prosinec 1999|leden 2000|únor 2000", "199912|200001|200002", "1999.12|2000.01|2000.02", "1999.917|2000|2000.083",
			"1999-12-31|2000-01-31|2000-02-29",
			"1999-12-01|2000-01-03|2000-02-01",
		},
		"1999|2000|2001": {"1999|2000|2001*", "1999Y|2000Y|2001Y", "31.12.1999|31.12.2000|31.12.2001",
			"1999-01-01|2000-01-01|2001-01-01", "1999 [YR1999]|2000 [YR2000]|2001 [YR2001]"},
		"1999H2|2000H1|2000H2": {"1999-S2|2000-S1|2000-S2"},
		"2026-04-10|2026-04-13|2026-04-14": {"10 April 2026|13 Apr 2026|14th April 2026", "10/04/2026|13/04/2026|14/04/2026",
			"4/10/26|4/13/26|4/14/26", "46122|46125|46126"},
		"2026-03-30|2026-04-06|2026-04-13": {"2026-W14|2026-W15|2026-W16"},
		"1Q4|2Q1|2Q2":                      {"1Q4|2Q1|2Q2"},
	} {
		file := func(dates string) string {
			d := strings.Split(dates, "|")
			return fmt.Sprintf("date,x|%s,1.5|%s,2.5|%s,0.1", d[0], d[1], d[2])
		}
		for _, dates := range spellings {
			t.Run(dates, func(t *testing.T) {
				table, err := read(lines(file(dates)), Options{})
				wantTable(t, table, err, file(want))
			})
		}
	}
}

func TestOtherLayouts(t *testing.T) {
	for name, c := range map[string]struct{ content, want, note string }{
		"undated":                   {"x,c|1,2|3,4|NaN,5", "date,x,c|1,1,2|2,3,4|3,,5", ""},
		"undated, titled":           {"My data|Version,2||x,B1234,z|1.5,,|3,4,5|Source: ours", "date,x,B1234,z|1,1.5,,|2,3,4,5", ""},
		"undated, one column":       {"My data|x|NaN|1,5|2,25", "date,x|1,|2,1.5|3,2.25", ""},
		"undated, empty cells":      {"x,c|1,2||,|3,4", "date,x,c|1,1,2|2,,|3,3,4", "row 4"},
		"undated, dashes for units": {"x,c|-,-|1,2|3,4", "date,x,c|1,1,2|2,3,4", "only dashes"},
		"undated, numbered":         {"t,x|0,5|1,7|2,6", "date,x|1,5|2,7|3,6", ""},
		"undated, across":           {"x,1,2,4,8|c,3,4,5,7", "date,x,c|1,1,3|2,2,4|3,4,5|4,8,7", ""},
		"levels are not years":      {"gdp,c|1990,5|2004,6|2031,7", "date,gdp,c|1,1990,5|2,2004,6|3,2031,7", ""},
		"maturities are not years":  {"2Y,5Y,10Y|1.5,2,3|1,2,4", "date,2Y,5Y,10Y|1,1.5,2,3|2,1,2,4", ""},
		"no names":                  {"2000Q1,1.5|2000Q2,2.5", "date,series1|2000Q1,1.5|2000Q2,2.5", "no row of names"},
		"years with no heading":     {",x|1999,1|2000,2|2001,4", "date,x|1999,1|2000,2|2001,4", ""},
		"years across": {"Source,ours||Name,Code,1999,2000,2001,|Here,H,,2,4,|There,T,5,6,8,",
			"date,Here,There|1999,,5|2000,2,6|2001,4,8", ""},
		"skipped quarters": {"date,x|2000Q1,1|2000Q3,2|2001Q2,3", "date,x|2000Q1,1|2000Q2,|2000Q3,2|2000Q4,|2001Q1,|2001Q2,3",
			"2000Q2, 2000Q4 to 2001Q1"},
		"skipped last days": {"date,x|31.3.2000,1|30.9.2000,2|31.12.2000,3", "date,x|2000Q1,1|2000Q2,|2000Q3,2|2000Q4,3", "2000Q2"},
		"empty first rows":  {"date,x|2000Q1,|2000Q2,|2000Q3,2|2000Q4,", "date,x|2000Q1,|2000Q2,|2000Q3,2|2000Q4,", ""},
		"cut short":         {"date,x,c|2000Q1,1,2|2000Q2,3", "date,x,c|2000Q1,1,2|2000Q2,3,", "row 3"},
		"one day": {"Exported,2024-01-05|Rows,1||Date, USD, CZK, |13 April 2026, 1.1684, 24.378, ",
			"date,USD,CZK|2026-04-13,1.1684,24.378", ""},
		"tiers of names": {"Period,GDP,,CPI|,real,nominal,|2000Q1,1,2,3", `date,"GDP, real","GDP, nominal",CPI|2000Q1,1,2,3`,
			""},
		"panel": {"geo,year,x,c|CZ,2000,1,2|CZ,2001,3,4|SK,2000,5,6|SK,2001,7,8",
			`date,"CZ, x","CZ, c","SK, x","SK, c"|2000,1,2,5,6|2001,3,4,7,8`, ""},
		"series that never meet": {"geo,TIME_PERIOD,OBS_VALUE|DD,1989,1|DD,1990,2|DE,1991,3", "date,DD,DE|1989,1,|1990,2,|1991,,3", ""},
		"years against quarters": {"Year,Qtr1,Qtr2,Qtr3,Qtr4,Annual|1999,1,2,3,4,10|2000,5,6,7,,",
			"date,value|1999Q1,1|1999Q2,2|1999Q3,3|1999Q4,4|2000Q1,5|2000Q2,6|2000Q3,7|2000Q4,", "one quarterly series"},
		"formulas stay text": {"date,=1+1,'-x|2000Q1,1,2", "date,'=1+1,'-x|2000Q1,1,2", ""},
	} {
		t.Run(name, func(t *testing.T) {
			table, err := read(lines(c.content), Options{})
			wantTable(t, table, err, c.want)
			wantNote(t, table, c.note)
		})
	}
}

func TestEncodings(t *testing.T) {
	for name, c := range map[string]struct {
		as      encoding.Encoding
		heading string
	}{
		"UTF-16":          {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Měsíční průměr"},
		"unmarked UTF-16": {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "Měsíční průměr"},
		"Czech":           {charmap.Windows1250, "Měsíční průměr"},
		"Polish":          {charmap.Windows1250, "Wartość bieżąca"},
		"French":          {charmap.Windows1252, "Dépenses à prix réels (très)"},
		"Spanish":         {charmap.Windows1252, "España"},
	} {
		t.Run(name, func(t *testing.T) {
			want := "date," + c.heading + "|2000Q1,1"
			content, err := c.as.NewEncoder().String(lines(want))
			if err != nil {
				t.Fatal(err)
			}
			table, err := read(content, Options{})
			wantTable(t, table, err, want)
		})
	}
}

func TestDoubtNamesTheFlagThatSettlesIt(t *testing.T) {
	for _, c := range []struct {
		content, flag string
		options       Options
		want          string
	}{
		{"date\tx|2000Q1\t1,234", "--decimal", Options{Decimal: "point"}, "date,x|2000Q1,1234"},
		{`date,x|2000Q1,"1,234"`, "--decimal", Options{Decimal: "comma"}, "date,x|2000Q1,1.234"},
		{"date;x|2000Q1;1.234", "--decimal", Options{Decimal: "comma"}, "date,x|2000Q1,1234"},
		{"date,x|03/04/2000,1|04/04/2000,2", "--date-order", Options{DateOrder: "dmy"}, "date,x|2000-04-03,1|2000-04-04,2"},
		{"date,x|01/02/2000,1|01/03/2000,2", "--date-order", Options{DateOrder: "dmy"}, "date,x|2000-02,1|2000-03,2"},
		{"date,x|2000Q1,1|2000Q2,2|2000M05,3", "--frequency", Options{Frequency: "monthly"}, "date,x|2000-05,3"},
		{"date,x,x|2000Q1,1,2", "--range", Options{Range: "A1:B"}, "date,x|2000Q1,1"},
	} {
		t.Run(c.content, func(t *testing.T) {
			_, err := read(lines(c.content), Options{})
			wantError(t, err, c.flag)
			table, err := read(lines(c.content), c.options)
			wantTable(t, table, err, c.want)
		})
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for content, parts := range map[string][]string{
		"date,x,c,x|2000Q1,1,2,3": {"column 2 and column 4", `"x"`},
		"x,x|1,2":                 {"column 1 and column 2"},
		"date,x,c|2000Q1,1,2||2000Q2,3,1.2.3|2000Q3,1,1":   {"f:4:", "row 4, column 3", `"1.2.3" in "c"`},
		"date,x|2000Q1,oops|2000Q2,1|2000Q3,1":             {"row 2, column 2", `"oops"`},
		"x,c|oops,1|1,2|3,4":                               {"row 2, column 1", `"oops"`},
		"x|1|2|3o":                                         {"row 4", `"3o"`},
		"x,c|1,2|3,4|oops,oops|5,6":                        {"row 4", `"oops"`},
		"date,x,c|2000Q1,5 bn,1|2000Q2,6 bn,2":             {"row 2", `"5 bn"`},
		"date,x|2000Q1,1|2000Q2,Inf":                       {"row 3", `"Inf"`},
		"date,x|2000Q1,1|2000Q2,#DIV/0!":                   {"row 3", "#DIV/0!"},
		"date;x|2000Q1;1.5|2000Q2;2.5|2000Q3;1,25":         {"row 4", "decimal mark"},
		"date,x|2000Q1,1|2000Q2,2|2000Q1,3":                {"row 4", "2000Q1 is repeated", "row 2"},
		"date,x,by|2000Q1,1,a|2000Q2,2,b|2000Q1,3,c":       {"2000Q1 is repeated"},
		"date,x|2000-03-31,1|2000-06-30,2|2000-06-30,3":    {"2000Q2 is repeated"},
		"date,x|2000Q1,1|2000Q5,2|2000Q3,3":                {"row 3", `"2000Q5" is not a date`},
		"date,x|2000Q0,1|2000Q2,2|2000Q3,3":                {"row 2", `"2000Q0" is not a date`},
		"date,x|2000Q1,1|2000Q2,2|200Q33,3":                {"row 4", "not a date"},
		"date,x|2000Q1,1|,2|2000Q3,3":                      {"row 3", "no date"},
		"date,x|2000-01-31,1|2000-02-31,2|2000-03-31,3":    {"row 3", "not a date"},
		"date,x|spring,1|summer,2":                         {`"spring" is not a date`},
		"date,x|2000Q1,1.5|2000Q2,2,5":                     {"row 3, column 3", "in quotes"},
		`date,x|2000Q1,"1|2000Q2,2|2000Q3,3`:               {"f:2:", "quotation mark"},
		"date,x":                                           {"no numbers"},
		"<!DOCTYPE html>|<p>404":                           {"web page"},
		"\x00\x01\x02\x03\x04\x05\x06\x07 not data at all": {"known format"},
	} {
		t.Run(content, func(t *testing.T) {
			_, err := read(lines(content), Options{})
			wantError(t, err, parts...)
		})
	}
}

func TestFaultsInUnwantedSeriesDoNoHarm(t *testing.T) {
	content := lines("date,x,c,c,z|2000Q1,1,2,3,4|2000Q2,5,6,7,oops")
	table, err := read(content, Options{Series: []string{"X"}})
	if err != nil {
		t.Fatal(err)
	}
	if x, err := table.Column("X"); err != nil || x[0] != 1 || x[1] != 5 {
		t.Errorf("got %v, %v", x, err)
	}
	_, err = read(content, Options{Series: []string{"x", "z"}})
	wantError(t, err, `"oops"`)
}
