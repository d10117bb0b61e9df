package lossdist

import (
	"math"
	"testing"

	"creditsheet/internal/approx"

	"pgregory.net/rapid"
)

func TestAgainstThePlainRecursion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var groups []Group
		var pd []float64
		limit := rapid.IntRange(0, 60).Draw(t, "cap")
		want := map[int]float64{0: 1}
		for range rapid.IntRange(0, 14).Draw(t, "groups") {
			count, loss, q := rapid.IntRange(0, 4).Draw(t, "count"), rapid.IntRange(0, 9).Draw(t, "loss"), rapid.Float64Range(0, 1).Draw(t, "pd")
			if len(groups) > 0 && rapid.IntRange(0, 3).Draw(t, "run") < 3 {
				count, loss = max(count-2, 1), int(groups[len(groups)-1].Loss)
			}
			groups, pd = append(groups, Group{count, float64(loss)}), append(pd, q)
			for range count {
				next := make(map[int]float64)
				for x, p := range want {
					to := x + loss
					if limit > 0 {
						to = min(to, limit)
					}
					next[x] += p * (1 - q)
					next[to] += p * q
				}
				want = next
			}
		}
		r := New(groups, Options{Cap: limit})
		r.Given(pd) // leaves the buffers dirty
		got := r.Given(pd)
		for i, p := range got.P {
			want[got.First+i] -= p
		}
		for x, gap := range want {
			if !(math.Abs(gap) < 1e-13) {
				t.Fatalf("P(%d) is off by %g", x, gap)
			}
		}
	})
}

func TestMomentsOfALargeBook(t *testing.T) {
	groups, pd := []Group{{100_000, 1}}, []float64{0.3}
	mean, variance := 30_000.0, 21_000.0
	for i := range 3000 {
		loss, q := float64(1+i%3), 0.2+0.6*float64(i%7)/7
		groups, pd = append(groups, Group{1, loss}), append(pd, q)
		mean, variance = mean+loss*q, variance+loss*loss*q*(1-q)
	}
	distribution := New(groups, Options{}).Given(pd)
	if !approx.Equal(distribution.Mean()/mean, 1, 1e-11) || !approx.Equal(distribution.Variance()/variance, 1, 1e-9) {
		t.Errorf("mean %v and variance %v, want %v and %v", distribution.Mean(), distribution.Variance(), mean, variance)
	}
}

func TestLossesOffTheGridKeepTheirMean(t *testing.T) {
	distribution := New([]Group{{1, 0.3}, {7, 2.45}, {1, 11.5}}, Options{}).Given([]float64{0.5, 0.1, 0.9})
	if want := 0.15 + 7*0.245 + 11.5*0.9; !approx.Equal(distribution.Mean(), want, 1e-13) {
		t.Errorf("mean %v, want %v", distribution.Mean(), want)
	}
}

func TestVaRAndESAtAtoms(t *testing.T) {
	var distribution Distribution
	distribution.Add(0.9, Distribution{P: []float64{1}})
	distribution.Add(0.1, Distribution{First: 4, P: []float64{0.9, 0, 0.1}})
	for _, c := range []struct {
		level float64
		VaR   int
		ES    float64
	}{{0.9, 0, 4.2}, {0.95, 4, 4.4}, {0.99, 4, 6}, {0.999, 6, 6}} {
		if v, es := distribution.VaR(c.level), distribution.ES(c.level); v != c.VaR || !approx.Equal(es, c.ES, 1e-12) {
			t.Errorf("at %v: VaR %v and ES %v, want %v and %v", c.level, v, es, c.VaR, c.ES)
		}
	}
}
