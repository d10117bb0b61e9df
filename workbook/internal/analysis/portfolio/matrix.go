package portfolio

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

var sectorsSheet = &schema.Sheet{
	Name: "Sectors", Also: []string{"Sector correlations", "Sector correlation", "Sector matrix", "Factor correlations", "Correlations", "Correlation matrix"},
	Help:   "The correlations between the sectors' factors, with the sectors across and down. Either triangle may be left blank.",
	Matrix: &schema.Column{Name: "Correlation", Kind: schema.Rate, Range: schema.Between(-1, 1), Help: "The correlation of two sectors' factors."},
}

// sectorMatrix is the correlations between sectors' factors.
type sectorMatrix struct {
	labels   []string
	values   [][]float64
	origin   string // as in "the Sectors sheet"
	repaired bool
}

// among gives the correlations of some of the sectors, exactly symmetric.
func (s *sectorMatrix) among(indexes []int) [][]float64 {
	values := make([][]float64, len(indexes))
	for k, i := range indexes {
		for _, j := range indexes {
			values[k] = append(values[k], s.values[max(i, j)][min(i, j)])
		}
		values[k][k] = 1
	}
	return values
}

// The largest change of an entry that a repair may make, and the largest matrix that it is tried on.
const (
	mostRepair   = 0.1
	mostRepaired = 200
)

func (in *input) readSectorMatrix() (*sectorMatrix, bool) {
	if estimated, ok := estimation.Sectors.Get(in.Run); !ok || len(estimated.Names) > 0 {
		return &sectorMatrix{labels: estimated.Names, values: estimated.Correlation, origin: estimated.Origin}, ok
	}
	m := in.Matrix(sectorsSheet)
	if m == nil || !m.OK() {
		return nil, m == nil
	}
	rows, ok := squareRows(m, in.Log, "sector")
	if !ok {
		return nil, false
	}
	s := &sectorMatrix{labels: m.Across, origin: "the " + m.Name + " sheet"}
	s.values, ok = symmetric(m, rows, in.Log, "sector", "; the asset correlation goes in the setting Asset correlation")
	if !ok {
		return nil, false
	}
	if _, err := portfolio.NewFactors(s.values); !errors.Is(err, portfolio.ErrNotSemidefinite) {
		return s, true
	}
	const impossible = "No factors can have these correlations: the matrix is not positive semi-definite"
	nearest := [][]float64(nil)
	err := fmt.Errorf("it has more than %d sectors", mostRepaired)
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
			distance = math.Hypot(distance, x-s.values[a][b])
			if math.Abs(x-s.values[a][b]) > math.Abs(nearest[i][j]-s.values[i][j]) {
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
	s.values = nearest
	s.repaired = true
	return s, true
}

// ReadCorrelations gives a matrix in the order of its labels across. noun is what they label, for the messages.
func ReadCorrelations(m *layout.Matrix, log *issue.Log, noun string) (values [][]float64, ok bool) {
	rows, ok := squareRows(m, log, noun)
	if !ok {
		return nil, false
	}
	return symmetric(m, rows, log, noun, "")
}

// squareRows gives the row of each label across.
func squareRows(m *layout.Matrix, log *issue.Log, noun string) (rows []int, ok bool) {
	errors := log.Errors()
	folded := func(labels []string) (all []string) {
		for _, label := range labels {
			all = append(all, spelling.Fold(label))
		}
		return all
	}
	down := folded(m.Down)
	across := folded(m.Across)
	for j, label := range across {
		rows = append(rows, slices.Index(down, label))
		if rows[j] < 0 || slices.Index(across, label) < j {
			log.Errorf(m.AcrossPlace(j), `The %s "%s" must stand once across and once down. Correct the labels.`, noun, m.Across[j])
		}
	}
	for i := range down {
		if !slices.Contains(rows, i) {
			log.Errorf(m.DownPlace(i), `The %s "%s" must stand once across and once down. Correct the labels.`, noun, m.Down[i])
		}
	}
	return rows, log.Errors() == errors
}

// symmetric fills in a blank triangle or diagonal.
func symmetric(m *layout.Matrix, rows []int, log *issue.Log, noun, hint string) (values [][]float64, ok bool) {
	errors := log.Errors()
	for range rows {
		values = append(values, make([]float64, len(rows)))
	}
	for i, row := range rows {
		values[i][i] = 1
		if math.Abs(m.Values[row][i]-1) > 1e-9 {
			log.Errorf(m.Place(row, i), "A %s's correlation with itself must be 1, not %g. Correct it%s.", noun, m.Values[row][i], hint)
		}
		for j := range i {
			lower := m.Values[row][j]
			upper := m.Values[rows[j]][i]
			switch {
			case math.IsNaN(lower) && math.IsNaN(upper):
				log.Errorf(m.Place(row, j), "The correlation of %s and %s is missing. Enter it, as 0 if there is none.", m.Across[i], m.Across[j])
			case math.Abs(lower-upper) > 1e-9:
				log.Errorf(m.Place(row, j), "The matrix is not symmetric: the correlation of %s and %s is %g here and %g in %s. Make them agree, or clear one.",
					m.Across[i], m.Across[j], lower, upper, m.Place(rows[j], i).Cell())
			case math.IsNaN(lower):
				lower = upper
			}
			values[i][j] = lower
			values[j][i] = lower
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
