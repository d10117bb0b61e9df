package vecrand

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"creditsheet/internal/approx"

	"pgregory.net/rapid"
)

func drawKey(t *rapid.T) Key { return Key(rapid.SliceOfN(rapid.Uint32(), 3, 3).Draw(t, "key")) }

// vectorCodes are those that this processor runs.
func vectorCodes(t *testing.T) (all []code) {
	for c := fastest; c > plainGo; c-- {
		all = append(all, c)
	}
	if all == nil {
		t.Skip("this processor runs only the plain code")
	}
	return all
}

func TestVectorsGiveThePointsOfPlainGo(t *testing.T) {
	codes := vectorCodes(t)
	rapid.Check(t, func(t *rapid.T) {
		var from Processes
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		reach := rapid.Float32Range(0, 100).Draw(t, "reach")
		for lane := range Lanes {
			from.SetKey(lane, Key{rng.Uint32(), rng.Uint32(), rng.Uint32()})
			from.End[lane] = reach * max(rng.Float32()-0.1, 0)
			from.Late[lane] = reach * max(rng.Float32()-0.1, 0)
		}
		n := rapid.OneOf(rapid.Just(Lanes), rapid.IntRange(0, Lanes)).Draw(t, "lanes")
		counter := rapid.Uint32().Draw(t, "counter")
		members := rapid.Uint32Range(1, 4096).Draw(t, "members")
		var fast, plain Points
		plain.draw(&from, n, counter, members, plainGo)
		for _, c := range codes {
			fast.draw(&from, n, counter, members, c)
			if !slices.Equal(fast.Early, plain.Early) || !slices.Equal(fast.Late, plain.Late) || !slices.Equal(fast.LateTimes, plain.LateTimes) {
				t.Fatalf("code %d gives %v, and plain Go %v", c, fast, plain)
			}
		}
	})
}

func TestVectorsSetTheLimitsOfPlainGo(t *testing.T) {
	codes := vectorCodes(t)
	table := &Table{From: -8, Per: 512}
	for k := range table.Values {
		table.Values[k] = float32(k) / 7
	}
	number := rapid.OneOf(rapid.Float64Range(-3, 3), rapid.SampledFrom([]float64{0, -1e30, 1e30}))
	offset := rapid.OneOf(number, rapid.SampledFrom([]float64{math.Inf(-1), math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		e := Envelope{offset.Draw(t, "highest"), offset.Draw(t, "lowest"), number.Draw(t, "slope"), number.Draw(t, "spread"), float32(rapid.IntRange(1, 4096).Draw(t, "members"))}
		n := Width * rapid.IntRange(0, 3).Draw(t, "vectors")
		scales := rapid.SliceOfN(rapid.Float64Range(1e-300, 3), n, n).Draw(t, "scales")
		middles := rapid.SliceOfN(number, n, n).Draw(t, "middles")
		widths := rapid.SliceOfN(number, n, n).Draw(t, "widths")
		for _, c := range codes {
			var fast, plain Processes
			if e.limit(&fast, table, scales, middles, widths, c) != e.limit(&plain, table, scales, middles, widths, plainGo) || fast != plain {
				t.Fatalf("code %d gives %v to %v, and plain Go %v to %v", c, fast.Late[:n], fast.End[:n], plain.Late[:n], plain.End[:n])
			}
		}
	})
}

func TestMoversAreThoseOffTheirStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := drawKey(t)
		counters := rapid.SliceOfN(rapid.Uint32(), 0, 70).Draw(t, "counters")
		var steps Steps
		width := rapid.SampledFrom([]int32{0, Whole / 200, Whole / 16}).Draw(t, "width")
		for _, least := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Int32Range(0, 16), 1, 9).Draw(t, "steps"))) {
			steps.Least = append(steps.Least, least*(Whole/16))
			steps.Most = append(steps.Most, min(least*(Whole/16)+width, Whole))
		}
		usual := rapid.IntRange(1, len(steps.Most)).Draw(t, "usual")
		want := Movers{Sure: true}
		for i, c := range counters {
			v := int32(hash(c, &key) >> 2)
			rank, _ := slices.BinarySearch(steps.Most, v+1)
			if maybe, _ := slices.BinarySearch(steps.Least, v+1); maybe > rank {
				rank += Unsure
			}
			if rank != usual {
				want = Movers{append(want.Members, int32(i)), append(want.Values, v), append(want.Ranks, int32(rank)), want.Sure && rank < Unsure}
			}
		}
		for c := range fastest + 1 {
			var got Movers
			got.draw(counters, &key, steps, usual, c)
			if !slices.Equal(got.Members, want.Members) || !slices.Equal(got.Values, want.Values) || !slices.Equal(got.Ranks, want.Ranks) || got.Sure != want.Sure {
				t.Fatalf("code %d: got %v, want %v", c, got, want)
			}
		}
	})
}

func TestTheDistributionOfAGapIsExponential(t *testing.T) {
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
	from := Processes{End: [padded]float32{6 * mean}, Late: [padded]float32{3 * mean}}
	for range draws {
		from.SetKey(0, Key{rng.Uint32(), rng.Uint32(), rng.Uint32()})
		var counts [2 * slots]float64
		for first := 0; first < slots; first += 3 {
			p.Draw(&from, 1, uint32(22*first), 3)
			for _, point := range p.Early {
				counts[first+point.Member()]++
			}
			for _, point := range p.Late {
				counts[slots+first+point.Member()]++
			}
		}
		for i, x := range counts {
			sums[i] += x
			if x == 0 {
				zeros[i]++
			}
			for j, y := range counts {
				products[i][j] += (x - mean) * (y - mean)
			}
		}
	}
	check := func(what string, i int, sum, want, variance float64) {
		if !approx.Equal(sum/draws, want, 4*math.Sqrt(variance/draws)) {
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
