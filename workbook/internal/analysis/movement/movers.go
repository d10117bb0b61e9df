package movement

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
)

// movers is the facilities by the size of their change. Either movement may be nil.
type movers struct {
	*periods
	allowance *allowanceMovement
	rwa       *RWAMovement
	places    []int // in the pairs, in the order of the table
}

// prepareMovers reports nothing wrong itself: the two movements have.
func prepareMovers(r *analysis.Run) analysis.Calculation {
	p, _ := bothPeriods.Loaded(r)
	v := &movers{periods: p}
	if m, ok := allowance.Loaded(r); ok {
		v.allowance = m
	}
	if m, ok := RWA.Loaded(r); ok {
		v.rwa = m
	}
	if v.allowance == nil && v.rwa == nil {
		return nil
	}
	return func() error {
		if err := v.sort(); err != nil {
			return err
		}
		r.Add(report.Page{Tables: []report.Table{v.table()}})
		r.Add(p.migrationPages()...)
		return nil
	}
}

// rounded keeps nine digits, so that the last bits of two equal changes do not decide their order.
func rounded(change float64) float64 {
	const droppedBits = 22
	return math.Float64frombits((math.Float64bits(math.Abs(change)) + 1<<(droppedBits-1)) >> droppedBits << droppedBits)
}

func (v *movers) sort() error {
	type sizes struct{ allowance, rwa float64 }
	bySize := make([]sizes, len(v.pairs))
	if v.rwa != nil {
		if err := v.rwa.attribute(); err != nil {
			return err
		}
		for i, change := range v.rwa.changes {
			bySize[i].rwa = rounded(change)
		}
	}
	if v.allowance != nil {
		if err := v.allowance.attribute(); err != nil {
			return err
		}
		for i := range bySize {
			bySize[i].allowance = rounded(v.allowanceChange(i))
		}
	}
	for i, pair := range v.live(func(bool, int32) bool { return false }) {
		if pair.Opening != sheets.NoRow || pair.Closing != sheets.NoRow || v.writtenOff(i) > 0 || bySize[i] != (sizes{}) {
			v.places = append(v.places, i)
		}
	}
	slices.SortFunc(v.places, func(a, b int) int {
		if order := cmp.Or(cmp.Compare(bySize[b].allowance, bySize[a].allowance), cmp.Compare(bySize[b].rwa, bySize[a].rwa)); order != 0 {
			return order
		}
		return cmp.Compare(v.facility(a).ID, v.facility(b).ID)
	})
	return nil
}

func (v *movers) allowanceChange(i int) float64 {
	was, is := v.allowance.results(i)
	return is.Allowance() - was.Allowance()
}

func (v *movers) table() report.Table {
	t := report.NewTable("Movers", "Each facility's change in RWA, the largest first.", len(v.places),
		report.Text("ID", func(row int) string { return v.facility(v.places[row]).ID }))
	if v.allowance != nil {
		t.About = "Each facility's change in allowance, the largest first, with its drivers. A facility that is new or derecognised has none."
		t.Columns = append(t.Columns, v.allowanceColumns()...)
	}
	if v.rwa != nil {
		t.Columns = append(t.Columns, report.Money("RWA change", func(row int) float64 { return v.rwa.changes[v.places[row]] }))
	}
	t.Uniform = true
	return t
}

func (v *movers) allowanceColumns() []report.Column {
	entries := make([]entry, len(v.places))
	for row, i := range v.places {
		entries[row] = v.allowance.allowanceEntry(i)
	}
	columns := []report.Column{
		report.Text("From", func(row int) string { return stageName(entries[row].from, newStage) }),
		report.Text("To", func(row int) string { return stageName(entries[row].to, exitedStage) }),
		report.Money("Allowance change", func(row int) float64 { return entries[row].closing - entries[row].opening }),
	}
	for _, d := range v.allowance.shownDrivers() {
		columns = append(columns, report.Money(d.name, func(row int) float64 {
			return report.BlankUnless(entries[row].continues, entries[row].shares[d.driver])
		}))
	}
	return append(columns,
		report.Money(writeOffsLine, func(row int) float64 { return -entries[row].writtenOff }),
		report.Money(overlaysLine, func(row int) float64 { return report.BlankUnless(entries[row].continues, entries[row].overlay) }))
}
