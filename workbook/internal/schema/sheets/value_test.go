package sheets

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// column makes a case of a header and the cells under it, parted by |.
func column(header, cells, want string, issues ...string) tableCase {
	sheet := "ID|Name|" + header
	for i, cell := range strings.Split(cells, "|") {
		sheet += fmt.Sprintf("\nL%d|x|%s", i, cell)
	}
	return expect(header+" "+cells, sheet, want, issues...)
}

func TestAmounts(t *testing.T) {
	runTableCases(t, []*schema.Column{ead},
		column("EAD", "'1250.5|$1,250.50|1\u00a0250.5|1'250.5|EUR\u202f1250.5|１２５０．５|1.2505E+03", strings.Repeat("1250.5; ", 6)+"1250.5", "warning C6 another currency"),
		column("EAD", "1.250,50 €|'1.250|1,250", "1250.5; 1250; 1.25"),
		column("EAD", "1.250.000|'12.500", "1250000; 12500"),
		column("EAD", "12,34,567|1,250", "1234567; 1250"),
		column("EAD", "1,250", "1250", "warning C2 read as 1250"),
		column("EAD", "'1.250", "_", "error C2 may mean 1.25 or 1250"),
		column("EAD", "'1.5|1,5|1,250", "1.5; 1.5; _", "error C4 may mean"),
		column("EAD", "(5)|5-|12,34,5|about 5|5%|NaN|1e400", "_; _; _; _; _; _; _",
			"error C2 0 or more", "error C3 0 or more", "error C4 must be", "error C5 must be", "error C6 must be", "error C7 must be", "error C8 must be"),
		column("EAD", "#N/A|=A1|2026-01-01", "_; _; _", "error C2 holds the error #N/A", "error C3 no saved value", "error C4 must be an amount"),
		column("EAD (000)", "1250000@#,##0,|7", "1250000; 7000"),
		column("EAD (m)", `1250000@0.0,,"m"|1250@#,##0,`, "1250000; 1250000"),
	)
	runTableCases(t, []*schema.Column{turnover}, column("Turnover (m)", "25000000@0.0,,|25", "25; 25"))
}

func TestRates(t *testing.T) {
	runTableCases(t, []*schema.Column{pd},
		column("PD", `0.011|1.1%|'1.1%|1,1 %|110bp|110 bps|1.1@0.0"%"|110@0" bp"`, strings.Repeat("0.011; ", 7)+"0.011"),
		column("PD (%)", "1.1|1.1%|110bp|'1.100", "0.011; 0.011; 0.011; 0.011"),
		column("PD", "1.2", "_", "error C2 If you mean 1.2%"),
		column("PD", "n/a|-|0", "_; _; 0", "note C2 read as a blank"),
	)
}

func TestTimesAndDates(t *testing.T) {
	runTableCases(t, []*schema.Column{maturity},
		column("Maturity", `2.5|2,5|30M|2y6m|2.5 years|30@0" months"`, strings.Repeat("30M; ", 5)+"30M"),
		column("Maturity (months)", "18|5Y", "18M; 5Y"),
		column("Maturity", "2030", "2030-12-31", "note C2 calendar year"),
		column("Maturity", "47654", "2030-06-20", "warning C2 serial number"),
		column("Maturity", "2.5@yyyy-mm-dd|360", "_; _", "error C2 implausibly far off", "error C3 write months as 18M"),
	)
	const day = "2030-06-20"
	spellings := "2030-06-20|'2030-06-20|2030/6/20|20300620|20 Jun 2030|20-JUN-30|June 20th, 2030|Thu, 20 Jun 2030|20JUN2030|20. Juni 2030|20 juin 2030|2030-06-20T14:00:00Z|20.06.2030 0:00"
	runTableCases(t, []*schema.Column{start},
		column("Start", spellings, strings.Repeat(day+"; ", strings.Count(spellings, "|"))+day),
		column("Start", "01/02/2030|20/06/2030", "2030-02-01; "+day),
		column("Start", "01/02/2030|6/20/2030", "2030-01-02; "+day),
		column("Start", "01/02/2030|03/03/2030", "_; 2030-03-03", "error C2 1 February 2030 or 2 January 2030"),
		column("Start", "20/06/2030|06/20/2030", "_; _", "error C2 other way round", "error C3 other way round"),
		column("Start", "2030-01-02|20/06/2030", "2030-01-02; "+day, "warning C3 swapped on import"),
		column("Start", "31/02/2030|20 jui 2030|5Y", "_; _; _", "error C2 no such day", "error C3 no such day", "error C4 must be a date"),
	)
}

