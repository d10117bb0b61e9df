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
	p.keys[0][lane], p.keys[1][lane], p.keys[2][lane] = key[0], key[1], key[2]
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
	p.Early, p.Late, p.LateTimes = p.Early[:0], p.Late[:0], p.LateTimes[:0]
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
		if with == plainGo {
			n = p.step(n, counter, members, second)
			continue
		}
		room := stride*n + widest
		p.Early, p.Late, p.LateTimes = slices.Grow(p.Early, room), slices.Grow(p.Late, room), slices.Grow(p.LateTimes, room)
		*(*[widest]float32)(q.End[n:]) = [widest]float32{}
		if with == avx512 && n > Width { // a few are quicker in narrow vectors
			n = stepAVX512(p, n, counter, members, second)
		} else {
			n = stepAVX2(p, n, counter, members, second)
		}
	}
}

// step draws the next points of n running processes, and gives the number that go on.
// It lists them as the widest vectors would: of each 16 processes the first points, then
// the second, and so on. Sums over the lists then have the same digits with any code.
func (p *Points) step(n int, counter, members uint32, second bool) (left int) {
	q := p.running
	for first := 0; first < n; first += widest {
		var drawn [widest]stretch
		for i := range min(n-first, widest) {
			drawn[i].draw(q, first+i, counter, members)
		}
		for k := range stride {
			for i := range drawn {
				switch s := &drawn[i]; {
				case k >= s.count:
				case s.times[k] < q.Late[first+i]:
					p.Early = append(p.Early, s.points[k])
				default:
					p.Late, p.LateTimes = append(p.Late, s.points[k]), append(p.LateTimes, s.times[k])
				}
			}
		}
		for i := range drawn {
			if s, from := &drawn[i], first+i; s.count == stride {
				q.SetKey(left, q.key(from))
				q.End[left], q.Late[left], q.lane[left], q.time[left], q.odd[left] = q.End[from], q.Late[from], q.lane[from], q.time[from], s.total
				if second {
					q.time[left], q.odd[left] = s.times[stride-1], 0
				}
				left++
			}
		}
	}
	return left
}

// stretch is the points that one process meets in a step.
type stretch struct {
	count  int
	points [stride]Point
	times  [stride]float32
	total  float32 // of the gaps
}

// draw adds up the gaps in pairs. That decides the last digit of a time, and so is fixed for good.
func (s *stretch) draw(q *queue, i int, counter, members uint32) {
	var before float32
	var pairs [stride + 2]float32
	key := q.key(i)
	for k := range stride {
		random := hash(counter+uint32(k), &key)
		gap := exponential(random)
		pairs[k+2], before = gap+before, gap
		s.total = pairs[k+2] + pairs[k]
		if s.times[k] = s.total + q.odd[i] + q.time[i]; !(s.times[k] < q.End[i]) {
			return
		}
		s.points[k] = Point(uint64(random*memberMultiplier+key[2])*uint64(members)>>32)<<laneBits | Point(q.lane[i])
		s.count++
	}
}
