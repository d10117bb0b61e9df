package vecrand

// step draws the next points of n running processes, and gives the number that go on.
// It lists them as the widest vectors would: of each 16 processes the first points, then
// the second, and so on. Sums over the lists then have the same digits with any code.
func (p *Points) step(n int, counter, members uint32, second bool) (left int) {
	q := p.running
	for first := 0; first < n; first += widest {
		b := block{first: first, places: [widest]uint32(everyLane[:]), going: min(n-first, widest)}
		for k := range stride {
			b.drawTimes(q, k, counter+uint32(k))
			b.list(p, members)
		}
		for _, place := range b.places[:b.going] {
			from := first + int(place)
			q.SetKey(left, q.key(from))
			q.End[left] = q.End[from]
			q.Late[left] = q.Late[from]
			q.lane[left] = q.lane[from]
			q.time[left] = q.time[from]
			q.odd[left] = b.totals[place]
			if second {
				q.time[left] = b.times[place]
				q.odd[left] = 0
			}
			left++
		}
	}
	return left
}

// block is plain Go's vector. Its loops have no branch, as their tests are unpredictable.
type block struct {
	first  int            // in the queue
	places [widest]uint32 // of the processes that have not ended, and so many:
	going  int

	// By place, for the latest point.
	words               [widest]uint32
	gaps, totals, times [widest]float32
	pairs               [2][widest]float32
}

// drawTimes adds up the gaps in pairs. That decides the last digit of a time, and so is fixed for good.
func (b *block) drawTimes(q *queue, k int, counter uint32) {
	for _, place := range b.places[:b.going] {
		key := q.key(b.first + int(place))
		b.words[place%widest] = hash(counter, &key)
	}
	pairs := &b.pairs[k%2]
	for _, place := range b.places[:b.going] {
		i := place % widest
		gap := exponential(b.words[place%widest])
		pair := gap + b.gaps[i]
		b.gaps[i] = gap
		b.totals[i] = pair + pairs[i]
		pairs[i] = pair
		b.times[i] = b.totals[i] + q.odd[b.first+int(i)] + q.time[b.first+int(i)]
	}
}

// list adds the latest points to the lists, which have room, and drops the processes that have ended.
func (b *block) list(p *Points, members uint32) {
	q := p.running
	early := len(p.Early)
	late := len(p.Late)
	going := 0
	earlyList := p.Early[:early+widest]
	lateList := p.Late[:late+widest]
	times := p.LateTimes[:late+widest]
	for _, place := range b.places[:b.going] {
		i := b.first + int(place)
		time := b.times[place%widest]
		point := Point(uint64(b.words[place%widest]*memberMultiplier+q.keys[2][i])*uint64(members)>>32)<<laneBits | Point(q.lane[i])
		counts := below(time, q.End[i])
		isEarly := below(time, q.Late[i])
		earlyList[early] = point
		lateList[late] = point
		times[late] = time
		b.places[going%widest] = place
		early = early + counts&isEarly
		late = late + counts&^isEarly
		going = going + counts
	}
	p.Early = earlyList[:early]
	p.Late = lateList[:late]
	p.LateTimes = times[:late]
	b.going = going
}

func below(x, y float32) int {
	if x < y {
		return 1
	}
	return 0
}
