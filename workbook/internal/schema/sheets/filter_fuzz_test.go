package sheets

import (
	"strconv"
	"testing"

	"creditsheet/workbook/internal/xlsx"
)

// FuzzRowFilter holds any filter to accounting for every row, unless it gives an error.
func FuzzRowFilter(f *testing.F) {
	for _, seed := range []string{
		"Status = live or blank", "EAD >= 1,000; Status <> closed", "Start < 2026-06-30", "PD != 1%", `Name = "a b"`, "Start = Valuation date", "=", "a!=<", "EAD => 5",
	} {
		f.Add(seed, "7")
	}
	f.Fuzz(func(t *testing.T, filter, status string) {
		g, err := xlsx.ReadCSV(loans.Name, []byte("ID,Name,PD,EAD,Start,Status\n"+
			"L1,a b,1%,500,2026-01-31,live\nL2,c,2%,2000,2026-12-31,closed\nL3,d,3%,0,,\nL4,e,4%,1,2026-06-30,"+strconv.Quote(status)+"\n"))
		if err != nil || len(g.Rows) != 5 {
			return
		}
		source := Source{Name: g.Name, Read: func(int) (*xlsx.Grid, error) { return g, nil }}
		in, err := format.Read(Request{Sources: []Source{source}, Overrides: []string{"Row filter=" + filter}})
		if err != nil {
			return
		}
		table := in.Table(loans)
		if in.Log.Errors() > 0 {
			return
		}
		if left := table.Tally(); table.Len()+left.Filtered.Rows+left.Remarks.Rows != 4 {
			t.Errorf("%q keeps %d of 4 rows, and leaves out %+v", filter, table.Len(), left)
		}
	})
}
