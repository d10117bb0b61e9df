package impairment

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/rating"
)

// outlook is a scenario as it is seen from today, or from the end of one of its years.
// It keeps the term structures that it has worked out, so that like facilities share them.
type outlook struct {
	model    *Model
	name     string
	isNamed  bool // it is not the long run
	weight   float64
	path     []Year
	yearsOn  int
	matrices [][][]float64 // by year from now, as far as the path goes; then the long-run matrix

	byCurve map[*Curve][]hazard
	byPD    map[float64][]hazard
	byState []migration
	spare   []hazard  // for a PD that byPD has no room for
	indexes []float64 // at the sale that follows the end of each whole step
}

// migration follows the survivors from one rating through the years.
type migration struct {
	shares []float64 // of the survivors, by rating, at the end of the last of the years
	years  []hazard
}

// maxSharedPDs bounds the memory for a book in which every PD differs.
const maxSharedPDs = 4096

func (m *Model) newOutlook(s *Scenario, yearsOn int) *outlook {
	o := &outlook{model: m, yearsOn: yearsOn, byCurve: make(map[*Curve][]hazard), byPD: make(map[float64][]hazard), byState: make([]migration, m.states)}
	if s != nil {
		o.name = s.Name
		o.isNamed = true
		o.weight = s.Weight
		o.path = m.economy.Path(*s)
	}
	for y := 0; m.states > 0 && y <= o.yearsLeft(); y++ {
		o.matrices = append(o.matrices, m.economy.ShiftMatrix(*m.method.Matrix, o.year(y)))
	}
	return o
}

// yearsLeft counts the years before the long run begins.
func (o *outlook) yearsLeft() int { return max(len(o.path)-o.yearsOn, 0) }

func (o *outlook) year(y int) Year {
	if y < o.yearsLeft() {
		return o.path[o.yearsOn+y]
	}
	return Year{}
}

// ShiftMatrix gives the rows of a matrix's performing states in one year of a scenario. The states run from
// best to worst, with default last. Each row's probabilities are cumulated from default upwards, and shifted.
func (e Economy) ShiftMatrix(m rating.Matrix, y Year) [][]float64 {
	states := m.States()
	rows := make([][]float64, max(states-1, 0))
	for from := range rows {
		best := 0
		for m.At(from, best) == 0 {
			best++
		}
		row := make([]float64, states)
		var cumulated, shifted float64
		for to := states - 1; to > best; to-- {
			cumulated += m.At(from, to)
			next := max(e.Shift(min(cumulated, 1), y), shifted)
			row[to] = next - shifted
			shifted = next
		}
		row[best] = 1 - shifted
		rows[from] = row
	}
	return rows
}

// termStructure gives a facility's hazards for at least so many years, and reports whether any source has them.
// The result holds until the next call.
func (o *outlook) termStructure(c Credit, years float64) (termStructure, bool) {
	hazards := o.curveHazards(c.Curve)
	if hazards == nil && c.Rating != nil {
		hazards = o.curveHazards(c.Rating.Curve)
	}
	pd := c.oneYearPD()
	switch {
	case hazards != nil:
		return termStructure{first: hazards[0], years: hazards}, true
	case c.Rating != nil && c.Rating.State != OffMatrix:
		hazards = o.stateHazards(c.Rating.State, years)
		t := termStructure{first: hazards[0], years: hazards}
		if given(pd) {
			t.first = o.shifted(pd, 0)
		}
		return t, true
	case given(pd):
		hazards = o.flatHazards(pd)
		return termStructure{first: hazards[0], years: hazards, isFlat: true}, true
	}
	return termStructure{}, false
}

func (o *outlook) shifted(pd float64, y int) hazard {
	return newHazard(o.model.economy.Shift(pd, o.year(y)), o.model.method.StepsPerYear)
}

// curveHazards gives nil if there is no curve, or if it has no PDs for this outlook.
func (o *outlook) curveHazards(c *Curve) []hazard {
	if c == nil {
		return nil
	}
	hazards, known := o.byCurve[c]
	if known {
		return hazards
	}
	if own := c.ByScenario[o.name].pds; o.isNamed && len(own) > 0 {
		for _, pd := range own[min(o.yearsOn, len(own)-1):] {
			hazards = append(hazards, newHazard(pd, o.model.method.StepsPerYear))
		}
	} else if general := c.General.pds; len(general) > 0 {
		for y := range max(len(general), o.yearsLeft()+1) {
			hazards = append(hazards, o.shifted(general[min(y, len(general)-1)], y))
		}
	}
	o.byCurve[c] = hazards
	return hazards
}

func (o *outlook) flatHazards(pd float64) []hazard {
	if hazards, known := o.byPD[pd]; known {
		return hazards
	}
	hazards := o.spare[:0]
	for y := range o.yearsLeft() + 1 {
		hazards = append(hazards, o.shifted(pd, y))
	}
	if len(o.byPD) < maxSharedPDs {
		o.byPD[pd] = hazards
	} else {
		o.spare = hazards
	}
	return hazards
}

// stateHazards multiplies the years' matrices, for as many years as have been asked for so far.
func (o *outlook) stateHazards(state int, years float64) []hazard {
	m := &o.byState[state]
	states := o.model.states
	if m.shares == nil {
		m.shares = make([]float64, states)
		m.shares[state] = 1
	}
	for float64(len(m.years)) < years {
		matrix := o.matrices[min(len(m.years), len(o.matrices)-1)]
		next := make([]float64, states+1)
		for from, share := range m.shares {
			floats.AddScaled(next, share, matrix[from])
		}
		m.years = append(m.years, newHazard(min(next[states], 1), o.model.method.StepsPerYear))
		if survivors := floats.Sum(next[:states]); survivors > 0 {
			floats.ScaleTo(m.shares, 1/survivors, next[:states])
		}
	}
	return m.years
}

// indexAt gives the index of collateral t years from now. It is linear between the ends of years, and flat after the last.
func (o *outlook) indexAt(t float64) float64 {
	atEnd := func(years int) float64 {
		years = min(years, len(o.path))
		if years > 0 {
			return o.path[years-1].Index
		}
		return 1
	}
	whole, part := math.Modf(float64(o.yearsOn) + t)
	before := atEnd(int(whole))
	return before + part*(atEnd(int(whole)+1)-before)
}

// saleIndexes gives the index at the sale of collateral that follows a default in each of so many whole steps.
func (o *outlook) saleIndexes(steps int) []float64 {
	method := &o.model.method
	for k := len(o.indexes); k < steps; k++ {
		o.indexes = append(o.indexes, o.indexAt(float64(k+1)/float64(method.StepsPerYear)+method.YearsToSell))
	}
	return o.indexes
}
