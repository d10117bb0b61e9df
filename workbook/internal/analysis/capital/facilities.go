package capital

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

func (a *Assessment) facilityTable() report.Table {
	f := a.Facilities
	notes := make(map[capital.Notes]string)
	for i := range f {
		if _, ok := notes[f[i].Notes]; !ok {
			notes[f[i].Notes] = f[i].Notes.String()
		}
	}
	t := report.NewTable("Capital",
		fmt.Sprintf("Each facility's capital under %s. PDs are real-world and for one year. The risk weight is before supporting factors and RWA after them. Notes name each floor, cap or rule that bore on the row.", a.Rules.Regime()),
		len(f),
		report.Text("ID", func(i int) string { return a.Book.Row(i).Text(book.ID) }),
		report.Percent("PD used", func(i int) float64 { return report.BlankIfNaN(f[i].PD) }),
		report.Percent("LGD used", func(i int) float64 { return report.BlankIfNaN(f[i].LGD) }),
		report.Money("EAD", func(i int) float64 { return f[i].EAD }),
		report.Years("Maturity used", func(i int) float64 { return report.BlankIfNaN(f[i].Maturity) }),
		report.Percent("Correlation", func(i int) float64 { return report.BlankIfNaN(f[i].Correlation) }),
		report.Percent("K", func(i int) float64 { return f[i].K }),
		report.Percent("Risk weight", func(i int) float64 { return f[i].RiskWeight }),
		report.Money("RWA", func(i int) float64 { return f[i].RWA }),
		report.Money("EL", func(i int) float64 { return f[i].EL }))
	// A column that would say the same in every row is left out.
	if slices.ContainsFunc(f, func(f Facility) bool { return f.Class != capital.Corporate }) {
		t.Columns = append(t.Columns, report.Text("Asset class", func(i int) string { return book.ClassName(f[i].Class) }))
	}
	if slices.ContainsFunc(f, func(f Facility) bool { return f.Approach != capital.Advanced }) {
		t.Columns = append(t.Columns, report.Text("Approach", func(i int) string { return book.ApproachName(f[i].Approach) }))
	}
	t.Columns = append(t.Columns, report.Text("Notes", func(i int) string { return notes[f[i].Notes] }))
	return t
}
