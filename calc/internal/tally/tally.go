// Package tally adds up what a batch of scenarios charges to accounts: by scenario
// for the losses, and by account for the contributions. These loops run once for
// each default, so they have versions in assembly, with the digits of the plain ones.
// Those check no index: every member and account must lie within its slices.
package tally

import (
	"creditsheet/calc/internal/vecrand"
)

const lanes = vecrand.Lanes

// Charge is an account and a lane, as account × Lanes + lane.
type Charge uint64

// To gives the charge to an account in a lane.
func To(account int, lane uint8) Charge { return Charge(account)*lanes + Charge(lane) }

// Account counts from 0.
func (c Charge) Account() int { return int(c / lanes) }

// Lane is the scenario's place in its batch.
func (c Charge) Lane() uint8 { return uint8(c) }

// Extend makes a list longer by n items, to be filled in. It grows by doubling,
// which leaves a quarter of the garbage that append would.
func Extend[T any](list []T, n int) []T {
	if len(list)+n > cap(list) {
		list = append(make([]T, 0, 2*len(list)+n), list...)
	}
	return list[:len(list)+n]
}

// Visits remembers which members of a group have had a point, in each lane.
type Visits struct {
	marks []uint8 // by point; one that has been visited holds visit, and any other less
	visit uint8
}

// NewVisits is for groups of up to so many members. Call Reset before each.
func NewVisits(members int) Visits { return Visits{marks: make([]uint8, members*lanes)} }

// Reset forgets all visits.
func (v *Visits) Reset() {
	v.visit++
	if v.visit == 0 {
		clear(v.marks)
		v.visit++
	}
}

// First visits a point, and gives 1 if it is the first to and otherwise 0. It has
// no branch, as the answer is unpredictable.
func (v *Visits) First(p vecrand.Point) (first int) {
	if v.marks[p] != v.visit {
		first = 1
	}
	v.marks[p] = v.visit
	return first
}

// Charge visits points. For each that is the first, it appends a charge to its member's
// account and adds the member's loss to its lane's total. The accounts start at first.
func (v *Visits) Charge(charges []Charge, points []vecrand.Point, first int, losses []float64, totals *[lanes]float64) []Charge {
	if len(points) == 0 {
		return charges
	}
	from := len(charges)
	charges = Extend(charges, len(points))
	return charges[:from+charge(v, charges[from:], points, To(first, 0), losses[first:], totals)]
}

func chargePlainly(v *Visits, charges []Charge, points []vecrand.Point, first Charge, losses []float64, totals *[lanes]float64) (n int) {
	for _, p := range points {
		isFirst := v.First(p)
		totals[p.Lane()] += float64(isFirst) * losses[p.Member()]
		charges[n] = first + Charge(p)
		n += isFirst
	}
	return n
}

// Move appends a charge for each mover, whose account is so many after that of first.
// Its amount is in a table with a row of states for each member.
func Move(charges []Charge, amounts []float64, m *vecrand.Movers, first Charge, table []float64, states int) ([]Charge, []float64) {
	from := len(charges)
	n := len(m.Members)
	charges = Extend(charges, n)
	amounts = Extend(amounts, n)
	for k := moveSome(charges[from:], amounts[from:], m.Members, m.Ranks[:n], first, table, states); k < n; k++ {
		member := int(m.Members[k])
		charges[from+k] = first + To(member, 0)
		amounts[from+k] = table[member*states+int(m.Ranks[k])]
	}
	return charges, amounts
}

// Entry is a weighted amount, and that times the gap of its scenario's loss to a constant.
type Entry struct{ Amount, TimesGap float64 }

// Enter adds to the account of each charge its lane's unit, times its amount unless there are no amounts.
func Enter(entries []Entry, units *[lanes]Entry, charges []Charge, amounts []float64) {
	if len(amounts) > 0 {
		amounts = amounts[:len(charges)]
	}
	enter(entries, units, charges, amounts)
}

func enterPlainly(entries []Entry, units *[lanes]Entry, charges []Charge, amounts []float64) {
	for k, c := range charges {
		e := &entries[c.Account()]
		unit := units[c.Lane()]
		if len(amounts) > 0 {
			unit = Entry{float64(unit.Amount * amounts[k]), float64(unit.TimesGap * amounts[k])}
		}
		e.Amount += unit.Amount
		e.TimesGap += unit.TimesGap
	}
}
