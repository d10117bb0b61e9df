package sheets

import (
	"slices"
	"testing"

	"creditsheet/workbook/internal/schema/spelling"
)

func TestChildrenFindTheirParent(t *testing.T) {
	entity.References = id
	defer func() { entity.References = nil }()
	in := read(t, "Obligors\nID|EAD\nL1|1\nL2|2\nL3|3", "Quotes\nName|Upfront\nl3|1%\nL9|2%\nL1|3%\nL3|4%\nL9|5%")
	children := in.Table(quotes).Children(entity, in.Table(loans))
	for parent, want := range [][]float64{{0.03}, nil, {0.01, 0.04}} {
		if got := spelling.Each(children[parent], func(row Row) float64 { return row.Number(upfront) }); !slices.Equal(got, want) {
			t.Errorf("row %d has the children %v, want %v", parent, got, want)
		}
	}
	wantIssues(t, in, `error A3 No row of Obligors has the ID "L9". This sheet names it in 2 rows.`)
}
