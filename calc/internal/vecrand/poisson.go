// Package vecrand makes the random numbers of a portfolio simulation eight at a
// time: by vector code where the processor has it, and by plain Go, with the very
// same digits, elsewhere. Each is a function of a key and a counter alone.
package vecrand

import (
	"math"
	"slices"
)

// Process is a Poisson process with a rate of 1, each of whose points falls on one
// of its slots at random. Run further, it meets the same points and then more.
// The arithmetic is float32, which puts the distribution function of a gap within
// 2e-7 of the exponential one. The assembly depends on a size of 32 bytes.
type Process struct {
	Counter      uint32  // of its next point; give each process a range of its own
	First, Slots uint32  // the first of its slots, and their number
	Time         float32 // reached so far
	End          float32 // it runs up to here, and no point at End counts
	Late         float32 // points from here on are listed apart

	// Counts is scratch for the assembly: the points of a round, and the early ones.
	Counts [2]uint32
}

// Key selects the random numbers. Its words must be uniform and independent.
type Key [3]uint32

// Points holds the points of some processes. Those of one process are in the order of time.
type Points struct {
	Early     []uint32 // the slots of the points before their process's Late
	Late      []uint32 // those of the others
	LateTimes []float32

	scratch []uint32
}

const lanes = 8

// Draw replaces the points with those of the processes, which it uses up.
func (p *Points) Draw(processes []Process, key Key) { p.draw(processes, key, hasVectors) }

func (p *Points) draw(processes []Process, key Key, vectors bool) {
	p.Early, p.Late, p.LateTimes = p.Early[:0], p.Late[:0], p.LateTimes[:0]
	p.scratch = slices.Grow(p.scratch, 2*lanes*len(processes))
	for len(processes) > 0 {
		if !vectors {
			processes = processes[:p.round(processes, &key)]
			continue
		}
		if room := lanes * len(processes); min(cap(p.Early)-len(p.Early), cap(p.Late)-len(p.Late), cap(p.LateTimes)-len(p.Late)) < room {
			p.Early, p.Late, p.LateTimes = slices.Grow(p.Early, room), slices.Grow(p.Late, room), slices.Grow(p.LateTimes, room)
		}
		processes = processes[:roundVectors(p, processes, &key)]
	}
}

// round draws up to eight points of each process, and moves those that have not ended to the front.
func (p *Points) round(processes []Process, key *Key) (left int) {
next:
	for _, q := range processes {
		// The gaps are added up as a vector adds them: in pairs, in fours, and then the halves.
		var time, lowerHalf float32
		early := true
		for range 2 {
			var before, total float32
			var pairs [6]float32
			for k := range 4 {
				random := hash(q.Counter, key)
				gap := exponential(random)
				pairs[k+2], before = gap+before, gap
				total = pairs[k+2] + pairs[k]
				if time = total + lowerHalf + q.Time; !(time < q.End) {
					continue next
				}
				slot := q.First + uint32(uint64(random*slotMultiplier+key[2])*uint64(q.Slots)>>32)
				if early = early && time < q.Late; early {
					p.Early = append(p.Early, slot)
				} else {
					p.Late, p.LateTimes = append(p.Late, slot), append(p.LateTimes, time)
				}
				q.Counter++
			}
			lowerHalf = total
		}
		q.Time = time
		processes[left] = q
		left++
	}
	return left
}

// hash is Wellons's triple32, with a word of the key added before each of its first two rounds.
func hash(counter uint32, key *Key) uint32 {
	x := counter + key[0]
	x = (x^x>>17)*0xED5AD4BB + key[1]
	x = (x ^ x>>11) * 0xAC4C1B51
	x = (x ^ x>>15) * 0x31848BAB
	return x ^ x>>14
}

// slotMultiplier takes the slot from the bits that hardly bear on the gap. It is
// a multiplier with good spectral figures (Steele and Vigna 2022).
const slotMultiplier = 0x915F77F5

// exponential is -ln u for a uniform u. With u = m 2^k and m within a factor of
// root 2 of 1, ln m is 2 atanh((m-1)/(m+1)). The conversions forbid fused
// multiplications, which would round differently.
func exponential(random uint32) float32 {
	const rootHalf = 0x3F3504F3
	bits := int32(math.Float32bits(float32(int32(random>>1|1)))) - (rootHalf + 31<<23)
	m := math.Float32frombits(uint32(bits&0x7FFFFF + rootHalf))
	s := (m - 1) / (m + 1)
	z := s * s
	series := float32(z*(2.0/7)) + 2.0/5
	series = float32(z*series) + 2.0/3
	series = float32(z*series) + 2
	return float32(float32(bits>>23)*-math.Ln2) - float32(s*series)
}
