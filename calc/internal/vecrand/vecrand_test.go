package vecrand

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestVectorsGiveTheDigitsOfPlainGo(t *testing.T) {
	if !hasVectors {
		t.Skip("this processor runs only the plain code")
	}
	rapid.Check(t, func(t *rapid.T) {
		key := Key(rapid.SliceOfN(rapid.Uint32(), 3, 3).Draw(t, "key"))
		processes := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Process {
			return Process{
				Counter: rapid.Uint32().Draw(t, "counter"), First: rapid.Uint32Range(0, 1<<30).Draw(t, "first"), Slots: rapid.Uint32Range(1, 4096).Draw(t, "slots"),
				End: rapid.Float32Range(0, 300).Draw(t, "end"), Late: rapid.Float32Range(0, 300).Draw(t, "late"),
			}
		}), 0, 40).Draw(t, "processes")
		var fast, plain Points
		fast.draw(slices.Clone(processes), key, true)
		plain.draw(processes, key, false)
		if !slices.Equal(fast.Early, plain.Early) || !slices.Equal(fast.Late, plain.Late) || !slices.Equal(fast.LateTimes, plain.LateTimes) {
			t.Fatalf("vectors give %v, and plain Go %v", fast, plain)
		}
	})
}

func TestVectorsSetTheLimitsOfPlainGo(t *testing.T) {
	table := &Table{From: -8, Per: 512}
	for k := range table.Values {
		table.Values[k] = float32(k) / 7
	}
	number := rapid.OneOf(rapid.Float64Range(-3, 3), rapid.SampledFrom([]float64{0, -1e30, 1e30}))
	offset := rapid.OneOf(number, rapid.SampledFrom([]float64{math.Inf(-1), math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		var e Envelopes
		var fast []Process
		for range rapid.IntRange(0, 5).Draw(t, "processes") {
			e.Add(Envelope{offset.Draw(t, "highest"), offset.Draw(t, "lowest"), number.Draw(t, "slope"), number.Draw(t, "spread"), rapid.Uint32Max(2).Draw(t, "middle"), rapid.Uint32Max(2).Draw(t, "width")})
			fast = append(fast, Process{Slots: rapid.Uint32Max(4096).Draw(t, "slots")})
		}
		plain, scale, factors := slices.Clone(fast), rapid.Float64Range(1e-300, 3).Draw(t, "scale"), rapid.SliceOfN(number, 3, 3).Draw(t, "factors")
		if e.limit(fast, table, scale, factors, hasVectors) != e.limit(plain, table, scale, factors, false) || !slices.Equal(fast, plain) {
			t.Fatalf("vectors give %v, and plain Go %v", fast, plain)
		}
	})
}

func TestMoversAreThoseOffTheirStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key, counters := Key(rapid.SliceOfN(rapid.Uint32(), 3, 3).Draw(t, "key")), rapid.SliceOfN(rapid.Uint32(), 0, 70).Draw(t, "counters")
		var steps Steps
		for _, least := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Int32Range(0, 16), 1, 9).Draw(t, "steps"))) {
			steps.Least, steps.Most = append(steps.Least, least*(Whole/16)), append(steps.Most, min(least+1, 16)*(Whole/16))
		}
		usual := rapid.IntRange(1, len(steps.Most)).Draw(t, "usual")
		var want Movers
		for i, c := range counters {
			v := int32(hash(c, &key) >> 2)
			rank, _ := slices.BinarySearch(steps.Most, v+1)
			if maybe, _ := slices.BinarySearch(steps.Least, v+1); maybe > rank {
				rank += Unsure
			}
			if rank != usual {
				want = Movers{append(want.Members, int32(i)), append(want.Values, v), append(want.Ranks, int32(rank))}
			}
		}
		for _, vectors := range []bool{false, hasVectors} {
			var got Movers
			if got.draw(counters, &key, steps, usual, vectors); !slices.Equal(got.Members, want.Members) || !slices.Equal(got.Values, want.Values) || !slices.Equal(got.Ranks, want.Ranks) {
				t.Fatalf("vectors %v: got %v, want %v", vectors, got, want)
			}
		}
	})
}

func TestTheLawOfAGapIsExponential(t *testing.T) {
	worst := 0.0
	for random := uint64(0); random < 1<<32; random += 4099 {
		worst = max(worst, math.Abs(math.Exp(-float64(exponential(uint32(random))))-float64(random)/(1<<32)))
	}
	if worst > 2e-7 || exponential(math.MaxUint32) < 0 {
		t.Errorf("the distribution function is off by %g, and the least gap is %g", worst, exponential(math.MaxUint32))
	}
}

// Thinning a Poisson process by slot and by time leaves independent Poisson
// counts, so any two of them, in one process or in two, are uncorrelated.
func TestCountsAreIndependentPoissonVariables(t *testing.T) {
	const draws, slots, mean = 100_000, 6, 1.5
	rng := rand.New(rand.NewPCG(1, 2))
	var products [2 * slots][2 * slots]float64
	var sums, zeros [2 * slots]float64
	var p Points
	for range draws {
		p.Draw([]Process{{Slots: 3, End: 6 * mean, Late: 3 * mean}, {Counter: 64, First: 3, Slots: 3, End: 6 * mean, Late: 3 * mean}}, Key{rng.Uint32(), rng.Uint32(), rng.Uint32()})
		var counts [2 * slots]float64
		for _, slot := range p.Early {
			counts[slot]++
		}
		for _, slot := range p.Late {
			counts[slots+slot]++
		}
		for i, x := range counts {
			if sums[i] += x; x == 0 {
				zeros[i]++
			}
			for j, y := range counts {
				products[i][j] += (x - mean) * (y - mean)
			}
		}
	}
	check := func(what string, i int, sum, want, variance float64) {
		if math.Abs(sum/draws-want) > 4*math.Sqrt(variance/draws) {
			t.Errorf("%s of count %d is %g, want %g", what, i, sum/draws, want)
		}
	}
	for i := range sums {
		none := math.Exp(-mean)
		check("the mean", i, sums[i], mean, mean)
		check("the chance of 0", i, zeros[i], none, none*(1-none))
		check("the variance", i, products[i][i], mean, mean+2*mean*mean)
		for j := range i {
			check("a covariance", i, products[i][j], 0, mean*mean)
		}
	}
}
