package sheets

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/schema"
)

const (
	twoLoans  = "ID|Name|PD|LGD|EAD\nL1|Acme|0.01|0.4|100\nL2|Bolt|0.03|0.6|250\n"
	bareLoans = "ID|PD|LGD|EAD\nL1|0.01|0.4|100\nL2|0.03|0.6|250\n"
)

func TestTotalsAreLeftOut(t *testing.T) {
	const total = "note A4 is a total"
	runTableCases(t, []*schema.Column{id},
		expect("plain", twoLoans+"Total||||350", "L1; L2", total),
		expect("as text", twoLoans+"TOTAL:||||€ 350.00", "L1; L2", total),
		expect("with averages", twoLoans+"Grand total||0.024|0.54|350", "L1; L2", total),
		expect("every column summed", twoLoans+"Sum||0.04|1.0|350", "L1; L2", total),
		expect("every column filled", bareLoans+"Total|0.024|0.54|350", "L1; L2", "warning A4 taken for a total"),
		expect("label in another column", twoLoans+"|Total|||350", "L1; L2", "note B4 is a total"),
		expect("label beside the table", "|ID|PD|EAD\n|L1|0.01|100\n|L2|0.01|250\nTotal|||350", "L1; L2", "note D4 is a total"),
		expect("with a count", twoLoans+"2|Total|||350", "L1; L2", total),
		expect("no label", twoLoans+"||||350", "L1; L2", "note E4 is a total"),
		expect("no label, with averages", twoLoans+"||0.024|0.54|350", "L1; L2", "note C4 is a total"),
		expect("Portfolio", twoLoans+"Portfolio||||350", "L1; L2", total),
		expect("formula with no value", twoLoans+"Total||=AVERAGE(C2:C3)||=SUM(E2:E3)", "L1; L2", total),
		expect("of one row", "ID|PD|EAD\nL1|0.01|100\nTotal||100", "L1", "note A3 is a total"),
		expect("stale", twoLoans+"Total||||300", "L1; L2", "warning A4 do not add up"),
		expect("above its rows", "ID|PD|EAD\nTotal||350\nL1|0.01|100\nL2|0.01|250", "L1; L2", "note A2 is a total"),
		expect("average", twoLoans+"Total||||350\nAverage||0.02|0.5|175", "L1; L2", total, "note A5 is a total"),
		expect("subtotals", twoLoans+"Total energy||||350\nL3|Cog|0.01|0.4|7\nRetail Total||||7\n\nGrand Total||||357", "L1; L2; L3", total, "note A6 is a total", "note A8 is a total"),
		expect("named subtotal", twoLoans+"Subtotal|Energy|||350", "L1; L2", total),
		expect("stale, with averages", twoLoans+"Total||0.024|0.54|300", "L1; L2", "error A4 not clear whether this row is a total"),
		expect("name that is not known", twoLoans+"L3|Cog|0.01|0.4|7\nYhteensä||0.02|0.5|357", "L1; L2; L3; Yhteensä", "warning E5 sum of all rows above"),
	)
}

func TestAnObligorCalledTotalIsKept(t *testing.T) {
	runTableCases(t, []*schema.Column{id},
		expect("by name", twoLoans+"L3|Total|0.01|0.4|350", "L1; L2; L3"),
		expect("by name, before its ID", "Name|ID|PD|EAD\nAcme|L1|0.01|100\nBolt|L2|0.01|100\nTotal|L3|0.01|200", "L1; L2; L3"),
		expect("by ID", twoLoans+"TOTAL|TotalEnergies|0.01|0.4|900", "L1; L2; TOTAL"),
		expect("by ID and name", twoLoans+"TOTAL|Total SA|0.01|0.4|900", "L1; L2; TOTAL", "warning A4 counted like the others"),
		expect("by ID, rated", "ID|Rating|PD|EAD\nL1|A|0.01|100\nTotal|AA||900\nL2|B|0.01|100", "L1; Total; L2"),
		expect("with nothing to tell by", bareLoans+"Total|0.01|0.4|900", "L1; L2; Total", "warning A4 counted like the others"),
		expect("Total SA", bareLoans+"Total SA|0.01|0.4|900", "L1; L2; Total SA"),
		expect("as large as the last", "ID|PD|EAD\nBP|0.01|100\nTotal SA|0.01|100", "BP; Total SA"),
		expect("as large as the rest", bareLoans+"Total SA|0.01|0.4|350", "L1; L2", "error A4 not clear"),
		expect("unfinished, as large as the rest", twoLoans+"L3||||350", "L1; L2; L3"),
	)
	in := read(t, "Quotes\nName|Spread (bp)\nBP|50\nShell|40\nTotal|45")
	if got := values(in.Table(quotes), entity); got != "BP; Shell; Total" {
		t.Errorf("got %s", got)
	}
	wantIssues(t, in)
}

