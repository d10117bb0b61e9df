package estimation

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	maxSectors = 200
	maxCells   = 50_000_000 // names times dates
)

var (
	returnsLayout = panel.Layout{
		Date: &schema.Column{
			Name: "Date", Also: []string{"Period", "Month", "Week", "Day", "Year"}, Required: true,
			Help: "The period: a date, a number or any label. All periods should be of one length.",
		},
		Name: &schema.Column{
			Name: "Name", Also: []string{"Obligor", "Firm", "Company", "Ticker"},
			Help: "The firm or the sector index. Required, unless names run across.",
		},
		Value: &schema.Column{
			Name: "Return", Also: []string{"Returns", "Log return", "Equity return", "Asset return"}, Kind: schema.Rate,
			Help: "The return over the period, simple or logarithmic; not a price. A blank is a gap.",
		},
		Across: &schema.Column{
			Name: "A column for each name", Kind: schema.Rate, Family: panel.AnyHeader,
			Help: "In place of Name and Return: one row per date, and a column of returns headed by each name.",
		},
	}
	returnSector = &schema.Column{
		Name: "Sector", Also: []string{"Industry"},
		Help: "The name's sector; one of its rows is enough. If blank, Return sectors or Obligors gives it, or else the name is a sector's own index.",
	}
	returnsSheet = &schema.Sheet{
		Name: "Returns", Also: []string{"Equity returns", "Asset returns", "Sector returns", "Stock returns", "Index returns"},
		Help:      "Returns of firms or of sector indices, by date. They give the correlations between sectors, and each firm's loading.",
		Columns:   []*schema.Column{returnsLayout.Date, returnsLayout.Name, returnSector, returnsLayout.Value, returnsLayout.Across},
		Recognise: returnsLayout.Recognise,
	}

	memberName   = &schema.Column{Name: "Name", Also: returnsLayout.Name.Also, Required: true, Help: "A name on the Returns sheet."}
	memberSector = &schema.Column{
		Name: "Sector", Also: []string{"Industry", "Factor"}, Required: true,
		Help: "A sector or country that moves it. Give a name several rows for several.",
	}
	memberWeight = &schema.Column{Name: "Weight", Also: []string{"Share"}, Kind: schema.Number, Range: schema.Positive, Default: "1", Help: "Its weight among the name's sectors."}
	membersSheet = &schema.Sheet{
		Name: "Return sectors", Also: []string{"Sector weights", "Sector members"},
		Help:      "The sectors of the names on the Returns sheet, which it needs beside it.",
		Columns:   []*schema.Column{memberName, memberSector, memberWeight},
		Recognise: func([]string) bool { return false }, // a book has these headers too
	}
)

// sectorReturns is the Returns sheet with each name's sectors.
type sectorReturns struct {
	place   issue.Place
	names   []*panel.Series
	weights []map[int]float64 // by name, and then by sector
	sectors []string
	dates   int
}

// sector gives the index of a sector, however it is spelled.
func (s *sectorReturns) sector(name string, known map[string]int) int {
	key := spelling.Fold(name)
	if _, ok := known[key]; !ok {
		known[key] = len(s.sectors)
		s.sectors = append(s.sectors, name)
	}
	return known[key]
}

// members lists the names with a weight on a sector.
func (s *sectorReturns) members(sector int) (names []int) {
	for i, weights := range s.weights {
		if weights[sector] > 0 {
			names = append(names, i)
		}
	}
	return names
}

// assign takes each name's sectors from the first sheet that has any.
func (s *sectorReturns) assign(r *analysis.Run, t *sheets.Table) bool {
	index := make(map[string]int)
	known := make(map[string]int)
	s.weights = make([]map[int]float64, len(s.names))
	for i, n := range s.names {
		index[spelling.NameKey(n.Name)] = i
		s.weights[i] = make(map[int]float64)
	}
	members := r.Table(membersSheet)
	if members != nil {
		for _, row := range members.Rows() {
			if i, ok := index[spelling.NameKey(row.Text(memberName))]; ok && row.OK() {
				s.weights[i][s.sector(row.Text(memberSector), known)] += row.Number(memberWeight)
			} else if row.OK() {
				row.Warnf(memberName, "%s has no returns, so this row is not used. Check the spelling.", row.Text(memberName))
			}
		}
	}
	var inBook map[string]string
	var indices []string
	for i, n := range s.names {
		if len(s.weights[i]) > 0 {
			continue
		}
		sector := ownSector(n)
		if sector == "" {
			if inBook == nil {
				inBook = bookSectors(r)
			}
			sector = inBook[spelling.NameKey(n.Name)]
		}
		if sector == "" {
			sector = n.Name
			indices = append(indices, n.Name)
		}
		s.weights[i][s.sector(sector, known)] = 1
	}
	if len(indices) > 0 {
		severity := issue.Warning
		if len(indices) == len(s.names) {
			severity = issue.Note
		}
		r.Log.Addf(severity, s.place, "With no sector given, each of these is taken as the index of a sector of that name: %s. Firms need a Sector, here or on a Return sectors sheet.", spelling.SomeWords(indices))
	}
	if len(s.sectors) > maxSectors {
		t.Errorf(nil, "The returns make %d sectors, and at most %d can be fitted. Give each firm its Sector.", len(s.sectors), maxSectors)
	}
	return t.OK() && (members == nil || members.OK())
}

