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
			q.End[left], q.Late[left], q.lane[left], q.time[left], q.odd[left] = q.End[from], q.Late[from], q.lane[from], q.time[from], b.totals[place]
			if second {
				q.time[left], q.odd[left] = b.times[place], 0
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
		i, gap := place%widest, exponential(b.words[place%widest])
		pair := gap + b.gaps[i]
		b.gaps[i], b.totals[i], pairs[i] = gap, pair+pairs[i], pair
		b.times[i] = b.totals[i] + q.odd[b.first+int(i)] + q.time[b.first+int(i)]
	}
}

// list adds the latest points to the lists, which have room, and drops the processes that have ended.
func (b *block) list(p *Points, members uint32) {
	q, early, late, going := p.running, len(p.Early), len(p.Late), 0
	earlyList, lateList, times := p.Early[:early+widest], p.Late[:late+widest], p.LateTimes[:late+widest]
	for _, place := range b.places[:b.going] {
		i, time := b.first+int(place), b.times[place%widest]
		point := Point(uint64(b.words[place%widest]*memberMultiplier+q.keys[2][i])*uint64(members)>>32)<<laneBits | Point(q.lane[i])
		counts, isEarly := below(time, q.End[i]), below(time, q.Late[i])
		earlyList[early], lateList[late], times[late], b.places[going%widest] = point, point, time, place
		early, late, going = early+counts&isEarly, late+counts&^isEarly, going+counts
	}
	p.Early, p.Late, p.LateTimes, b.going = earlyList[:early], lateList[:late], times[:late], going
}

func below(x, y float32) int {
	if x < y {
		return 1
	}
	return 0
}
