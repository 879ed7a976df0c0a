package data

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

func sourceFiles() files {
	days := "date,rate\n"
	for d := time.Date(2000, 1, 3, 0, 0, 0, 0, time.UTC); d.Month() < 8; d = d.AddDate(0, 0, 1) {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			days += fmt.Sprintf("%s,%d\n", d.Format(time.DateOnly), d.YearDay())
		}
	}
	return files{
		"q.csv":     lines("date,x,c|2000Q1,1,2|2000Q2,3,2|2000Q3,7,0|2000Q4,9,2|2001Q1,3,2|2001Q2,5,2|2001Q3,9,2|2001Q4,11,2"),
		"sub/m.csv": lines("date;Price index (2015=100)|2000-02;1,000|2000-03;2|2000-04;3|2000-05;4|2000-06;8"),
		"long.csv":  lines("geo,item,time,value|Česko,GDP,2000Q1,1|Česko,CPI,2000Q1,2|Chad,GDP,2000Q1,3"),
		"d.csv":     days,
		"rows.csv":  lines("x|1|4|9|16"),
		"years.csv": lines("year,a|2000,5|2001,6"),
		"later.csv": lines("date,z|2001Q4,22|2002Q1,33|2002Q2,|2002Q3,11"),
		"inner":     lines(`read "q.csv"|twice = 2*x`),
	}
}

func runRecipe(recipe string) (*Table, error) {
	folder := sourceFiles()
	folder["r"] = lines(recipe)
	return folder.open("r", Options{})
}

// recipes maps each to the table that it gives, worked out from the sourceFiles.
var recipes = map[string]string{
	`read "q.csv"|sample 2000Q1 to 2000Q2|y = -x^2 + 2*(c - 1)/4 - 2^-1`:     "date,y|2000Q1,-1|2000Q2,-9",
	`# about|read 'q.csv' % it|x = diff(x, 4);|l = lag(x,|  1) // two lines`: "date,x,l|2001Q1,2,|2001Q2,2,2|2001Q3,2,2|2001Q4,2,2",
	`read "q.csv"|d = diff(x)|m = demean(x)|sample 2000Q2 2000Q3`:            "date,d,m|2000Q2,2,-2|2000Q3,4,2",
	`read "q.csv"|sample 2000 to 2000|let m = mean(x)|y = x / m`:             "date,y|2000Q1,0.2|2000Q2,0.6|2000Q3,1.4|2000Q4,1.8",
	`read "q.csv"|y = deseason(x)`: "date,y|2000Q1,5|2000Q2,5|2000Q3,5|2000Q4,5|" +
		"2001Q1,7|2001Q2,7|2001Q3,7|2001Q4,7",
	`read "q.csv"|round 9|y = detrend(window(x, 2000Q1, 2000Q4))`:                    "date,y|2000Q1,0.2|2000Q2,-0.6|2000Q3,0.6|2000Q4,-0.2",
	`read "q.csv"|round 9|sample 2000Q3 to 2001Q2|y = detrend(x, 2001Q1)`:            "date,y|2000Q3,0|2000Q4,0|2001Q1,0|2001Q2,0",
	`read "q.csv"|sample 2000Q3 to 2001Q2|y = demean(x, 2001Q1)`:                     "date,y|2000Q3,-1|2000Q4,1|2001Q1,-1|2001Q2,1",
	`read "q.csv"|sample 2000Q1 to 2000Q3|y = x + 10*step(2000Q2) - pulse(2000Q2)`:   "date,y|2000Q1,1|2000Q2,12|2000Q3,17",
	`read "q.csv"|sample 2000Q4 to 2000Q4|round 6|y = log(c) + sqrt(abs(-x))`:        "date,y|2000Q4,3.693147",
	`read "q.csv"|y = yearly(x, "sum")`:                                              "date,y|2000,20|2001,28",
	`read "sub/m.csv" as p|a = quarterly(p)|b = quarterly(p, "last")`:                "date,a,b|2000Q2,5,8",
	`read "sub/m.csv" as p decimal=point|y = window(p, 2000-02, 2000M2)`:             "date,y|2000-02,1000",
	`read "d.csv"|a = quarterly(rate, "first")|b = quarterly(rate, "last")`:          "date,a,b|2000Q1,3,91|2000Q2,94,182",
	`read "d.csv"|sample 2000-02 to 2000-02|round 4|a = monthly(rate)`:               "date,a|2000-02,45.619",
	`read "long.csv" as e|read "q.csv" as q|y = e["cesko", "gdp"] + e["Chad"] + q.c`: "date,y|2000Q1,6",
	`read "rows.csv"|sample 2 to 3|y = diff(x) + pulse(3)`:                           "date,y|2,3|3,6",
	`read "inner"|sample 2000Q2 to 2000Q2|y = twice`:                                 "date,y|2000Q2,6",

	`read "q.csv"|sample 2000Q1 to 2000Q4|y = demean(blank(x, 2000Q2, 2000Q3))`: "date,y|2000Q1,-4|2000Q2,|2000Q3,|2000Q4,4",
	`read "q.csv"|y = blank(blank(x, 2000), 2001Q2)`:                            "date,y|2001Q1,3|2001Q2,|2001Q3,9|2001Q4,11",
	`read "q.csv"|read "later.csv"|sample 2001Q3 2002Q3|y = splice(x, z)`:       "date,y|2001Q3,9|2001Q4,11|2002Q1,16.5|2002Q2,|2002Q3,5.5",
	`read "q.csv"|read "later.csv"|sample 2001Q3 2002Q1|y = splice(z, x)`:       "date,y|2001Q3,18|2001Q4,22|2002Q1,33",
	`read "years.csv"|y = fourth_quarter(a)`:                                    "date,y|2000Q4,5|2001Q1,|2001Q2,|2001Q3,|2001Q4,6",
}