func TestTextsAndFlags(t *testing.T) {
	runTableCases(t, []*schema.Column{obligor},
		column("Obligor", "007|7@000|12345678901|\u00a0Acme\u200b|Mu\u0308ller|n/a|NA", "007; 007; 12345678901; Acme; Müller; _; _"),
		expect("key before name", "ID|Customer|Customer ID\nL1|Acme|K1", "K1"))
	runTableCases(t, []*schema.Column{watched}, column("Watched", "Yes|y|TRUE|1|ja|No.|0|falsch|maybe", "1; 1; 1; 1; 1; 0; 0; 0; _", "error C10 yes or no"))
}

func TestSettingsDecideWhatTheCellsDoNot(t *testing.T) {
	for _, c := range [][3]string{
		{"ID;PD;EAD\nL1;0,01;1.250", "", "1250 _"},
		{"ID;PD;EAD\nL1;0.01;1.250", "", "1.25 _"},
		{"ID;PD;EAD\nL1;0.01;1.250\nL2;0.01;1.250.000", "", "1250 _; 1250000 _"},
		{"ID,EAD\nL1,1.250", "Decimal mark=comma", "1250 _"},
		{"ID;EAD\nL1;1,250", "Decimal mark=,", "1.25 _"},
		{"ID,EAD,Start\nL1,1,01/02/2030", "Date order=month first", "1 2030-01-02"},
	} {
		in := readCSV(t, c[0], parse.Trimmed([]string{c[1]})...)
		if got := values(in.Table(loans), ead, start); got != c[2] {
			t.Errorf("%q with %q: got %s, want %s", c[0], c[1], got, c[2])
		}
		wantIssues(t, in)
	}
}

func TestAmountsReadBackInAnyConvention(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		marks := rapid.SampledFrom([][2]string{{",", "."}, {".", ","}, {" ", ","}, {"\u00a0", ","}, {"'", "."}, {"", ","}}).Draw(rt, "marks")
		text := "ID;PD;EAD\n"
		var want []string
		for i, mills := range rapid.SliceOfN(rapid.Int64Range(0, 1e13), 1, 4).Draw(rt, "amounts") {
			whole := strconv.FormatInt(mills/1000, 10)
			fraction := strings.TrimRight(fmt.Sprintf("%03d", mills%1000), "0")
			want = append(want, strings.TrimSuffix(whole+"."+fraction, "."))
			for at := len(whole) - 3; at > 0; at -= 3 {
				whole = whole[:at] + marks[0] + whole[at:]
			}
			text += fmt.Sprintf("L%d;0%s01;%s\n", i, marks[1], strings.TrimSuffix(whole+marks[1]+fraction, marks[1]))
		}
		if got := values(readCSV(t, text).Table(loans), ead); got != strings.Join(want, "; ") {
			rt.Fatalf("got %s from\n%s", got, text)
		}
	})
}

// FuzzCell holds every kind of column to a value in range, or an error.
func FuzzCell(f *testing.F) {
	for _, seed := range []string{"€ 1.250,50", "(12)", "120bp", "20-Jun-30", "June 20th, 2030", "1Y6M", "99%, 99,9%", "1e-5", "2030"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parse.ReadHeading(text)
		for _, c := range append([]*schema.Column{pd, ead, maturity, start, watched, name}, format.Settings...) {
			r := parse.Reader{Column: c, Log: new(issue.Log)}
			cell := xlsx.Cell{Kind: xlsx.Text, Text: text}
			r.Observe(cell)
			v := r.Read(cell)
			if (v.Form == parse.Invalid) != (r.Log.Errors() > 0) || v.Form == parse.Plain && !c.List && (!c.Range.Contains(v.Number) || !(v.Number <= parse.Largest)) {
				t.Errorf("%s: %+v after %d errors", c.Name, v, r.Log.Errors())
			}
		}
	})
}

// FuzzSheet reads any text as each kind of sheet. A sheet is in error just when the log says so.
func FuzzSheet(f *testing.F) {
	for _, seed := range []string{
		"Book (EUR m)\n,Risk (%)\nID,PD,EAD,,Rating,PD\n,%,k\nL1,1,5,,A,1\nTotal,,5\n\nRating,EAD\nA,5", "Name,Spread (bp)\n,1Y,5Y\nA,1,2",
		"From,A,B,Total\nA,1,0,1\nB,-,1", "Setting,Value,Unit\nLevels,99%,99.9%\nColumn names,a = EAD\nHorizon: 2",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range []string{loans.Name, quotes.Name, square.Name, schema.SettingsSheet.Name, "Sheet1"} {
			g, err := xlsx.ReadCSV(name, []byte(text))
			if err != nil {
				return
			}
			in := readSources(t, []Source{{Name: name, Read: func(int) (*xlsx.Grid, error) { return g, nil }}})
			for sheet, s := range in.sheets {
				if ok := s.table != nil && s.table.OK() || s.matrix != nil && s.matrix.OK(); ok != (in.Log.Errors() == 0) {
					t.Errorf("%s: OK is %v, with the issues %v", sheet.Name, ok, in.Log.Issues())
				}
			}
		}
	})
}
