package portfolio

import "math"

// layout is the groups of default mode. Obligors are numbered by slot, group after group.
type layout struct {
	obligors []int32 // by slot
	groups   []group
	tilted   bool
}

type group struct {
	first, size int    // its slots
	counter     uint32 // of its first random number
	tail        tail
	bounds      bounds
	tilt        tilt
}

// mixed reports whether the group follows several factors.
func (g *group) mixed() bool { return len(g.bounds) > 1 }

// tilt multiplies a group's hazards under importance sampling.
type tilt struct{ factor, log float64 }

// groupObligors gives the layout. Under a tilt a group's members are so alike in
// size that their own tilts would be within a factor of two.
func (m *model) groupObligors(theta float64) *layout {
	logTilt := func(obligor int) float64 { return min(theta*m.lossAtDefault(obligor), 12) }
	var all []candidate
	for i := range m.Obligors {
		if m.isSimulated(i) {
			all = append(all, m.candidate(i, i, int(logTilt(i)/math.Ln2), m.worstPD(i)))
		}
	}
	l := &layout{tilted: theta > 0}
	counter := uint32(0)
	// A group with many defaults is cut, which keeps its points in the cache and its float32 times fine.
	for _, members := range m.partition(all, func(pd float64) int { return int(min(max(32/pd, 64), 4096)) }) {
		g := group{first: len(l.obligors), size: len(members), counter: counter, tail: members[0].tail, bounds: m.boundsOf(members)}
		mean := 0.0
		for _, c := range members {
			l.obligors = append(l.obligors, c.id)
			mean = mean + logTilt(int(c.id))/float64(g.size)
		}
		g.tilt = tilt{math.Exp(mean), mean}
		l.groups = append(l.groups, g)
		counter = counter + 2*uint32(g.size) + 64
	}
	return l
}
