package sheets

import (
	"strings"
	"testing"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

func TestFindingTheHeader(t *testing.T) {
	const rows, want = "\nL1|0.01|100\nL2|0.02|250", "L1 0.01 100; L2 0.02 250"
	runTableCases(t, []*schema.Column{id, pd, ead},
		expect("plain", "ID|PD|EAD"+rows, want),
		expect("at C5 under titles", "Loan book\nRating|all\nAs of|2026-06-30\n\n||ID|PD|EAD\n||L1|0.01|100\n\n||L2|0.02|250", want),
		expect("other spellings", "loan_id|Probability of Default| EXPOSURE "+rows, want, `note A1 "loan_id" as ID`),
		expect("title just above", "Customer\nID|PD|EAD"+rows, want),
		expect("group that would rename the ID", "A1:B1\nObligor||Risk\nID|Name|PD|EAD\nL1|a|0.01|100\nL2|b|0.02|250", want),
		expect("merged down and across", "A1:A2 B1:C1\nID|Risk\n|PD|EAD"+rows, want),
		expect("name split over two rows", "Loan|Probability of|\nID|default|Exposure"+rows, want),
		expect("row of units", "ID|PD|EAD\n|%|EUR k\nL1|1|0.1\nL2|2|0.25", want),
		expect("row of units and types", "ID|PD|EAD\ntext|(%)|€\nL1|1|100\nL2|2|250", want),
		expect("groups, names and units", "B1:C1\n|Risk\nID|PD|EAD\n|bp|'000\nL1|100|0.1\nL2|200|0.25", want),
		expect("units above", "|%|k\nID|PD|EAD\nL1|1|0.1\nL2|2|0.25", want),
		expect("group unit, not merged", "Loan|Risk (%)||Size\nID|LGD|PD|EAD\nL1|45|1|100\nL2|45|2|250", want, `note A2 "PD" in per cent`),
		expect("a unit alone stays in its column", "|%\nID|LGD|PD|EAD\nL1|45|0.01|100\nL2|45|0.02|250", want, "warning B1 under PD are read as they stand"),
		expect("unit in a title", "Amounts in EUR thousands\n\nID|PD|EAD"+rows, want, "warning A1 under EAD are read as they stand"),
		expect("share beside the amount", "ID|PD|EAD|EAD %\nL1|0.01|100|29%\nL2|0.02|250|71%", want, `note D1 "EAD %"`),
		expect("own name before another", "ID|PD|EAD|Balance\nL1|0.01|100|1\nL2|0.02|250|2", want),
		expect("several IDs", "No|Account ID|Loan ID|PD|EAD\n1|K|L1|0.01|100\n2|K|L2|0.02|250", want),
		expect("two amounts", "ID|PD|Exposure|Balance"+rows, "", "error D1 C1 and D1 both mean EAD"),
		expect("a column twice", "ID|PD|EAD|PD"+rows, "", "error D1 stands twice"),
		expect("one currency", "ID|PD|EAD|Ccy\nL1|0.01|100|EUR\nL2|0.02|250|eur", want),
		expect("two currencies", "ID|PD|EAD|Currency\nL1|0.01|100|EUR\nL2|0.02|250|JPY", want, "warning D3 convert them"),
		expect("two currencies, converted", "ID|PD|EAD (EUR)|Currency\nL1|0.01|100|EUR\nL2|0.02|250|JPY", want),
		expect("near miss", "ID|PD|EAD|LDG"+rows, want, "warning D1 If you mean LGD"),
		expect("name within a header", "ID|PD|EAD|Downturn LGD"+rows, want, "warning D1 If you mean LGD"),
		expect("remark in brackets", "ID|PD (5Y)|EAD"+rows, want, "warning B1 whatever its brackets say"),
		expect("unit of the wrong kind", "ID|PD (EUR)|EAD"+rows, "", "error B1 does not suit PD"),
		expect("no ID", "Name|PD|EAD"+rows, "", "error A1 no column ID"),
		expect("no header", rows[1:], "", "error A1 No header row"),
		expect("blank template", "ID|PD|EAD|LDG\nTotal||0", "no table"),
		expect("letters that are no units", "O|O|K|M\nID|PD|EAD|Maturity"+rows, want),
		expect("an initial that is no unit", "|By|John K\nID|PD|EAD"+rows, want),
		expect("sorted with its header", "A0|0.03|7\nID|PD|EAD"+rows, want, "warning A1 stands above the header"),
		expect("first table has fewer columns", "ID|PD|EAD\nA0|0.03|7\n\nID|PD|EAD|LGD"+rows, "", "error A1 two Obligors tables"),
	)
}

func TestUnitsInHeaders(t *testing.T) {
	for header, want := range map[string]string{
		"EAD": "0.5", "EAD (EUR)": "0.5", "EAD (€m)": "500000", "EAD, USD mn": "500000", "EAD ('000)": "500", "EAD ($000s)": "500",
		"EAD (in thousands of EUR)": "500", "EAD (x1000)": "500", "EAD (1,000 EUR)": "500", "EAD TEUR": "500", "EAD (T€)": "500", "EAD [Mio. €]": "500000", "EAD_EURbn": "500000000",
		"Turnover (m)": "0.5", "Turnover": "0.5", "Turnover (EUR)": "0.0000005", "Turnover (bn)": "500",
		"PD (%)": "0.005", "PD%": "0.005", "% PD": "0.005", "PD in per cent": "0.005", "pd_bps": "0.00005", "PD (‰)": "0.0005", "PD (% p.a.)": "0.005", "PD 1Y (%)": "0.005",
		"Recovery rate": "0.5", "Recovery rate (%)": "0.995",
		"M": "6M", "M (years)": "6M", "Maturity (yrs)": "6M", "Maturity (M)": "0.041666666666666664Y",
	} {
		in := readCSV(t, "ID;"+header+"\nL1;0.5")
		if got := values(in.Table(loans), layout.ColumnHeaded(loans, header)); got != want {
			t.Errorf("0.5 under %q is %s, want %s", header, got, want)
		}
		wantIssues(t, in)
	}
}

func TestTablesBeside(t *testing.T) {
	const want = "L1 _ 0.01; L2 _ 0.02; L3 _ 0.03; L4 _ 0.04"
	beside := func(right ...string) string {
		left := []string{"ID|PD|EAD", "L1|0.01|1", "L2|0.02|1", "L3|0.03|1", "L4|0.04|1"}
		for i := range right {
			left[i] += "||" + right[i]
		}
		return strings.Join(left, "\n")
	}
	runTableCases(t, []*schema.Column{id, rating, pd},
		expect("master scale", beside("Rating|PD", "A|0.1", "B|0.2", "C|0.3", "D|1"), want, "warning E1 E to F are taken for a separate table"),
		expect("short summary", beside("Rating|Share", "A|0.1", "B|0.9"), want, "warning E1 separate table"),
		expect("spacer", beside("Rating|LGD", "A|0.1", "B|0.2", "C|0.3", "D|1"), "L1 A 0.01; L2 B 0.02; L3 C 0.03; L4 D 0.04"),
		expect("spacer before a sparse column", beside("Rating", "A"), "L1 A 0.01; L2 _ 0.02; L3 _ 0.03; L4 _ 0.04"),
		expect("the book goes on", beside("ID|PD|EAD", "L5|0.1|1"), "", "error E1 second Obligors table"),
	)
}

func TestTenorsAcross(t *testing.T) {
	for name, sheet := range map[string]string{
		"units in the headers": "\nName|1Y (bp)|5 years (bp)\nAcme|50|120",
		"units in the cells":   "\nName|1Y|5Y\nAcme|50bp|1.2%",
		"unit in the title":    "\nCDS spreads in bp\n\nName|1Y|5Y\nAcme|50|120",
		"merged group":         " A1:A2 B1:C1\nName|Spread (bp)\n|1Y|5Y\nAcme|50|120",
		"group not merged":     "\nName|Spread (bp)\n|1Y|5Y\nAcme|50|120",
		"row of units":         "\nName|1Y|5Y\n|bp|bp\nAcme|50|120",
		"rule below":           "\nName|1Y|5Y\n|-|-\nAcme|0.005|0.012",
		"blank corner":         "\n|1Y|5Y\nAcme|0.005|0.012",
	} {
		t.Run(name, func(t *testing.T) {
			in := read(t, "Quotes"+sheet)
			table := in.Table(quotes)
			columns := append([]*schema.Column{entity}, spelling.Each(table.Members(tenors), func(m Member) *schema.Column { return m.Column })...)
			if got := values(table, columns...); got != "Acme 0.005 0.012" {
				t.Errorf("got %s", got)
			}
			wantIssues(t, in)
		})
	}
	if in := read(t, "Quotes B1:C1\n|Upfront\nName|1Y|5Y\nAcme|1%|2%"); len(in.Table(quotes).Members(tenors)) > 0 {
		t.Error("upfronts were taken for spreads")
	}
}

func TestColumnNames(t *testing.T) {
	const book = "Obligors\nID|Saldo (k)|Ausfall %|EAD (EUR)|EAD (USD)|Drawn\nL1|5|2|7|8|9"
	for _, c := range []tableCase{
		expect("two entries", "Saldo = EAD; Ausfall % = PD", "0.02 5000 9"),
		expect("the other way round", "EAD = Saldo, PD = Ausfall", "0.02 5000 9"),
		expect("a row each", "Saldo -> EAD\nColumn names|Ausfall = PD", "0.02 5000 9"),
		expect("choice by currency", "EAD (USD) = EAD", "_ 8 9"),
		expect("with a unit", "EAD (USD) = EAD (m)", "_ 8000000 9"),
		expect("a swap", "Drawn = EAD; EAD (EUR) = Drawn", "_ 9 7"),
		expect("unknown column", "Saldo = EAD; Ausfall = DP", "_ 5000 9", "error B1 neither is a column of ours"),
		expect("unknown header", "Saldo = EAD; Asufall = PD", "_ 5000 9", "warning B1 no input sheet has such a header"),
		expect("no sign", "Saldo = EAD; Ausfall", "_ 5000 9", "error B1 Write each entry"),
	} {
		t.Run(c.name, func(t *testing.T) {
			in := read(t, book, "Settings\nColumn names|"+c.sheet)
			if got := values(in.Table(loans), pd, ead, drawn); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantIssues(t, in, c.issues...)
		})
	}
}

func TestFindingSheets(t *testing.T) {
	const book, other = "\nID|PD|EAD\nL1|0.01|5", "\nID|PD|EAD\nL2|0.01|5"
	for name, c := range map[string]struct {
		sheets []string
		want   string
		issues []string
	}{
		"other spelling":           {[]string{" loans " + book}, "L1", nil},
		"by headers":               {[]string{"Notes\nRead me", "Q3 book" + book}, "L1", []string{"note  going by its headers"}},
		"stock name":               {[]string{"Quotes\nName|Spread\nA|0.01", "Sheet2" + book}, "L1", nil},
		"any name beside an input": {[]string{"Quotes\nName|Spread\nA|0.01", "Old" + book}, "no table", []string{"warning  name it Obligors"}},
		"a copy":                   {[]string{"Obligors (2)" + other, "Obligors" + book}, "L1", []string{"note  taken from \"Obligors\""}},
		"own name first":           {[]string{"Loans" + other, "Obligors" + book}, "L1", []string{"warning  was not read"}},
		"blank template":           {[]string{"Obligors\nID|PD", "Loans" + book}, "L1", nil},
		"summary with our name":    {[]string{"Portfolio\nRating|EAD\nA|5", "Loans" + book}, "L1", []string{"warning  was not read"}},
		"unrelated with our name":  {[]string{"Portfolio\nFund|Units\nA|5", "Sheet1" + book}, "L1", []string{"warning  does not look like Obligors"}},
		"rivals":                   {[]string{"Portfolio" + other, "Loans" + book}, "", []string{"error  Both"}},
		"unnamed rivals":           {[]string{"Sheet1" + other, "Sheet2" + book}, "", []string{"error  Both"}},
		"lacks a column":           {[]string{"Sheet1\nPD|LGD|EAD\n0.01|0.4|5"}, "", []string{"error A1 no column ID"}},
		"slip in the name":         {[]string{"Obligors" + book, "Setings\nScenarios|5"}, "L1", []string{"warning  If you mean Settings"}},
		"settings by headers":      {[]string{"Obligors" + book, "Run\nSetting|Value\nScenarios|5"}, "L1", []string{"warning  name it Settings"}},
		"parameters of their own":  {[]string{"Obligors" + book, "Parameters\nName|Value\nTax|0.3"}, "L1", []string{"note  left alone"}},
	} {
		t.Run(name, func(t *testing.T) {
			in := read(t, c.sheets...)
			if got := values(in.Table(loans), id); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			wantIssues(t, in, c.issues...)
		})
	}
}