func TestRemarksAndOtherTables(t *testing.T) {
	const more = "L3|Cog|0.01|0.4|7"
	runTableCases(t, []*schema.Column{id},
		expect("source", twoLoans+"Source: risk system", "L1; L2", "note A4 remark"),
		expect("footnote", twoLoans+"\n* provisional\nAs at 30 June 2026", "L1; L2", "note A5 remark", "note A6 remark"),
		expect("headings", "ID|PD|EAD\nCorporates\nL1|0.01|1\n\nBanks\nL2|0.01|1", "L1; L2", "warning A2 heading", "warning A5 heading"),
		expect("rules", "ID|PD|EAD\n-|-|-\nL1|0.01|1\n-----|---|'=====", "L1"),
		expect("signature", twoLoans+"\nPrepared by|Risk control", "L1; L2", "warning A5 stands apart"),
		expect("stray number", twoLoans+"\n\n||||42", "L1; L2", "warning E6 stands apart"),
		expect("stray cells beside", "ID|PD|EAD\nL1|0.01|1||check\n|||||9\nL2|0.01|1", "L1; L2", "note E2 2 cells under no header"),
		expect("header repeated", twoLoans+"\nID|Name|PD|LGD|EAD\n"+more, "L1; L2; L3", "note A5 repeats the header"),
		expect("header repeated in other units", twoLoans+"\nID|Name|PD (%)|LGD|EAD\n"+more, "L1; L2; L3", "error A5 second Obligors table"),
		expect("summary below", twoLoans+"\nBy rating:\nRating||||EAD\nA||||100\nB||||250", "L1; L2", "warning A6 second table"),
		expect("data after a summary", twoLoans+"\nRating|PD\nA|0.1\n\n"+more, "L1; L2; L3", "warning A5 second table"),
		expect("data after the total", twoLoans+"Total||||350\n"+more, "L1; L2; L3"),
		expect("unfinished", twoLoans+"L3\n\nLoan #4", "L1; L2; L3; Loan #4"),
		expect("unfinished name", "ID|PD|EAD\nBank of Rome|0.01|1\nBank of New York Mellon\nAcme|0.01|1", "Bank of Rome; Bank of New York Mellon; Acme"),
		expect("apart, with an exposure", twoLoans+"\nAcme||||70", "L1; L2; Acme"),
		expect("apart, with a long name", "Name|ID|Rating|PD|LGD|EAD\nA|L1|B|0.01|0.4|1\n\nBank of New York|L2||||5", "L1; L2"),
		expect("no ID", twoLoans+"|Cog|0.01|0.4|7", "L1; L2; _", "error A4 ID is blank"),
		expect("no ID, apart", twoLoans+"\n|Cog|||7", "L1; L2; _", "error A5 ID is blank"),
		expect("repeated ID", twoLoans+"L1 |Cog|0.01|0.4|7", "L1; L2; L1", "error A4 stands in row 2 too"),
	)
}

func TestMergedCellsRunDown(t *testing.T) {
	runTableCases(t, []*schema.Column{rating, ead},
		expect("but not amounts", "B2:B3 B4:B5 C2:C3\nID|Rating|EAD\nL1|A|10\nL2\nL3|B|5\nL4||6", "A 10; A _; B 5; B 6"))
}

func TestLinesOfCSVThatDoNotFitTheHeader(t *testing.T) {
	const head = "ID,PD,EAD,Maturity\nL1,0.01,100,2\n"
	wantIssues(t, readCSV(t, head+"L2,0.01,1,25,3"), "error E3 more fields than the header")
	wantIssues(t, readCSV(t, head+"L2,0.01,1,25,"), "warning A3 has 5 fields")
	wantIssues(t, readCSV(t, head+"L2,0.01,10"), "warning A3 file is complete")
	wantIssues(t, readCSV(t, "ID,PD,EAD\nL1,0.01,100,\nL2,0.01,100,"))
	wantIssues(t, readCSV(t, "ID,PD,EAD,\nL1,0.01,100\nL2,0.01,100\nSource: ours"))
}

func TestAGuessedEncodingIsReported(t *testing.T) {
	wantIssues(t, readCSV(t, "ID,Name\nL1,Gr\xF6\xDFe"), "note  read as Windows-1252")
	wantIssues(t, readCSV(t, "ID,Name\nL1,\xD1\xE1\xE5\xF0"), "warning  garbled")
}

// Whatever stands among complete rows with IDs of their own, each of them is read.
func TestNoCompleteRowIsLost(t *testing.T) {
	clutter := []string{"", "Total;;;SUM", "Subtotal;;;3", ";;;SUM", "Note: see below", "Banks", "ID;Name;PD;EAD", "Rating;EAD", ";;;;;x", "Average;;0.01;"}
	rapid.Check(t, func(rt *rapid.T) {
		text := "ID;Name;PD;EAD\n"
		sum := 0
		var want []string
		for i := range rapid.IntRange(1, 8).Draw(rt, "rows") {
			amount := rapid.IntRange(1, 4).Draw(rt, "amount")
			text += fmt.Sprintf("L%d;%s;0.01;%d\n", i, rapid.SampledFrom([]string{"Acme", "Total", "Total SA", "Name"}).Draw(rt, "name"), amount)
			sum = sum + amount
			want = append(want, fmt.Sprint("L", i, " ", amount))
			for _, line := range rapid.SliceOfN(rapid.SampledFrom(clutter), 0, 2).Draw(rt, "clutter") {
				text += strings.ReplaceAll(line, "SUM", fmt.Sprint(sum)) + "\n"
			}
		}
		table := readCSV(t, text).Table(loans)
		got := "; " + values(table, id, ead) + ";"
		for _, row := range want {
			if !strings.Contains(got, "; "+row+";") {
				rt.Fatalf("%s is not in %s, from\n%s", row, got, text)
			}
		}
		if strings.Contains(got, "otal") && table.OK() {
			rt.Fatalf("a total is in %s, from\n%s", got, text)
		}
	})
}
