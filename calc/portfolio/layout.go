package portfolio

import (
	"math"

	"creditsheet/calc/internal/vecrand"
)

// layout is the groups of default mode. Obligors are numbered by slot, group after group.
type layout struct {
	obligors  []int32           // by slot
	processes []vecrand.Process // by group, with no times
	bounds    []bounds
	tilts     []tilt // nil if there is no tilt
}

// tilt multiplies a group's hazards under importance sampling.
type tilt struct{ factor, log float64 }

// groupObligors gives the layout. Under a tilt a group's members are so alike in
// size that their own tilts would be within a factor of two.
func (m *model) groupObligors(theta float64) *layout {
	logTilt := func(obligor int) float64 { return min(theta*m.lossAtDefault(obligor), 12) }
	all := make([]candidate, len(m.Obligors))
	for i := range all {
		all[i] = m.candidate(i, i, int(logTilt(i)/math.Ln2), m.worstPD(i))
	}
	l, counter := &layout{}, uint32(0)
	// A group with many defaults is cut, as the processes are drawn side by side.
	for _, members := range m.partition(all, func(pd float64) int { return int(min(max(32/pd, 64), 4096)) }) {
		size, mean := uint32(len(members)), 0.0
		l.processes, l.bounds = append(l.processes, vecrand.Process{Counter: counter, First: uint32(len(l.obligors)), Slots: size}), append(l.bounds, m.boundsOf(members))
		for _, c := range members {
			l.obligors, mean = append(l.obligors, c.id), mean+logTilt(int(c.id))/float64(size)
		}
		if counter += 2*size + 64; theta > 0 {
			l.tilts = append(l.tilts, tilt{math.Exp(mean), mean})
		}
	}
	return l
}
