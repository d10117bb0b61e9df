package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

var sectorsSheet = &schema.Sheet{
	Name: "Sectors", Also: []string{"Sector correlations", "Sector correlation", "Sector matrix", "Factor correlations", "Correlations", "Correlation matrix"},
	Help:   "The correlations between the sectors' factors, with the sectors across and down. Either triangle may be left blank.",
	Matrix: &schema.Column{Name: "Correlation", Kind: schema.Rate, Range: schema.Between(-1, 1), Help: "The correlation of two sectors' factors."},
}

// sectors is the sectors that obligors follow, by Sector or by a column of weights.
type sectors struct {
	names   []string
	places  []schema.Place       // where each is first used
	weights [][]portfolio.Weight // by obligor, as given
	rows    []int32              // by obligor, the facility that gives them
	column  *schema.Column       // the first column of weights, if there is one
}

func (in *input) readSectors() *sectors {
	b, members := in.book, in.book.Members(book.SectorWeights)
	s, known := &sectors{}, make(map[string]int)
	index := func(name string, at schema.Place) int {
		k, ok := known[schema.Fold(name)]
		if !ok {
			k, s.names, s.places = len(s.names), append(s.names, name), append(s.places, at)
			known[schema.Fold(name)] = k
		}
		return k
	}
	bySector, byMember := make([][]portfolio.Weight, len(b.Sectors)), slices.Repeat([]int{-1}, len(members))
	weighted := func(i int) bool {
		return slices.ContainsFunc(members, func(m schema.Member) bool { return b.Row(i).NumberOr(m.Column, 0) != 0 })
	}
	agree := func(i, j int) bool {
		if !weighted(i) && !weighted(j) {
			return b.Facilities[i].Sector == b.Facilities[j].Sector
		}
		return !slices.ContainsFunc(members, func(m schema.Member) bool { return b.Row(i).NumberOr(m.Column, 0) != b.Row(j).NumberOr(m.Column, 0) })
	}
	s.rows = in.givers(func(i int) bool { return weighted(i) || b.Sectors[b.Facilities[i].Sector] != "" }, agree, book.Sector)
	s.weights = make([][]portfolio.Weight, len(s.rows))
	for o, i := range s.rows {
		row := b.Row(int(i))
		for k, m := range members {
			if w := row.NumberOr(m.Column, 0); w != 0 {
				if s.column = members[0].Column; byMember[k] < 0 {
					byMember[k] = index(m.Label, b.Header(m.Column))
				}
				s.weights[o] = addWeight(s.weights[o], portfolio.Weight{Factor: byMember[k], Value: w})
			}
		}
		if sector := b.Facilities[i].Sector; s.weights[o] == nil {
			if bySector[sector] == nil {
				bySector[sector] = []portfolio.Weight{{Factor: index(b.Sectors[sector], row.Place(book.Sector)), Value: 1}}
			}
			s.weights[o] = bySector[sector]
		}
	}
	return s
}

// addWeight takes two spellings of one sector together.
func addWeight(weights []portfolio.Weight, w portfolio.Weight) []portfolio.Weight {
	if k := slices.IndexFunc(weights, func(other portfolio.Weight) bool { return other.Factor == w.Factor }); k >= 0 {
		weights[k].Value += w.Value
		return weights
	}
	return append(weights, w)
}

// find gives each sector's index among labels, with an error for any that is
// not there. A blank one gets -1.
func (s *sectors) find(log *schema.Log, labels []string, where string) []int {
	indexes, known := make([]int, len(s.names)), make(map[string]int)
	for i, label := range labels {
		known[schema.Fold(label)] = i + 1
	}
	for k, name := range s.names {
		if indexes[k] = known[schema.Fold(name)] - 1; indexes[k] < 0 && name != "" {
			log.Errorf(s.places[k], `The sector "%s" is not on %s, which has %s. Add it there, or correct the name.`, name, where, schema.SomeWords(labels))
		}
	}
	return indexes
}

// sectorMatrix is the correlations between sectors' factors.
type sectorMatrix struct {
	labels   []string
	values   [][]float64
	origin   string // as in "the Sectors sheet"
	repaired bool
}

