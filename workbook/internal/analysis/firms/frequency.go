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
			row.Warnf(tableFrequency, "This frequency is above that in %s, though the distance is greater. A safer firm then gets a higher PD; check the two.", rows[i-1].Place(tableFrequency).Cell())
		}
		f.distances, f.values = append(f.distances, row.Number(tableDistance)), append(f.values, row.Number(tableFrequency))
	}
	if t.OK() && len(rows) < 2 {
		t.Errorf(nil, "The table needs at least two distances. Add more, or delete the sheet.")
	}
	if f.simple = r.Settings.Text(frequencyDistance) == simple; !t.OK() {
		return frequencies{}, false
	}
	return f, true
})

func (f frequencies) distance(s *subject) float64 {
	if f.simple {
		return s.simpleDistance()
	}
	return s.over(1).Distance(1)
}

// of gives a firm's one-year default frequency: geometric between the table's
// points, or linear next to a 0, and flat beyond its ends.
func (f frequencies) of(s *subject) float64 {
	distance := f.distance(s)
	above, _ := slices.BinarySearch(f.distances, distance)
	if above == 0 || above == len(f.distances) {
		return f.values[max(above-1, 0)]
	}
	part := (distance - f.distances[above-1]) / (f.distances[above] - f.distances[above-1])
	from, to := f.values[above-1], f.values[above]
	if from == 0 || to == 0 {
		return from + part*(to-from)
	}
	return from * math.Pow(to/from, part)
}

// question says so if a firm lies beyond the table. Below it, the frequency is too low.
func (f frequencies) question(s *subject) {
	if len(f.distances) == 0 {
		return
	}
	const message = "The distance to default of %s, %.2f, is beyond the Default frequencies table, so it takes the frequency at that end. Extend the table."
	if distance := f.distance(s); distance < f.distances[0] {
		s.row.Warnf(nameColumn, message, s.name, distance)
	} else if distance > f.distances[len(f.distances)-1] {
		s.row.Notef(nameColumn, message, s.name, distance)
	}
}
