package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// In a large book most obligors are far too small to bear on the tail singly. Given the factors,
// their summed loss is drawn from a translated gamma distribution with its first three cumulants
// (see rest). The tail of the book's loss falls as exp(-theta × loss), so the fourth cumulant of
// obligors that lose at most l each moves VaR and ES by at most about (theta × l)³ / 16 of their loss.
const (
	// maxGrain is the greatest theta × l of a granular obligor. It keeps that error below 0.01%.
	maxGrain = 0.1
	// A book with fewer obligors, or a rest with fewer expected defaults, is quick to draw by name.
	minGranularBook     = 2000
	minGranularDefaults = 30
	// maxSpeltOut bounds the members of pools that are drawn by name.
	maxSpeltOut = 1_000_000
)

// split says which obligors are granular.
type split struct {
	granular []bool      // by obligor; nil if none is
	point    designPoint // of the book with its largest losses capped
	forced   bool        // a pool is granular only as it has too many members to draw by name
}

// newSplit gives the split with its rest, which is nil if no obligor is granular.
func newSplit(m *model, o Options) (split, *rest) {
	isPool := func(obligor int) bool { return m.Obligors[obligor].Count > 1 }
	names := 0.0
	for _, obligor := range m.Obligors {
		names += obligor.members()
	}
	var s split
	if names < minGranularBook || m.Copula.isSkewed() {
		return s, nil
	}
	if o.EveryName || m.isMigration() && names == float64(len(m.Obligors)) {
		s.forcePools(m, o.topLevel())
		return s, newRest(m, s.granular)
	}
	s.point = m.cappedPoint(o.topLevel())
	if !m.isMigration() {
		s.choose(m, func(int) bool { return true })
		s.forcePools(m, o.topLevel())
		if r := newRest(m, s.granular); r == nil || r.pays() {
			return s, r
		}
	}
	s.choose(m, isPool)
	s.forcePools(m, o.topLevel())
	return s, newRest(m, s.granular)
}

// choose makes granular each obligor that may be and is small enough.
func (s *split) choose(m *model, may func(obligor int) bool) {
	s.granular = make([]bool, len(m.Obligors))
	s.forced = false
	events := 0.0
	for i, o := range m.Obligors {
		s.granular[i] = may(i) && s.point.theta*m.grain(i) <= maxGrain
		if s.granular[i] {
			events += o.members() * m.chanceOfChange(i)
		}
	}
	if events < minGranularDefaults {
		s.granular = nil
	}
}

// forcePools makes the pools with the most members granular, until the others can be spelt out.
func (s *split) forcePools(m *model, level float64) {
	var pools []int
	members := 0.0
	weight := func(pool int) float64 { return m.Obligors[pool].members() * float64(len(m.facilitiesOf(pool))) }
	for i, o := range m.Obligors {
		if o.Count > 1 && (s.granular == nil || !s.granular[i]) {
			pools = append(pools, i)
			members += weight(i)
		}
	}
	if members <= maxSpeltOut {
		return
	}
	if s.granular == nil {
		s.granular = make([]bool, len(m.Obligors))
	}
	if s.point.theta == 0 {
		s.point = m.cappedPoint(level)
	}
	slices.SortStableFunc(pools, func(a, b int) int { return cmp.Compare(m.Obligors[b].Count, m.Obligors[a].Count) })
	for k := 0; members > maxSpeltOut; k++ {
		s.granular[pools[k]] = true
		s.forced = s.forced || s.point.theta*m.grain(pools[k]) > maxGrain
		members -= weight(pools[k])
	}
}

// suits reports whether the granular obligors are still small enough in a stressed book.
func (s *split) suits(m *model, level float64) bool {
	if s.granular == nil {
		return true
	}
	const leeway = 1.5
	theta := m.cappedPoint(level).theta
	for i, granular := range s.granular {
		if granular && theta*m.grain(i) > leeway*maxGrain {
			return false
		}
	}
	return true
}

// cappedPoint gives a design point whose theta is the rate at which the tail falls. A few dominant names
// would flatten the tail and so hide the grain of the others, so their losses are capped until none is dominant.
// If every name remains so, theta is the greatest number.
func (m *model) cappedPoint(level float64) designPoint {
	const dominant = 0.6 // theta × loss
	maxLoss := math.Inf(1)
	for range 10 {
		d := newDesigner(m, level, maxLoss)
		if len(d.delegates) == 0 {
			break
		}
		p, found := d.search(designPoint{sources: make([]float64, m.Factors.sources)}, nil)
		if !found {
			break
		}
		if p.theta*d.largest <= dominant {
			return p
		}
		maxLoss = dominant / 2 / p.theta
	}
	return designPoint{sources: make([]float64, m.Factors.sources), stretch: 1, theta: math.MaxFloat64}
}

// grain is the most by which one obligor, or one member of a pool, can move the book's loss.
func (m *model) grain(obligor int) float64 {
	grain := 0.0
	for _, i := range m.facilitiesOf(obligor) {
		switch f := &m.Facilities[i]; {
		case f.Migration != nil:
			grain += slices.Max(f.Migration.Losses) - slices.Min(f.Migration.Losses) + m.greatestLoss(int(i)) - f.EAD*f.LGD
		case f.PD > 0 && !m.isCertain(int(i)):
			grain += m.greatestLoss(int(i))
		}
	}
	return grain / m.Obligors[obligor].members()
}

// isCertain reports whether a facility in default mode has the same loss in every scenario, and has it in the first period.
func (m *model) isCertain(facility int) bool {
	f := &m.Facilities[facility]
	return f.PD == 1 && m.severityOf(facility) == severity{} && (len(f.EarlierPDs) == 0 || f.EarlierPDs[0] == 1)
}

// chanceOfChange is the probability that an obligor defaults or, in migration mode, leaves its most likely rating.
func (m *model) chanceOfChange(obligor int) float64 {
	chance := 0.0
	for _, i := range m.facilitiesOf(obligor) {
		if f := &m.Facilities[i]; f.Migration != nil {
			chance = max(chance, 1-slices.Max(f.Migration.Probabilities))
		} else if f.PD < 1 {
			chance = max(chance, f.PD)
		}
	}
	return chance
}
