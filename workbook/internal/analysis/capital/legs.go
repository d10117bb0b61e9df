package capital

import (
	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

const (
	legsTable    = "Capital by leg"
	propertyLeg  = book.PropertyLeg
	unsecuredLeg = book.UnsecuredLeg
)

// legRow is a row of Capital by leg: an item of a facility's protection, or one of these.
type legRow struct{ facility, item int32 }

const (
	ofProperty  = -1
	ofUnsecured = -2
)

// legRows leaves out a leg of the obligor's that is empty, and real estate in the row itself that only gives the property's value.
func (a *Assessment) legRows() (rows []legRow) {
	for i := range a.Legs {
		split := a.Legs[i].Split
		if split == nil {
			continue
		}
		first := len(rows)
		for k, item := range a.Book.Facilities[i].Protection {
			_, listed := a.Book.Item(book.Pledge{Facility: i, Index: k})
			if listed || item.Kind != capital.RealEstateCollateral || split.Property.EAD == 0 {
				rows = append(rows, legRow{int32(i), int32(k)})
			}
		}
		if split.Property.EAD > 0 {
			rows = append(rows, legRow{int32(i), ofProperty})
		}
		if split.Unsecured.EAD > 0 || len(rows) == first {
			rows = append(rows, legRow{int32(i), ofUnsecured})
		}
	}
	return rows
}

func (a *Assessment) portion(row legRow) *capital.Portion {
	switch split := a.Legs[row.facility].Split; row.item {
	case ofProperty:
		return &split.Property
	case ofUnsecured:
		return &split.Unsecured
	default:
		return &split.Items[row.item].Portion
	}
}

func (a *Assessment) legName(row legRow) string {
	switch row.item {
	case ofProperty:
		return propertyLeg
	case ofUnsecured:
		return unsecuredLeg
	}
	if item, listed := a.Book.Item(book.Pledge{Facility: int(row.facility), Index: int(row.item)}); listed {
		return item.ID()
	}
	if a.Book.Facilities[row.facility].Protection[row.item].Kind == capital.UnfundedProtection {
		return "guarantee"
	}
	return "collateral"
}

// legClass gives the provider's class where the leg takes the provider's weight, and else the obligor's class.
func (a *Assessment) legClass(row legRow) capital.Class {
	legs := &a.Legs[row.facility]
	for i := range legs.Covered {
		if legs.Covered[i].Provider == int(row.item) {
			return legs.Covered[i].Class
		}
	}
	return legs.Own.Class
}

func (a *Assessment) legNotes(row legRow) string {
	if row.item < 0 {
		return ""
	}
	return a.Legs[row.facility].Split.Items[row.item].Reason.String()
}

// legTable has no rows for a book with neither protection nor property.
func (a *Assessment) legTable() report.Table {
	rows := a.legRows()
	classNames := book.Classes.Names()
	return report.NewTable(legsTable,
		"How each facility with protection or property is split. EAD is after haircuts, mismatches and conversion factors. The RWA of a facility's legs, after supporting factors, adds up to its RWA.",
		len(rows),
		report.Text("ID", func(i int) string { return a.Book.Facilities[rows[i].facility].ID }),
		report.Text("Leg", func(i int) string { return a.legName(rows[i]) }),
		report.Text("Asset class", func(i int) string { return classNames[a.legClass(rows[i])] }),
		report.Money("EAD", func(i int) float64 { return a.portion(rows[i]).EAD }),
		report.Percent("Risk weight", func(i int) float64 { return a.portion(rows[i]).RiskWeight }),
		report.Money("RWA", func(i int) float64 { return a.portion(rows[i]).RWA }),
		report.Text("Notes", func(i int) string { return a.legNotes(rows[i]) }))
}

// Cover is an item of a facility's protection, with what it was used for.
type Cover struct {
	*capital.Protection
	*capital.Use        // Covers is the amount of the facility, and 0 if the item counts for nothing
	ProviderName string // from the Protection sheet, or ""
}

// Covers lists a facility's protection, as it was shared out.
func (a *Assessment) Covers(facility int) []Cover {
	items := a.weigher.protection(facility)
	covers := make([]Cover, len(items))
	for k := range items {
		covers[k] = Cover{Protection: &items[k], Use: &a.Legs[facility].Split.Items[k]}
		if item, listed := a.Book.Item(book.Pledge{Facility: facility, Index: k}); listed {
			covers[k].ProviderName = item.Provider()
		}
	}
	return covers
}
