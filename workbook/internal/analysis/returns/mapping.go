package returns

import (
	"strings"

	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
)

// mappingPage shows where each facility went.
func (p *preparer) mappingPage() report.Page {
	sheetName := p.sheetNames()
	t := report.NewTable("Return mapping",
		"The sheet and the rows on which each facility counts. It also counts on the total sheet, and in the rows above its own. A blank row means that the form leaves it out.",
		len(p.ownPlaces),
		report.Text("ID", func(i int) string { return p.assessment.Book.Facilities[i].ID }),
		report.Text("Sheet", func(i int) string {
			if p.assessment.IsOverridden(i) {
				return "none: risk weight override"
			}
			return sheetName[p.ownPlaces[i].Key]
		}))
	for _, f := range p.builder.Forms() {
		t.Columns = append(t.Columns, report.Text(f.Code+" row", func(i int) string { return p.builder.RowOf(f, p.ownPlaces[i]) }))
	}
	if len(p.coveredPlaces) > 0 {
		t.Columns = append(t.Columns, report.Text("Guaranteed part", func(i int) string {
			var legs []string
			for _, place := range p.coveredPlaces[i] {
				legs = append(legs, sheetName[place.Key]+p.rowsOf(place))
			}
			return strings.Join(legs, " | ")
		}))
	}
	return report.Page{Tables: []report.Table{t}}
}

// sheetNames names the sheet of each place once, as a book may have a million facilities.
func (p *preparer) sheetNames() map[forms.Key]string {
	var nowhere forms.Place
	names := map[forms.Key]string{nowhere.Key: "none: standardised"}
	addNames := func(places []forms.Place) {
		for _, place := range places {
			if _, named := names[place.Key]; !named {
				names[place.Key] = place.Name()
			}
		}
	}
	addNames(p.ownPlaces)
	for _, places := range p.coveredPlaces {
		addNames(places)
	}
	return names
}

// rowsOf lists a place's rows in all forms, each as in "; C 08.03 row 0040".
func (p *preparer) rowsOf(place forms.Place) (rows string) {
	for _, f := range p.builder.Forms() {
		if row := p.builder.RowOf(f, place); row != "" {
			rows += "; " + f.Code + " row " + row
		}
	}
	return rows
}
