package vecrand

import "slices"

// Whole is the number of values that a uniform draw may have.
const Whole = 1 << 30

// Steps is ascending thresholds, each of which is known to lie from Least to Most.
type Steps struct{ Least, Most []int32 }

// Movers holds the members whose uniform draws may not lie on their usual step.
type Movers struct {
	Members []int32 // indexes into the counters
	Values  []int32 // their draws
	// Ranks counts the thresholds that are surely at or below each draw. Unsure is
	// added if there may be more.
	Ranks []int32
	Sure  bool // no rank is Unsure
}

// Unsure marks a rank that the bounds do not settle.
const Unsure = 1 << 16

// Draw gives each counter a uniform draw, and replaces the movers with those
// whose rank may not be usual, which is from 1 to the number of thresholds.
func (m *Movers) Draw(counters []uint32, key Key, steps Steps, usual int) {
	m.draw(counters, &key, steps, usual, fastest)
}

func (m *Movers) draw(counters []uint32, key *Key, steps Steps, usual int, with code) {
	from := steps.Most[usual-1]
	to := int32(Whole)
	if usual < len(steps.Most) {
		to = steps.Least[usual]
	}
	room := len(counters) + widest
	members := slices.Grow(m.Members[:0], room)[:room]
	values := slices.Grow(m.Values[:0], room)[:room]
	ranks := slices.Grow(m.Ranks[:0], room)[:room]
	n, done := 0, 0
	if with == avx512 && len(counters) > 0 {
		n = pickAVX512(counters, key, from, to, &members[0], &values[0])
		done = len(counters)
	} else if with != plainGo && len(counters) >= Width {
		done = len(counters) / Width * Width
		n = pickAVX2(counters[:done], key, from, to, &members[0], &values[0])
	}
	for i := done; i < len(counters); i++ {
		v := int32(hash(counters[i], key) >> 2)
		members[n] = int32(i)
		values[n] = v
		n += int(uint32((v-from)|(to-1-v)) >> 31) // 1 if it lies outside
	}
	m.Members = members[:n]
	m.Values = values[:n]
	m.Ranks = ranks[:n]
	m.Sure = true
	if with != plainGo && n > 0 {
		for k := range Width - 1 {
			values[n+k] = values[0] // so that they have no say in Sure
		}
		m.Sure = rankAVX2(m.Values, &ranks[0], steps.Most, &steps.Least[:len(steps.Most)][0])
		return
	}
	for k, v := range m.Values {
		var surely, maybe int32
		for t, most := range steps.Most {
			surely = surely - (most-1-v)>>31
			maybe = maybe - (steps.Least[t]-1-v)>>31
		}
		ranks[k] = surely
		if maybe > surely {
			ranks[k] = surely + Unsure
			m.Sure = false
		}
	}
}