// readFactors gives the model its factors and the obligors their weights. The matrix is nil if there is none.
func (in *input) readFactors(s *sectors) (_ *sectorMatrix, ok bool) {
	errors := in.Log.Errors()
	matrix, ok := in.readSectorMatrix()
	var err error
	switch {
	case !ok:
		return nil, false
	case matrix != nil:
		indexes := s.find(in.Log, matrix.labels, matrix.origin)
		if k := slices.Index(s.names, ""); k >= 0 {
			in.Log.Errorf(s.places[k], "The facility has no Sector, so %s does not say which factor it follows. Give it one, and any others that have none.", matrix.origin)
		}
		if in.Log.Errors() > errors {
			return nil, false
		}
		used := make([][]float64, len(indexes))
		for k, i := range indexes {
			for _, j := range indexes {
				used[k] = append(used[k], matrix.values[i][j])
			}
		}
		if in.model.Factors, err = portfolio.NewFactors(used); in.Settings.Given(sectorCorrelation) {
			in.Settings.Warnf(sectorCorrelation, "Sector correlation has no effect, as %s gives the correlations. Clear one of them.", matrix.origin)
		}
	case in.evenCorrelation(s) == 1:
		return nil, true // a single factor
	default:
		in.model.Factors, err = portfolio.EvenFactors(len(s.names), in.Settings.Number(sectorCorrelation))
	}
	if err != nil {
		in.Log.Errorf(schema.Place{}, "The sectors' factors could not be made: %v. Check their correlations.", err)
		return nil, false
	}
	for o, weights := range s.weights {
		if in.model.Obligors[o].Weights = weights; len(weights) > 1 && in.model.Factors.Variance(weights) < 1e-12 {
			in.book.Row(int(s.rows[o])).Errorf(s.column, "The weights cancel out, so the obligor follows no factor. Correct them; for no dependence, give it a Correlation of 0.")
		}
	}
	return matrix, true
}

// evenCorrelation gives the setting Sector correlation, and warns where it may not do what was meant.
func (in *input) evenCorrelation(s *sectors) float64 {
	rho := in.Settings.Number(sectorCorrelation)
	switch blank := slices.Index(s.names, ""); {
	case rho == 1 && s.column != nil && !in.Has(variancesSheet):
		in.Log.Warnf(in.book.Header(s.column), "The weights have no effect, as all sectors share one factor. Add a Sectors sheet, or a Sector correlation below 100%%.")
	case rho < 1 && len(s.names) == 1 && blank == 0:
		in.Settings.Warnf(sectorCorrelation, "Sector correlation has no effect, as the book has no sectors. Add a column Sector.")
	case rho < 1 && blank >= 0:
		in.Log.Warnf(s.places[blank], "The facilities with no Sector, this one first, are taken as one further sector. Give each its own.")
	}
	return rho
}

// The largest change of an entry that a repair may make, and the largest matrix that it is tried on.
const (
	mostRepair   = 0.1
	mostRepaired = 200
)