func TestRecipes(t *testing.T) {
	for recipe, want := range recipes {
		t.Run(recipe, func(t *testing.T) {
			table, err := runRecipe(recipe)
			wantTable(t, table, err, want)
		})
	}
}

func TestFitsCanEndBeforeTheSample(t *testing.T) {
	folder := sourceFiles()
	folder["r"] = lines(`read "q.csv"|read "years.csv"|sample 2000Q3 to 2001Q4|` +
		`m = demean(x)|b = demean(x, 2001Q3)|y = fourth_quarter(a - mean(a))`)
	until, _ := ParseDate("2001Q2")
	table, err := folder.open("r", Options{FitUntil: until})
	wantTable(t, table, err, "date,m,b,y|2000Q3,1,1,|2000Q4,3,3,0|2001Q1,-3,-3,|2001Q2,-1,-1,|2001Q3,3,,|2001Q4,5,,1")

	// The first quarters of 2000 and 2001 are 4 below the mean of those years.
	table, err = runRecipe(`read "q.csv"|read "later.csv"|y = window(deseason(splice(x, z), 2000, 2001), 2002Q1, 2002Q1)`)
	wantTable(t, table, err, "date,y|2002Q1,20.5")
}

func TestPartOfAQuarterIsMissingWithANote(t *testing.T) {
	table, err := runRecipe(`read "sub/m.csv" as p|read "d.csv"|a = quarterly(p)|b = quarterly(rate)`)
	must(t, err)
	wantNote(t, table, "a: covered only in part by the monthly data, and so missing: 2000Q1")
	wantNote(t, table, "b: covered only in part by the daily data, and so missing: 2000Q3")
}

