package firms

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/sheets"
)

// frequencies is the user's table from distance to default to default frequency.
type frequencies struct {
	distances, values []float64 // by ascending distance; empty without the sheet
	simple            bool
}

var frequencyTable = analysis.NewShared(func(r *analysis.Run) (f frequencies, ok bool) {
	t := r.Table(frequencySheet)
	if t == nil {
		return f, true
	}
	var rows []sheets.Row
	for _, row := range t.Rows() {
		if row.OK() {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b sheets.Row) int { return cmp.Compare(a.Number(tableDistance), b.Number(tableDistance)) })
	for i, row := range rows {
		if i > 0 && row.Number(tableFrequency) > f.values[i-1] {
			row.Warnf(tableFrequency, "This frequency is above the one in %s, though the distance to default is greater. A safer "+
				"firm then gets a higher PD. Check the two rows.", rows[i-1].Place(tableFrequency).Cell())
		}
		f.distances = append(f.distances, row.Number(tableDistance))
		f.values = append(f.values, row.Number(tableFrequency))
	}
	if t.OK() && len(rows) < 2 {
		t.Errorf(nil, "The table needs at least two distances. Add more, or delete the sheet.")
	}
	f.simple = r.Settings.Text(frequencyDistance) == simple
	if !t.OK() {
		return frequencies{}, false
	}
	return f, true
})

func (f frequencies) distance(s *calibratedFirm) float64 {
	if f.simple {
		return s.simpleDistance()
	}
	return s.atHorizon(1).Distance(1)
}

// of gives a firm's one-year default frequency: geometric between the table's
// points, or linear next to a 0, and flat beyond its ends.
func (f frequencies) of(s *calibratedFirm) float64 {
	distance := f.distance(s)
	above, _ := slices.BinarySearch(f.distances, distance)
	if above == 0 || above == len(f.distances) {
		return f.values[max(above-1, 0)]
	}
	part := (distance - f.distances[above-1]) / (f.distances[above] - f.distances[above-1])
	from := f.values[above-1]
	to := f.values[above]
	if from == 0 || to == 0 {
		return from + part*(to-from)
	}
	return from * math.Pow(to/from, part)
}

// reportIfOutside tells the user if a firm's distance to default lies beyond the table. Below the table, the frequency
// taken is too low, so that case is a warning.
func (f frequencies) reportIfOutside(s *calibratedFirm) {
	if len(f.distances) == 0 {
		return
	}
	const message = "The distance to default of %s, %.2f, is beyond the Default frequencies table, so the firm takes the frequency " +
		"at the nearer end of the table. Extend the table."
	if distance := f.distance(s); distance < f.distances[0] {
		s.row.Warnf(nameColumn, message, s.name, distance)
	} else if distance > f.distances[len(f.distances)-1] {
		s.row.Notef(nameColumn, message, s.name, distance)
	}
}
