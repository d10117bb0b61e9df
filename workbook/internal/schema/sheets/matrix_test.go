package sheets

import (
	"fmt"
	"testing"
)

func TestMatrixLayouts(t *testing.T) {
	const want, numbered = "[A B] [A B D] [[0.9 0.08 0.02] [0.1 0.7 0.2]]", "[1 2] [1 2 D] [[0.9 0.08 0.02] [0.1 0.7 0.2]]"
	for _, c := range []tableCase{
		expect("plain", "From|A|B|D\nA|0.9|0.08|0.02\nB|0.1|0.7|0.2", want),
		expect("blank corner", "|A|B|D\nA|90%|8%|2%\nB|0,1|0,7|0,2", want),
		expect("no corner cell", "A|B|D\nA|0.9|0.08|0.02\nB|0.1|0.7|0.2", want),
		expect("no row labels", "A|B|D\n0.9|0.08|0.02\n0.1|0.7|0.2", want),
		expect("a corner but no row labels", "From|A|B|D\n|0.9|0.08|0.02\n|0.1|0.7|0.2", want),
		expect("titles, From and To", "Migration\nAs of|2026-06-30\n\n|||To\n|||A (%)|B (%)|D (%)\n|From|A|0.9|0.08|0.02\n||B|0.1|0.7|0.2\nSource: ours", want),
		expect("row of units", "From|A|B|D\n-|%|%|%\nA|0.9|0.08|0.02\nB|0.1|0.7|0.2", want),
		expect("labels on the right", "D|B|A|From\n0.02|0.08|0.9|A\n0.2|0.7|0.1|B", "[A B] [D B A] [[0.02 0.08 0.9] [0.2 0.7 0.1]]"),
		expect("row numbers", "|From|A|B|D\n0|A|0.9|0.08|0.02\n1|B|0.1|0.7|0.2", want),
		expect("totals", "|A|B|D|Total\nA|0.9|0.08|0.02|1\n\nB|0.1|0.7|0.2|1\nTotal|1|0.78|0.22|2", want, "note E1 is a total", "note A5 is a total"),
		expect("remarks beside", "|A|B|D|Comment||see p. 3\nA|0.9|0.08|0.02|checked\nB|0.1|0.7|0.2", want),
		expect("numbered grades", "From|1|2|D\n1|0.9|0.08|0.02\n2|0.1|0.7|0.2", numbered),
		expect("numbered grades, blank corner", "Migration\n|1|2|D\n1|0.9|0.08|0.02\n2|0.1|0.7|0.2", numbered),
		expect("numbered grades, no row labels", "1|2|D\n0.9|0.08|0.02\n0.1|0.7|0.2", numbered),
		expect("numbered grades, no corner cell", "1|2|D\n1|0.9|0.08|0.02\n2|0.1|0.7|0.2", numbered),
		expect("two numbered sectors", "|1|2\n1|1|0.3\n2|0.3|1", "[1 2] [1 2] [[1 0.3] [0.3 1]]"),
		expect("lower triangle", "|X|Total return\nX|1\nTotal return|0.3|1", "[X Total return] [X Total return] [[1 NaN] [0.3 1]]"),
		expect("bad cell", "|A|D\nA|high|0.1\nD|-|1", "[A D] [A D] [[NaN 0.1] [NaN 1]]", "error B2 The entry for A and A"),
		expect("a second matrix", "|A|D\nA|0.9|0.1\n\n|A|D\nA|0.8|0.2", "[A A] [A D] [[0.9 0.1] [0.8 0.2]]", "error A5 Keep one matrix"),
		expect("only a total", "|A|D\nTotal|1|1", "[] [A D] []", "error B1 No row of figures"),
		expect("no labels at all", "0.9|0.1", "[] [] []", "error  No matrix was found"),
	} {
		t.Run(c.name, func(t *testing.T) {
			in := read(t, "Sectors\n"+c.sheet)
			m := in.Matrix(square)
			if got := fmt.Sprint(m.Down, m.Across, m.Values); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
			wantIssues(t, in, c.issues...)
		})
	}
	if read(t, "Sectors\nFrom|A|D\nA").Has(square) {
		t.Error("a blank template counts as a matrix")
	}
}