func ownSector(n *panel.Series) (sector string) {
	for _, p := range n.Points {
		switch own := p.Row.Text(returnSector); {
		case sector == "":
			sector = own
		case own != "" && own != sector && spelling.Fold(own) != spelling.Fold(sector):
			p.Row.Errorf(returnSector, "%s is in both %s and %s. Keep one, or give it both on a Return sectors sheet.", n.Name, sector, own)
			return sector
		}
	}
	return sector
}

// bookSectors gives the sector of each name in the book.
func bookSectors(r *analysis.Run) map[string]string {
	sectors := make(map[string]string)
	if t := r.Table(book.Sheet); t != nil && t.Has(book.Sector) {
		for _, row := range t.Rows() {
			for _, c := range book.NameColumns {
				if key := spelling.NameKey(row.Text(c)); sectors[key] == "" {
					sectors[key] = row.Text(book.Sector)
				}
			}
		}
	}
	return sectors
}

// aligned lays the returns out on the dates that any name has.
func (s *sectorReturns) aligned(t *sheets.Table) []estimate.Series {
	numbers, _ := panel.Times(t, returnsLayout.Date)
	s.dates = int(slices.Max(numbers))
	if s.dates*len(s.names) > maxCells {
		t.Errorf(nil, "%d names on %d dates are too many. Use weekly or monthly returns, on the same dates for all names.", len(s.names), s.dates)
		return nil
	}
	all := make([]estimate.Series, len(s.names))
	for i, n := range s.names {
		all[i] = estimate.Series{Returns: slices.Repeat([]float64{math.NaN()}, s.dates), Weights: make([]float64, len(s.sectors))}
		for _, p := range n.Points {
			all[i].Returns[int(p.Years)-1] = p.Value
		}
		for sector, w := range s.weights[i] {
			all[i].Weights[sector] = w
		}
	}
	return all
}

// checkSeries refuses what is too short or flat, and questions what looks like prices.
func checkSeries(r *analysis.Run, n *panel.Series) bool {
	const enoughToTell = 12
	switch {
	case n.Faulty:
		return false
	case len(n.Points) < estimate.MinReturns || !slices.ContainsFunc(n.Points, func(p panel.Point) bool { return p.Value != n.Points[0].Value }):
		r.Log.Errorf(n.Place, "%s has fewer than %d returns, or they do not vary. Add more, or remove the name.", n.Name, estimate.MinReturns)
		return false
	case len(n.Points) >= enoughToTell && !slices.ContainsFunc(n.Points, func(p panel.Point) bool { return p.Value <= 0 }):
		r.Log.Warnf(n.Place, "Every return of %s is positive, as prices would be. If they are prices, replace them by their changes.", n.Name)
	}
	return true
}

// sectorFit is the factor model of the returns.
type sectorFit struct {
	*sectorReturns
	estimate.Factors
}

var fittedSectors = analysis.NewShared(func(r *analysis.Run) (sectorFit, bool) {
	t := r.Table(returnsSheet)
	names, ok := returnsLayout.Read(r, t)
	if !ok {
		return sectorFit{}, false
	}
	for _, n := range names {
		ok = checkSeries(r, n) && ok
	}
	s := &sectorReturns{place: t.Header(nil), names: names}
	if !s.assign(r, t) || !ok {
		return sectorFit{}, false
	}
	series := s.aligned(t)
	if !t.OK() || !r.Affords(1e-9*float64(s.dates*len(s.sectors))*float64(len(names)+10*len(s.sectors)*len(s.sectors)), "The fit to the returns", "Use fewer sectors or dates") {
		return sectorFit{}, false
	}
	factors, err := estimate.FitFactors(r.Context, series)
	if faulty, ok := errors.AsType[estimate.SeriesError](err); ok {
		n := names[faulty.Index]
		r.Log.Errorf(n.Place, "%s has fewer than %d returns that vary on the dates when every sector has one. Add more, or remove the name.", n.Name, estimate.MinReturns)
	} else if err != nil {
		t.Errorf(nil, "No sector model can be fitted: %v. Give all names returns on the same dates.", err)
	}
	f := sectorFit{s, factors}
	if err == nil {
		f.report(r)
	}
	return f, err == nil
})

func (f sectorFit) report(r *analysis.Run) {
	if f.Dates < f.dates {
		r.Log.Notef(f.place, "%d of the %d dates are left out, as some sector has no return on them.", f.dates-f.Dates, f.dates)
	}
	if f.Collinear {
		r.Log.Notef(f.place, "The weights cannot tell all sectors apart, as with both countries and industries. The smallest factors that fit are taken; each name's mix of them is not affected.")
	}
	if f.Dates <= len(f.sectors) {
		r.Log.Warnf(f.place, "%d dates are too few for %d sectors, so some mixes of sectors seem to have no risk. Add dates.", f.Dates, len(f.sectors))
	}
}
