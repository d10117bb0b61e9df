package portfolio

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// partition puts each facility in a labelled part.
type partition struct {
	labels []string
	parts  []int32
}

func (in *input) bySector() partition {
	p := partition{in.book.Sectors, make([]int32, in.book.Len())}
	for i := range in.book.Facilities {
		f := &in.book.Facilities[i]
		p.parts[i] = f.Sector
	}
	return p
}

// byRating has the best rating first, and takes no notice of case.
func (in *input) byRating() partition {
	index := make(map[string]int32)
	for _, row := range in.book.Rows() {
		index[row.Text(book.Rating)] = 0
	}
	var p partition
	known := make(map[string]int32)
	for _, label := range slices.SortedFunc(maps.Keys(index), grade.Compare) {
		if _, ok := known[strings.ToLower(label)]; !ok {
			known[strings.ToLower(label)] = int32(len(p.labels))
			p.labels = append(p.labels, label)
		}
		index[label] = known[strings.ToLower(label)]
	}
	for _, row := range in.book.Rows() {
		p.parts = append(p.parts, index[row.Text(book.Rating)])
	}
	return p
}

// breakdowns gives each facility's part in each table of contributions that adds facilities up.
// Those by borrower and by name are nil where they would repeat the one before.
func (w *work) breakdowns() (sectors, ratings, borrowers, names []int32) {
	if w.borrowers.count() < w.book.Len() {
		borrowers = w.borrowers.of
	}
	if w.hasGroups() {
		names = w.names.of
	}
	return w.sectors.parts, w.ratings.parts, borrowers, names
}

// partitions gives the breakdowns that are not nil for the facilities of the model, and then, if those are slices, that by facility of the book.
func (w *work) partitions() [][]int32 {
	sectors, ratings, borrowers, names := w.breakdowns()
	all := slices.DeleteFunc([][]int32{sectors, ratings, borrowers, names}, func(parts []int32) bool { return parts == nil })
	if w.slices == nil {
		return all
	}
	facilities := make([]int32, len(w.slices))
	for k, s := range w.slices {
		facilities[k] = int32(s.facility)
	}
	for p, parts := range all {
		all[p] = spelling.Each(facilities, func(facility int32) int32 { return parts[facility] })
	}
	return append(all, facilities)
}

// rollUp is the figures of the facilities, or of the parts of a partition.
type rollUp struct {
	risk               []portfolio.Contribution
	ead, loss, capital []float64 // loss is that at default
}

// rollUps is the figures of every table of contributions.
type rollUps struct{ facilities, sectors, ratings, borrowers, names rollUp }

func (w *work) rollUps() rollUps {
	results := w.result.Parts // in the order of partitions
	next := func(parts []int32, otherwise rollUp) rollUp {
		if parts == nil {
			return otherwise
		}
		risk := results[0]
		results = results[1:]
		return w.rollUp(parts, risk)
	}
	byFacility := w.result.Facilities
	if w.slices != nil {
		byFacility = results[len(results)-1]
	}
	sectors, ratings, borrowers, names := w.breakdowns()
	u := rollUps{facilities: w.rollUp(nil, byFacility)}
	u.sectors = next(sectors, u.facilities)
	u.ratings = next(ratings, u.facilities)
	u.borrowers = next(borrowers, u.facilities)
	u.names = next(names, u.borrowers)
	return u
}

// rollUp adds up by parts, which are the facilities themselves if nil.
func (w *work) rollUp(parts []int32, risk []portfolio.Contribution) rollUp {
	u := rollUp{risk: risk, ead: make([]float64, len(risk)), loss: make([]float64, len(risk)), capital: make([]float64, len(risk))}
	partOf := func(facility int) int {
		if parts == nil {
			return facility
		}
		return int(parts[facility])
	}
	for i := range w.whole {
		f := &w.whole[i]
		part := partOf(i)
		u.ead[part] += f.EAD
		u.loss[part] += f.EAD * f.LGD
		if w.capital != nil {
			u.capital[part] += capital.Ratio * w.capital.Legs[i].RWA
		}
	}
	if w.migration == nil {
		return u
	}
	for part := range risk {
		risk[part].EL = portfolio.Estimate{}
	}
	for k := range w.model.Facilities {
		risk[partOf(w.slice(k).facility)].EL.Value += w.migration.expectedLoss(k, &w.model.Facilities[k])
	}
	return u
}