func (in *input) readSectorMatrix() (*sectorMatrix, bool) {
	m := in.Matrix(sectorsSheet)
	if m == nil || !m.OK() {
		return nil, m == nil
	}
	rows, ok := squareRows(m, in.Log)
	if !ok {
		return nil, false
	}
	s := &sectorMatrix{labels: m.Across, origin: "the " + m.Name + " sheet"}
	if s.values, ok = symmetric(m, rows, in.Log); !ok {
		return nil, false
	}
	if _, err := portfolio.NewFactors(s.values); !errors.Is(err, portfolio.ErrNotSemidefinite) {
		return s, true
	}
	const impossible = "No factors can have these correlations: the matrix is not positive semi-definite"
	nearest, err := [][]float64(nil), fmt.Errorf("it has more than %d sectors", mostRepaired)
	if len(s.values) <= mostRepaired {
		nearest, err = portfolio.NearestCorrelation(s.values)
	}
	if err != nil {
		in.Log.Errorf(m.AcrossPlace(0), impossible+", and was not repaired, as %v. Estimate all entries from the same data.", err)
		return nil, false
	}
	var i, j int
	distance := 0.0
	for a, row := range nearest {
		for b, x := range row {
			if distance = math.Hypot(distance, x-s.values[a][b]); math.Abs(x-s.values[a][b]) > math.Abs(nearest[i][j]-s.values[i][j]) {
				i, j = a, b
			}
		}
	}
	change := math.Abs(nearest[i][j] - s.values[i][j])
	largest := fmt.Sprintf("%.3g, from %.4g to %.4g between %s and %s", change, s.values[i][j], nearest[i][j], s.labels[i], s.labels[j])
	if change > mostRepair {
		in.Log.Errorf(m.Place(rows[i], j), impossible+". The nearest valid one differs by %s, and no more than %g is repaired. Correct the entries that contradict each other.", largest, mostRepair)
		return nil, false
	}
	in.Log.Warnf(m.Place(rows[i], j), impossible+". It is repaired to the nearest valid one, shown on the sheet %s. The largest change is %s; the Frobenius distance is %.3g.", repairedTable, largest, distance)
	s.values, s.repaired = nearest, true
	return s, true
}

// squareRows gives the row of each label across.
func squareRows(m *schema.Matrix, log *schema.Log) (rows []int, ok bool) {
	errors := log.Errors()
	folded := func(labels []string) (all []string) {
		for _, label := range labels {
			all = append(all, schema.Fold(label))
		}
		return all
	}
	down, across := folded(m.Down), folded(m.Across)
	for j, label := range across {
		if rows = append(rows, slices.Index(down, label)); rows[j] < 0 || slices.Index(across, label) < j {
			log.Errorf(m.AcrossPlace(j), `The sector "%s" must stand once across and once down. Correct the labels.`, m.Across[j])
		}
	}
	for i := range down {
		if !slices.Contains(rows, i) {
			log.Errorf(m.DownPlace(i), `The sector "%s" must stand once across and once down. Correct the labels.`, m.Down[i])
		}
	}
	return rows, log.Errors() == errors
}

// symmetric fills in a blank triangle or diagonal.
func symmetric(m *schema.Matrix, rows []int, log *schema.Log) (values [][]float64, ok bool) {
	errors := log.Errors()
	for range rows {
		values = append(values, make([]float64, len(rows)))
	}
	for i, row := range rows {
		if values[i][i] = 1; math.Abs(m.Values[row][i]-1) > 1e-9 {
			log.Errorf(m.Place(row, i), "A sector's correlation with itself must be 1, not %g. Correct it; the asset correlation goes in the setting Asset correlation.", m.Values[row][i])
		}
		for j := range i {
			lower, upper := m.Values[row][j], m.Values[rows[j]][i]
			switch {
			case math.IsNaN(lower) && math.IsNaN(upper):
				log.Errorf(m.Place(row, j), "The correlation of %s and %s is missing. Enter it, as 0 if there is none.", m.Across[i], m.Across[j])
			case math.Abs(lower-upper) > 1e-9:
				log.Errorf(m.Place(row, j), "The matrix is not symmetric: the correlation of %s and %s is %g here and %g in %s. Make them agree, or clear one.",
					m.Across[i], m.Across[j], lower, upper, m.Place(rows[j], i).Cell())
			case math.IsNaN(lower):
				lower = upper
			}
			values[i][j], values[j][i] = lower, lower
		}
	}
	return values, log.Errors() == errors
}

const repairedTable = "Repaired sectors"

func (s *sectorMatrix) page() report.Page {
	t := report.NewTable(repairedTable, "The sector correlations that were used: the nearest valid matrix to that on "+s.origin+".",
		len(s.labels), report.Text("Sector", func(i int) string { return s.labels[i] }))
	t.Uniform = true
	for j, label := range s.labels {
		t.Columns = append(t.Columns, report.Number(label, func(i int) float64 { return s.values[i][j] }))
	}
	return report.Page{Tables: []report.Table{t}}
}

func orNone(label string) string { return cmp.Or(label, "(none)") }
