package portfolio

import "slices"

// members is the number of obligors that an Obligor stands for.
func (o Obligor) members() float64 { return float64(max(o.Count, 1)) }

// spellOutPools gives the model in which each member of a pool that is not granular is an obligor.
// A pool's first member takes the pool's place, and the others follow the book. origins gives each
// facility's index in the book as it was, and is nil if there is no such pool.
func (m *model) spellOutPools() (_ *model, origins []int32, err error) {
	b := m.Book
	if b.Copula.isSkewed() { // the new model adds its own skew factor
		b.Factors.rows = b.Factors.rows[:len(b.Factors.rows)-1]
	}
	for i, pool := range m.Obligors {
		if pool.Count <= 1 || !m.isSimulated(i) {
			continue
		}
		if origins == nil {
			b.Obligors = slices.Clone(b.Obligors)
			b.Facilities = slices.Clone(b.Facilities)
			for f := range b.Facilities {
				origins = append(origins, int32(f))
			}
		}
		b.Obligors[i].Count = 0
		for _, f := range m.facilitiesOf(i) {
			b.Facilities[f] = b.Facilities[f].sharedBy(pool.members())
		}
		inOrder := slices.Sorted(slices.Values(m.facilitiesOf(i))) // so that a slice still follows the facility that it continues
		for range pool.Count - 1 {
			for _, f := range inOrder {
				member := b.Facilities[f]
				member.Obligor = len(b.Obligors)
				b.Facilities = append(b.Facilities, member)
				origins = append(origins, f)
			}
			b.Obligors = append(b.Obligors, b.Obligors[i])
		}
	}
	if origins == nil {
		return m, nil, nil
	}
	spelt, err := newModel(b)
	if err != nil {
		return nil, nil, err
	}
	spelt.granular = m.granular
	return spelt, origins, nil
}

// sharedBy gives one member's part of a pool's facility.
func (f Facility) sharedBy(members float64) Facility {
	f.EAD /= members
	f.Undrawn /= members
	if f.Migration != nil {
		f.Migration = &Migration{Probabilities: f.Migration.Probabilities, Losses: slices.Clone(f.Migration.Losses)}
		for k := range f.Migration.Losses {
			f.Migration.Losses[k] /= members
		}
	}
	return f
}
