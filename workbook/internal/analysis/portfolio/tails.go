package portfolio

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	tailSector  = &schema.Column{Name: "Sector", Also: []string{"Industry"}, Required: true, Unique: true, Help: "A sector of the book."}
	tailDegrees = &schema.Column{
		Name: degreesOfFreedom.Name, Also: degreesOfFreedom.Also, Kind: schema.Number, Range: degreesOfFreedom.Range, Required: true,
		Help: "The fewer, the more the sector's defaults cluster; 4 to 30 is usual.",
	}
	tailsSheet = &schema.Sheet{
		Name: "Sector tails", Also: []string{"Sector degrees of freedom"},
		Help:    "Each sector's degrees of freedom, for when the setting Copula is grouped t. A sector with no row takes the setting Degrees of freedom.",
		Columns: []*schema.Column{tailSector, tailDegrees},
	}
)

// fittedDegrees gives the degrees of freedom of all names' returns, if Copula source asks for them.
func (in *input) fittedDegrees() (nu float64, isAsked bool) {
	fitted, ok := estimation.Tails.Get(in.Run)
	switch {
	case !ok:
		in.refuseUnfitted()
	case !fitted.IsAsked:
		return 0, false
	case fitted.All == 0:
		in.refuseUnfitted()
	default:
		in.Record("Estimated degrees of freedom", fmt.Sprintf("%.6g", fitted.All), fitted.Origin)
		if in.Settings.Given(degreesOfFreedom) && in.Settings.Has(degreesOfFreedom) {
			in.Settings.Warnf(degreesOfFreedom, "The t copula does not take this figure, as Copula source gives it %.3g degrees of freedom from the returns. Clear one of the two settings.", fitted.All)
		}
	}
	return fitted.All, true
}

func (in *input) refuseUnfitted() {
	in.Settings.Errorf(estimation.CopulaSource, "The portfolio's copula is to come from the returns, but they give no t copula of two names or more. Mend the Returns sheet, or clear Copula source and enter the degrees of freedom.")
}

func (w *work) warnOfIdleFit() {
	hasDegrees := func(c portfolio.Copula) bool { return c.Family == portfolio.StudentT || c.Family == portfolio.GroupedT }
	if estimation.FeedsCopula(w.Run) && !hasDegrees(w.model.Copula) && !slices.ContainsFunc(w.compared, hasDegrees) {
		w.Settings.Warnf(estimation.CopulaSource, "Copula source has no effect, as the portfolio's Copula is %s. Set Copula to t or grouped t.", w.Settings.Text(copulaFamily))
	}
}

// readSectorTails gives each obligor the degrees of freedom of the sector on which it has the most weight.
// asker is the setting that names the grouped t.
func (in *input) readSectorTails(s *sectors, asker *schema.Column) {
	fitted, ok := estimation.Tails.Get(in.Run)
	if !ok {
		in.refuseUnfitted()
		return
	}
	t := in.Table(tailsSheet)
	if t == nil && !fitted.IsAsked {
		in.Settings.Errorf(asker, "The grouped t copula needs each sector's degrees of freedom. Add a Sector tails sheet, or set Copula source to returns.")
		return
	}
	if t != nil && !t.OK() {
		in.Settings.Errorf(asker, "The grouped t copula needs the Sector tails sheet, which has errors. Correct those first.")
		return
	}
	rows := s.tailRows(t)
	bySector := make(map[int]float64)
	for o, weights := range s.weights {
		sector := slices.MaxFunc(weights, func(a, b portfolio.Weight) int { return cmp.Compare(math.Abs(a.Value), math.Abs(b.Value)) }).Factor
		if _, isKnown := bySector[sector]; !isKnown {
			bySector[sector] = in.degreesOf(s, sector, fitted, rows)
		}
		in.model.Obligors[o].DegreesOfFreedom = bySector[sector]
	}
	if distinct := len(slices.Compact(slices.Sorted(maps.Values(bySector)))); distinct > portfolio.MaxTailGroups {
		in.Settings.Errorf(asker, "The sectors have %d different degrees of freedom, and the grouped t copula takes at most %d. Round them.", distinct, portfolio.MaxTailGroups)
	}
}

// tailRows gives the rows of Sector tails, which may be nil, by sector.
func (s *sectors) tailRows(t *sheets.Table) map[int]sheets.Row {
	rows := make(map[int]sheets.Row)
	if t == nil {
		return rows
	}
	for _, row := range t.Rows() {
		name := row.Text(tailSector)
		sector := slices.IndexFunc(s.names, func(other string) bool { return spelling.Fold(other) == spelling.Fold(name) })
		earlier, isRepeated := rows[sector]
		switch {
		case sector < 0:
			row.Warnf(tailSector, "No obligor is in the sector %s, so this row is not used. Check its spelling against the book.", name)
		case isRepeated:
			row.Errorf(tailSector, "The sector %s stands in %s too. Delete one of the rows.", name, earlier.Place(tailSector).Cell())
		default:
			rows[sector] = row
		}
	}
	return rows
}

// degreesOf takes the first that there is of: the sector's own fit, its row, the fit of all names, and the setting.
func (in *input) degreesOf(s *sectors, sector int, fitted estimation.FittedTails, rows map[int]sheets.Row) (nu float64) {
	name := s.names[sector]
	subject := "The sector " + name
	if name == "" {
		subject = "The group of facilities with no Sector"
	}
	row, isListed := rows[sector]
	var origin string
	switch {
	case fitted.OfSector(name) > 0:
		nu = fitted.OfSector(name)
		origin = fitted.Origin
		if isListed {
			row.Notef(tailDegrees, "This row is not used, as Copula source gives %s %.3g degrees of freedom from the returns.", name, nu)
		}
	case isListed:
		nu = row.Number(tailDegrees)
		origin = "the Sector tails sheet"
	case fitted.All > 0:
		nu = fitted.All
		origin = fitted.Origin + ", for all names"
		in.Log.Warnf(s.places[sector], "%s has no fit of its own to the returns, so it takes the %.3g degrees of freedom of all names. Add returns of two of its names, or a row on Sector tails.", subject, nu)
	case !in.Settings.Blank(degreesOfFreedom):
		nu = in.Settings.Number(degreesOfFreedom)
		origin = "the setting Degrees of freedom"
		in.Log.Notef(s.places[sector], "%s has no row on Sector tails, so it takes the setting Degrees of freedom.", subject)
	default:
		in.Log.Errorf(s.places[sector], "%s has no degrees of freedom, which the grouped t copula needs. Add a row on Sector tails, or the setting Degrees of freedom for all sectors that have none.", subject)
		return 0
	}
	in.Record("Degrees of freedom of "+cmp.Or(name, "facilities with no Sector"), fmt.Sprintf("%.6g", nu), origin)
	return nu
}
