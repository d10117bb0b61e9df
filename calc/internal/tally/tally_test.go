package tally

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/internal/vecrand"
)

const members = 5

func somePoints(t *rapid.T) []vecrand.Point {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) vecrand.Point {
		return vecrand.Point(rapid.IntRange(0, members-1).Draw(t, "member")*lanes + rapid.SampledFrom([]int{0, 1, 130, lanes - 1}).Draw(t, "lane"))
	}), 0, 30).Draw(t, "points")
}

func TestOnlyAMembersFirstPointIsCharged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const first = 3
		losses := rapid.SliceOfN(rapid.Float64Range(0, 1e9), first+members, first+members).Draw(t, "losses")
		fast := NewVisits(members)
		plain := NewVisits(members)
		var got, want []Charge
		var totals, plainTotals, wantTotals [lanes]float64
		for range 3 {
			// 255 resets bring the same mark round again.
			for range rapid.SampledFrom([]int{1, 127, 255}).Draw(t, "resets") {
				fast.Reset()
				plain.Reset()
			}
			points := somePoints(t)
			from := len(want)
			for i, p := range points {
				if !slices.Contains(points[:i], p) {
					want = append(want, To(first+p.Member(), p.Lane()))
					wantTotals[p.Lane()] += losses[first+p.Member()]
				}
			}
			room := make([]Charge, len(points))
			n := chargePlainly(&plain, room, points, To(first, 0), losses[first:], &plainTotals)
			got = fast.Charge(got, points, first, losses, &totals)
			if !slices.Equal(got, want) || !slices.Equal(room[:n], want[from:]) || totals != wantTotals || plainTotals != wantTotals {
				t.Fatalf("got %v, and plainly %v; want %v, with the same totals", got, room[:n], want)
			}
		}
	})
}

func TestEntriesAreSumsOverTheirAccount(t *testing.T) {
	number := rapid.Float64Range(-1e3, 1e3)
	rapid.Check(t, func(t *rapid.T) {
		var units [lanes]Entry
		var charges []Charge
		var amounts []float64
		var fast, plain, want [members]Entry
		withAmounts := rapid.Bool().Draw(t, "amounts")
		gap := number.Draw(t, "gap")
		for lane := range units {
			units[lane] = Entry{1 + float64(lane)/7, gap / float64(lane+1)}
		}
		for _, p := range somePoints(t) {
			amount := 1.0
			charges = append(charges, To(p.Member(), p.Lane()))
			if withAmounts {
				amount = number.Draw(t, "amount")
				amounts = append(amounts, amount)
			}
			want[p.Member()].Amount += float64(amount * units[p.Lane()].Amount)
			want[p.Member()].TimesGap += float64(amount * units[p.Lane()].TimesGap)
		}
		Enter(fast[:], &units, charges, amounts)
		enterPlainly(plain[:], &units, charges, amounts)
		if fast != want || plain != want {
			t.Fatalf("got %v, and plainly %v; want %v", fast, plain, want)
		}
	})
}

func TestAMoverIsChargedTheAmountOfItsRank(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		states := rapid.IntRange(2, 9).Draw(t, "states")
		var table []float64
		for i := range members * states {
			table = append(table, float64(100*(i/states)+i%states))
		}
		var m vecrand.Movers
		want := []Charge{1}
		wantAmounts := []float64{2}
		for _, p := range somePoints(t) {
			rank := rapid.IntRange(0, states-1).Draw(t, "rank")
			m.Members = append(m.Members, int32(p.Member()))
			m.Ranks = append(m.Ranks, int32(rank))
			want = append(want, To(1<<29+p.Member(), 9))
			wantAmounts = append(wantAmounts, float64(100*p.Member()+rank))
		}
		if got, amounts := Move([]Charge{1}, []float64{2}, &m, To(1<<29, 9), table, states); !slices.Equal(got, want) || !slices.Equal(amounts, wantAmounts) {
			t.Fatalf("got %v of %v, want %v of %v", got, amounts, want, wantAmounts)
		}
	})
}