// ranked gives the indexes with the largest ES contribution first.
func (u rollUp) ranked() []int { return u.rank(indexes(len(u.risk))) }

// rank puts some of the indexes in that order.
func (u rollUp) rank(order []int) []int {
	// The figures are sorted beside their indexes, as a large book's lie far apart in memory.
	type line struct {
		es    float64
		index int
	}
	lines := make([]line, len(order))
	for k, i := range order {
		lines[k] = line{roughly(u.risk[i].ES.Value), i}
	}
	slices.SortFunc(lines, func(a, b line) int { return cmp.Or(cmp.Compare(b.es, a.es), a.index-b.index) })
	for k, l := range lines {
		order[k] = l.index
	}
	return order
}

// roughly drops the last bits of a figure, so that names which differ only by rounding tie, and stay in the book's order.
func roughly(x float64) float64 {
	return math.Float64frombits((math.Float64bits(x) + 1<<13) &^ (1<<14 - 1))
}

// ties gives the places in a ranking of the lines that tie with the one at a place.
func (u rollUp) ties(ranked []int, place int) (from, to int) {
	es := u.risk[ranked[place]].ES.Value
	tied := func(k int) bool { return math.Abs(u.risk[k].ES.Value-es) <= 1e-10*math.Abs(es) }
	from = max(slices.IndexFunc(ranked, tied), 0)
	to = place + 1
	for to < len(ranked) && tied(ranked[to]) {
		to++
	}
	return from, to
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// contributionTable shows some of a roll-up's lines. heading is that of their labels.
func (w *work) contributionTable(name, about, heading string, label func(int) string, u rollUp, lines []int) report.Table {
	es := w.result.Tails[len(w.levels)-1].ES.Value
	columns := slices.Concat(
		[]report.Column{
			report.Text(heading, func(i int) string { return label(lines[i]) }),
			report.Money("EAD", func(i int) float64 { return u.ead[lines[i]] }),
		},
		w.expectedColumns(func(i int) portfolio.Estimate { return u.risk[lines[i]].EL }),
		estimated("SD contribution", "SD std error", func(i int) portfolio.Estimate { return u.risk[lines[i]].SD }),
		estimated("ES contribution", "ES std error", func(i int) portfolio.Estimate { return u.risk[lines[i]].ES }),
		[]report.Column{report.Percent("Share of ES", func(i int) float64 { return ratio(u.risk[lines[i]].ES.Value, es) })})
	if w.capital != nil {
		columns = append(columns, report.Money("Regulatory capital", func(i int) float64 { return u.capital[lines[i]] }))
	}
	columns = append(columns, estimated("VaR contribution", "VaR std error", func(i int) portfolio.Estimate { return u.risk[lines[i]].VaR })...)
	return report.NewTable(name, about, len(lines), columns...)
}

func (w *work) contributionPages() []report.Page {
	all := w.rollUps()
	facilities := all.facilities
	sectors := all.sectors
	ratings := all.ratings
	obligors := all.names
	ranked := obligors.ranked()
	what := "part in the book's EL, SD, ES and VaR at " + w.topLevel() + "."
	topName := w.nameLabel

	breakdown := report.Page{Name: "Risk breakdown", About: "The names, sectors and ratings that carry the risk, beside their regulatory capital."}
	add := func(name, about, heading, chart string, label func(int) string, u rollUp, lines []int) {
		breakdown.Tables = append(breakdown.Tables, w.contributionTable(name, about, heading, label, u, lines))
		breakdown.Charts = append(breakdown.Charts, w.contributionChart(chart, heading, label, u, lines))
	}
	const topNames = 20
	shown := min(len(ranked), topNames)
	from, to := obligors.ties(ranked, shown-1)
	top := w.contributionTable("Top names", "The obligors that add most to ES at "+w.topLevel()+".", "Obligor", topName, obligors, ranked)
	top.Ranked = len(ranked)
	top.Len = shown
	top.TiedFrom = from
	top.Unshown = to - shown
	breakdown.Tables = []report.Table{top}
	breakdown.Charts = []report.Chart{w.contributionChart("Top names by ES contribution", "Obligor", topName, obligors, ranked[:shown])}
	if w.book.Has(book.Sector) {
		add("Contributions by sector", "Each sector's "+what, "Sector", "ES contribution by sector", func(k int) string { return orNone(w.sectors.labels[k]) }, sectors, sectors.ranked())
	}
	if w.book.Has(book.Rating) {
		add("Contributions by rating", "Each rating's "+what, "Rating", "ES contribution by rating", func(k int) string { return orNone(w.ratings.labels[k]) }, ratings, indexes(len(ratings.risk)))
	}
	pages := []report.Page{breakdown, w.concentrationPage(obligors, sectors), {Tables: []report.Table{w.contributionTable("Contributions",
		"Each facility's "+what+" The contributions add up to the simulated figures. The ES contribution is the facility's mean loss in the tail, and the VaR contribution its mean loss near VaR.",
		"ID", func(i int) string { return w.book.Facilities[i].ID }, facilities, indexes(w.book.Len()))}}}
	if w.borrowers.count() < w.book.Len() {
		pages = append(pages, report.Page{Tables: []report.Table{w.contributionTable("Contributions by obligor", "Each obligor's "+what, "Obligor", w.borrowerLabel, all.borrowers, all.borrowers.ranked())}})
	}
	if w.hasGroups() {
		pages = append(pages, report.Page{Tables: []report.Table{w.contributionTable("Contributions by group", "Each group's "+what+" An obligor with no Group stands alone.", "Group", w.nameLabel, all.names, ranked)}})
	}
	return pages
}

func (w *work) contributionChart(title, axis string, label func(int) string, u rollUp, lines []int) report.Chart {
	c := report.Chart{
		Title: title, Kind: report.Bars, X: report.Axis{Title: axis}, Y: report.Axis{Title: w.InCurrency("Amount"), Unit: report.InMoney},
		Series: []report.Series{{Name: "ES contribution"}},
	}
	if w.capital != nil {
		// Regulatory capital is for unexpected loss, and so is held against ES without the EL in it.
		c.Series = []report.Series{{Name: "ES contribution less EL"}, {Name: "Regulatory capital"}}
	}
	if len(lines) > mostBars {
		shown := u.rank(slices.Clone(lines))[:mostBars]
		lines = slices.DeleteFunc(slices.Clone(lines), func(k int) bool { return !slices.Contains(shown, k) })
		c.X.Title += fmt.Sprintf(", the %d largest", mostBars)
	}
	for _, k := range lines {
		contribution := u.risk[k].ES.Value
		if w.capital != nil && w.migration == nil { // in migration mode, losses count from the mean already
			contribution -= u.risk[k].EL.Value
		}
		addBars(&c, label(k), contribution, u.capital[k])
	}
	return c
}

func (w *work) concentrationPage(obligors, sectors rollUp) report.Page {
	bases := []string{"Obligors by EAD", "Obligors by LGD x EAD"}
	counts := spelling.Each(w.model.Obligors, func(o portfolio.Obligor) int { return o.Count })
	c := []portfolio.Concentration{portfolio.MeasurePooledConcentration(obligors.ead, counts), portfolio.MeasurePooledConcentration(obligors.loss, counts)}
	if w.book.Has(book.Sector) {
		bases = append(bases, "Sectors by EAD")
		c = append(c, portfolio.MeasureConcentration(sectors.ead))
	}
	return report.Page{Tables: []report.Table{report.NewTable("Concentration",
		"How unevenly the book is spread. HHI is the sum of the squared shares, and the effective number is that of equal names with the same HHI. Gini is 0 if all are equal, and near 1 if one has all.", len(c),
		report.Text("Basis", func(i int) string { return bases[i] }),
		report.Count("Names", func(i int) int { return c[i].Names }),
		report.Number("HHI", func(i int) float64 { return c[i].HHI }),
		report.Number("Effective number of names", func(i int) float64 { return ratio(1, c[i].HHI) }),
		report.Number("Gini", func(i int) float64 { return c[i].Gini }),
		report.Percent("Largest share", func(i int) float64 { return c[i].Largest }),
		report.Percent("Top ten share", func(i int) float64 { return c[i].TopTen }))}}
}

func orNone(label string) string { return cmp.Or(label, "(none)") }