func TestRecipeFaults(t *testing.T) {
	for recipe, parts := range map[string][]string{
		`read "q.csv"||y = log(c)`:                           {"r:3:", "2000Q3", "log(0)"},
		`read "q.csv"|y = x/c`:                               {"2000Q3", "7 / 0"},
		`read "q.csv"|y = xx`:                                {"r:2:", `"xx"`, "nearest names: x"},
		`read "q.csv"|y = x(-1)`:                             {"lag(x)"},
		`read "q.csv"|y = lg(x)`:                             {"unknown function", "log"},
		`read "q.csv"|y = diff(x, 1, 2)`:                     {"diff(x, 4)"},
		`read "q.csv"|y = (x|z = x`:                          {"r:2:", "bracket"},
		`read "q.csv"|y = x x`:                               {"end of the line"},
		`read "q.csv"|y = x|y = c`:                           {"r:3:", "twice"},
		`read "q.csv"|y = 2`:                                 {"let"},
		`read "q.csv"`:                                       {"no series"},
		`read "q.csv"|sample 1999Q1 to 2000Q4|y = x`:         {"only from 2000Q1 to 2001Q4"},
		`read "q.csv"|y = x + pulse(2000Q5)`:                 {"not a date"},
		`read "q.csv"|read "sub/m.csv" as p|y = x + p`:       {"r:3:", "quarterly(...)"},
		`read "q.csv"|read "sub/m.csv" as p|y = x|z = p`:     {"r:4:", "quarterly(...)"},
		`read "q.csv"|read "rows.csv"|y = x`:                 {"both q.csv and rows.csv"},
		`read "long.csv" as e|y = e["GDP"]`:                  {"2 series", "Chad"},
		`read "long.csv" as e|y = e`:                         {"3 series"},
		`read "d.csv"|y = diff(rate)`:                        {"monthly(...)"},
		`read "nothing.csv"`:                                 {"r:1: nothing.csv"},
		`read "q.csv" shet=1`:                                {"unknown option"},
		`read "r"`:                                           {"reads itself"},
		`read "q.csv"|y = ` + strings.Repeat("-", 200) + "x": {"nests"},
		strings.Repeat(`read "q.csv"|`, 300):                 {"200 files"},

		`read "q.csv"|y = blank(x, 2020Q1)`:                                  {"nothing to blank", "2000Q1 to 2001Q4"},
		`read "q.csv"|y = blank(x, 2001Q1, 2000Q1)`:                          {"before they start"},
		`read "q.csv"|read "later.csv"|y = splice(window(x, 2000, 2000), z)`: {"both series in 2000Q4"},
		`read "q.csv"|read "later.csv"|y = splice(-x, z)`:                    {"-11 and 22"},
		`read "q.csv"|y = fourth_quarter(x)`:                                 {"yearly"},
		`read "years.csv"|y = quarterly(a)`:                                  {"fourth_quarter(x)"},
	} {
		t.Run(recipe[:min(60, len(recipe))], func(t *testing.T) {
			_, err := runRecipe(recipe)
			wantError(t, err, parts...)
		})
	}
}

// The one-sided trend is the last point of the ordinary one, here solved directly: (W + lambda D'D) trend = W x.
func TestOneSidedFilterAgainstDirectSolution(t *testing.T) {
	const n, lambda, gap = 60, 1600.0, 17
	random := rand.New(rand.NewPCG(1, 2))
	x, source := make([]float64, n), "date,x\n"
	for i := range x {
		if i != gap {
			x[i] = 1400 + 0.7*float64(i) + random.NormFloat64()
			source += fmt.Sprintf("%dQ%d,%v\n", 2000+i/4, 1+i%4, x[i])
		}
	}
	table, err := files{"x.csv": source, "r": lines(`read "x.csv"|cycle = hp_cycle(x)`)}.open("r", Options{})
	must(t, err)
	cycle, _ := table.Column("cycle")
	for end := 3; end <= n; end++ {
		d := mat.NewDense(end-2, end, nil)
		for i := range end - 2 {
			copy(d.RawRowView(i)[i:], []float64{1, -2, 1})
		}
		var a mat.Dense
		a.Mul(d.T(), d)
		a.Scale(lambda, &a)
		for i := range end {
			if i != gap {
				a.Set(i, i, a.At(i, i)+1)
			}
		}
		var trend mat.VecDense
		must(t, trend.SolveVec(&a, mat.NewVecDense(end, x[:end])))
		got, want := cycle[end-1], x[end-1]-trend.AtVec(end-1)
		if end-1 == gap != math.IsNaN(got) || math.Abs(got-want) > 1e-7 {
			t.Errorf("period %d: got %v, want %v", end, got, want)
		}
	}
}
