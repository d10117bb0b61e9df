// Package book reads the Obligors sheet, which capital, the portfolio models and
// the rating outlook all start from.
package book

import (
	"math"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Module is the subject's part of the catalogue.
var Module = analysis.Module{Sheets: []*schema.Sheet{Sheet}, Settings: []*schema.Column{PDSource}}

// Book is the facilities, in the order of the sheet.
type Book struct {
	*sheets.Table
	Facilities []Facility
	Obligors   int      // how many there are
	Sectors    []string // in order of first appearance; "" stands for no sector

	readers []reader
	groups  []group
	groupOf []int32        // by facility; nil if the book gives no turnover
	rules   *capital.Rules // nil until they are needed
}

// Facility is one row of the book. Other columns are read from Book.Row.
type Facility struct {
	Obligor int32 // counts from 0 in order of first appearance
	Sector  int32 // an index into Book.Sectors
	// EAD and LGD are the row's own, with no regulatory floor. Where it has no CCF or
	// no LGD, the Regime's supervisory one stands in; retail has no such LGD, which is then NaN.
	EAD, LGD  float64
	Defaulted bool
}

// Facilities is the book. It is fit to use only if every row is, as no total may
// leave a row out. Even if not, go on to check the columns that you need, so
// that all errors are reported in one pass; Table is nil only without the sheet.
var Facilities = analysis.NewShared(func(r *analysis.Run) (*Book, bool) {
	t := r.Table(Sheet)
	if t == nil {
		return &Book{}, false
	}
	b := &Book{Table: t, Facilities: make([]Facility, t.Len()), readers: append(readers(t), timeReaders(r, t)...)}
	hasAmounts := t.Has(EAD) || t.Has(Drawn) || t.Has(Undrawn)
	if !hasAmounts && t.Len() > 0 {
		t.Errorf(nil, `There is no column EAD. Add it, or Drawn and Undrawn, or name yours in the setting Column names, as in "My header = EAD".`)
	}
	obligors, sectors, defaults := make(map[string]int32), make(map[string]int32), make(map[string]bool)
	e := new(capital.Exposure)
	for i, row := range t.Rows() {
		f := &b.Facilities[i]
		f.Obligor, f.Sector, f.Defaulted = b.obligor(row, obligors), b.sector(row, sectors), isDefaulted(row, defaults)
		if f.EAD, f.LGD = row.Number(EAD), row.Number(LGD); hasAmounts && (math.IsNaN(f.EAD) || math.IsNaN(f.LGD)) {
			b.complete(r, i, e)
		}
	}
	if t.Has(Turnover) {
		b.connect()
	}
	return b, t.OK()
})

func (b *Book) obligor(row sheets.Row, known map[string]int32) int32 {
	key := strings.ToLower(row.Text(Obligor))
	if i, ok := known[key]; ok {
		return i
	}
	if key != "" {
		known[key] = int32(b.Obligors)
	}
	b.Obligors++
	return int32(b.Obligors - 1)
}

// sector takes "Real estate" and "real-estate" for one sector. known holds each
// spelling, and each folded name behind a NUL.
func (b *Book) sector(row sheets.Row, known map[string]int32) int32 {
	name := row.Text(Sector)
	i, ok := known[name]
	if ok {
		return i
	}
	folded := "\x00" + spelling.Fold(name)
	if i, ok = known[folded]; !ok {
		i, b.Sectors = int32(len(b.Sectors)), append(b.Sectors, name)
	}
	known[name], known[folded] = i, i
	return i
}

func isDefaulted(row sheets.Row, ratings map[string]bool) bool {
	rating := row.Text(Rating)
	rated, ok := ratings[rating]
	if !ok {
		rated = grade.IsDefault(rating)
		ratings[rating] = rated
	}
	switch pd := row.Number(PD); {
	case row.Flag(Defaulted):
		return true
	case row.Text(Slot) == "default":
		if row.Has(Defaulted) {
			row.Errorf(Defaulted, "Defaulted says no, but the Slot says default. Correct one of them.")
		}
		return true
	case rated && pd < 1:
		// D may be a performing grade of the bank's own scale.
		row.Warnf(Rating, "The Rating is %s but the PD is below 100%%, so the facility counts as performing. If it is in default, say yes under Defaulted.", rating)
		return false
	case (rated || pd == 1) && row.Has(Defaulted):
		row.Errorf(Defaulted, "Defaulted says no, but the Rating or the PD says default. Correct one of them.")
	}
	return rated || row.Number(PD) == 1
}

// complete works out an EAD or an LGD that the row does not give. e is scratch space.
func (b *Book) complete(r *analysis.Run, i int, e *capital.Exposure) {
	f, row := &b.Facilities[i], b.Row(i)
	b.Exposure(i, e)
	switch {
	case !row.Blank(EAD):
	case row.Blank(Drawn) && row.Blank(Undrawn):
		row.Errorf(EAD, "The facility has no exposure. Enter its EAD, or Drawn and Undrawn.")
	case e.Undrawn == 0:
		f.EAD = e.Drawn
	case row.Blank(CCF):
		rules := b.supervisor(r)
		approach, _ := rules.Approach(e)
		f.EAD = e.Drawn + rules.SupervisoryCCF(e, approach)*e.Undrawn
	default:
		f.EAD = e.Drawn + e.CCF*e.Undrawn
	}
	if row.Blank(LGD) {
		f.LGD = b.supervisor(r).SupervisoryLGD(e, f.EAD)
	}
}
