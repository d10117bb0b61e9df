package portfolio

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/internal/tally"
	"creditsheet/calc/internal/vecrand"
)

// In migration mode importance sampling tilts the defaults of only those obligors that are both large
// and so safe that few scenarios would show their default. Each draws its uniform number apart from the
// groups. The tilt raises the density of that number below the conditional PD, and lowers it above.

// singledName is an obligor whose default is tilted.
type singledName struct {
	obligor     int
	first, size int     // its slots
	member              // the index of its most likely default
	gain        float64 // multiplies the odds of that default
}

// singleOut lists the obligors to tilt in migration mode, those with the greatest expected loss first.
func (m *model) singleOut(theta, level float64) []int {
	const (
		maxSingled = 200
		large      = 2 // theta × loss
		rare       = 5 // the PD over the tail's probability
	)
	var singled []int
	for i := range m.Obligors {
		if pd := m.worstPD(i); m.isSimulated(i) && pd > 0 && pd < rare*(1-level) && theta*m.lossAtDefault(i) > large {
			singled = append(singled, i)
		}
	}
	el := func(obligor int) float64 { return m.worstPD(obligor) * m.lossAtDefault(obligor) }
	slices.SortStableFunc(singled, func(a, b int) int { return cmp.Compare(el(b), el(a)) })
	return singled[:min(len(singled), maxSingled)]
}

func (s *migrationSampler) addSingled(obligor int, theta float64) {
	const maxLogGain = 20
	rho := s.Obligors[obligor].Correlation
	s.singled = append(s.singled, singledName{
		obligor: obligor, first: len(s.facilities), size: len(s.facilitiesOf(obligor)),
		member: member{offset: s.offsetOf(obligor, s.worstPD(obligor)), slope: s.slope(rho)},
		gain:   math.Exp(min(theta*s.lossAtDefault(obligor), maxLogGain)),
	})
	for _, f := range s.facilitiesOf(obligor) {
		s.addSlot(f)
	}
}

// drawSingled charges the singled obligors in a lane. In every scenario it adds the likelihood ratio that the tilt would have.
func (s *migrationSampler) drawSingled(b *batch, lane uint8) {
	const maxTiltedPD = 0.5
	ratio := 1.0
	for k := range s.singled {
		name := &s.singled[k]
		index := name.offset*b.scales[s.tailOf(name.obligor)][lane] + name.slope*b.weigh(s.weights[name.obligor], lane)
		pd := float64(s.link.chances[s.link.cell(index)+1]) / vecrand.Whole // a bound from above serves as well
		u := uniform(hash(b.starts[lane] + stretch(forSingled, name.obligor)))
		if pd > 0 && pd < maxTiltedPD {
			tilted := min(pd*name.gain/(1+pd*(name.gain-1)), maxTiltedPD)
			switch {
			case b.tilted[lane] && u < tilted:
				u *= pd / tilted
			case b.tilted[lane]:
				u = pd + (u-tilted)*(1-pd)/(1-tilted)
			}
			if u < pd {
				ratio *= tilted / pd
			} else {
				ratio *= (1 - tilted) / (1 - pd)
			}
		}
		s.chargeSingled(b, lane, name, min(int32(u*vecrand.Whole), vecrand.Whole-1))
	}
	b.logTiltRatio[lane] += math.Log(ratio)
}

func (s *migrationSampler) chargeSingled(b *batch, lane uint8, name *singledName, draw int32) {
	for slot := name.first; slot < name.first+name.size; slot++ {
		rank := int(s.rank(b, lane, slot, draw, 0))
		amount := s.changes[slot*s.states+rank]
		if rank == 0 && s.severity != nil {
			amount += s.surprise(b, lane, slot)
		}
		if amount != 0 {
			b.charges = append(b.charges, tally.To(slot, lane))
			b.amounts = append(b.amounts, amount)
			b.losses[lane] += amount
		}
	}
}
