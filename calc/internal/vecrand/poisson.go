package vecrand

import "slices"

// Lanes is the most scenarios that are drawn side by side.
const Lanes = 1 << laneBits

const (
	laneBits = 8
	padded   = Lanes + widest
	stride   = 4 // points of each process in a step

	// memberMultiplier takes the member from the bits that hardly bear on the gap.
	// It has good spectral figures (Steele and Vigna 2022).
	memberMultiplier = 0x915F77F5
)

// Point is a member and a lane, as member × Lanes + lane.
type Point uint32

// Member counts from 0.
func (p Point) Member() int { return int(p >> laneBits) }

// Lane is the scenario's place among those drawn together.
func (p Point) Lane() uint8 { return uint8(p) }

// Processes is a Poisson process with a rate of 1 in each lane. Each point falls on
// one of some members at random. Run further, a process meets the same points and
// then more. The arithmetic is float32, which puts the distribution function of a
// gap within 2e-7 of the exponential one.
type Processes struct {
	keys [len(Key{})][padded]uint32
	End  [padded]float32 // it runs up to here, and no point at End counts
	Late [padded]float32 // points from here on are listed apart
}

// SetKey selects a lane's random numbers.
func (p *Processes) SetKey(lane int, key Key) {
	p.keys[0][lane] = key[0]
	p.keys[1][lane] = key[1]
	p.keys[2][lane] = key[2]
}

func (p *Processes) key(lane int) Key { return Key{p.keys[0][lane], p.keys[1][lane], p.keys[2][lane]} }

// Points holds the points of some Processes. Those of one lane are in the order of time.
type Points struct {
	Early     []Point // before their lane's Late
	Late      []Point
	LateTimes []float32

	running *queue // allocated by itself, which aligns its vectors
}

// queue holds the processes that have not ended, packed to the front so that every vector is full.
type queue struct {
	Processes
	lane [padded]uint32
	// The time reached is in two parts: that of the pairs of steps, and that of a step left over.
	time, odd [padded]float32
}

var everyLane = func() (all [Lanes]uint32) {
	for lane := range all {
		all[lane] = uint32(lane)
	}
	return all
}()

// Draw replaces the points with those of the first n processes. They take the
// random numbers from counter on, so give each set of members a range of its own.
func (p *Points) Draw(from *Processes, n int, counter, members uint32) {
	p.draw(from, n, counter, members, fastest)
}

func (p *Points) draw(from *Processes, n int, counter, members uint32, with code) {
	p.Early = p.Early[:0]
	p.Late = p.Late[:0]
	p.LateTimes = p.LateTimes[:0]
	if p.running == nil {
		p.running = new(queue)
	}
	q := p.running
	for k := range q.keys {
		copy(q.keys[k][:n], from.keys[k][:])
	}
	copy(q.End[:n], from.End[:])
	copy(q.Late[:n], from.Late[:])
	copy(q.lane[:n], everyLane[:])
	clear(q.time[:n])
	clear(q.odd[:n])
	for second := false; n > 0; second, counter = !second, counter+stride {
		room := stride*n + widest
		p.Early = slices.Grow(p.Early, room)
		p.Late = slices.Grow(p.Late, room)
		p.LateTimes = slices.Grow(p.LateTimes, room)
		*(*[widest]float32)(q.End[n:]) = [widest]float32{}
		switch {
		case with == plainGo:
			n = p.step(n, counter, members, second)
		case with == avx512 && n > Width: // a few are quicker in narrow vectors
			n = stepAVX512(p, n, counter, members, second)
		default:
			n = stepAVX2(p, n, counter, members, second)
		}
	}
}
