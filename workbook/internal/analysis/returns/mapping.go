package returns

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
)

// mappingPage shows where each facility went.
func (p *preparer) mappingPage() report.Page {
	t := report.NewTable("Return mapping",
		"The sheet and the rows on which each facility counts. It also counts on the total sheet, and in the totals and of-which rows that apply. A blank row means that the form leaves it out.",
		len(p.ownPlaces),
		report.Text("ID", func(i int) string { return p.assessment.Book.Facilities[i].ID }),
		report.Text("Sheet", func(i int) string { return p.ownPlaces[i].Sheets() }))
	var unused []string
	for _, f := range p.builder.Traced() {
		name := f.Code + " row"
		t.Columns = append(t.Columns, report.Text(name, func(i int) string { return p.ownPlaces[i].Rows(f) }))
		if p.prepares(forms.COREP) && p.layout.CRR3 && !slices.ContainsFunc(p.ownPlaces, func(place *forms.Place) bool { return place.Rows(f) != "" }) {
			unused = append(unused, name)
		}
	}
	if p.layout.ByCountry {
		t.Columns = append(t.Columns, report.Text("Country", func(i int) string { return p.ownPlaces[i].Country() }))
	}
	if len(p.coveredPlaces) > 0 {
		t.Columns = append(t.Columns, report.Text("Guaranteed part", func(i int) string {
			var legs []string
			for _, place := range p.coveredPlaces[i] {
				legs = append(legs, p.inWords(place))
			}
			return strings.Join(legs, " | ")
		}))
	}
	return report.Page{Tables: []report.Table{t}, Shown: []report.Table{t.Without(unused...)}}
}

// inWords gives a place with its rows in all forms, as in "Institutions F-IRB; C 08.03 row 0040".
func (p *preparer) inWords(place *forms.Place) string {
	words := place.Sheets()
	for _, f := range p.builder.Traced() {
		if rows := place.Rows(f); rows != "" {
			words += "; " + f.Code + " row " + rows
		}
	}
	if place.Country() != "" {
		words += "; " + place.Country()
	}
	return words
}
