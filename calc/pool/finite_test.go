package pool

import (
	"math"
	"testing"

	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/stream"
)

func simulateFinite(t *testing.T, f FiniteContagion, o Options) *FiniteCourse {
	t.Helper()
	course, err := f.Simulate(t.Context(), 1, 1, o)
	if err != nil {
		t.Fatal(err)
	}
	return course
}

func TestAHugeFinitePoolIsTheLargePool(t *testing.T) {
	huge := FiniteContagion{Types: []NameType{{Count: 1e9, Start: 0.2, Mean: 0.2, Speed: 4, Volatility: 0.9, Feedback: 2}}}
	if got := simulateFinite(t, huge, Options{Paths: 16}).Law(0, nil).Mean.Value; !(math.Abs(got-0.2525047940) <= 5e-5) {
		t.Errorf("the mean is %v", got)
	}
}

// followEachName is the plain twin: Euler steps for the factor and for every name's intensity.
func followEachName(f FiniteContagion, path int) (byType []float64, all float64) {
	const steps, dt = 100, 0.01
	random := stream.New(7, uint64(path))
	type name struct {
		kind            int
		intensity, room float64
	}
	var names []name
	for i, kind := range f.Types {
		for range kind.Count {
			names = append(names, name{i, kind.Start, random.ExpFloat64()})
		}
	}
	byType = make([]float64, len(f.Types))
	var factor, rise float64
	for range steps {
		move := -f.FactorSpeed*factor*dt + f.FactorVolatility*math.Sqrt(dt)*random.NormFloat64()
		factor += move
		before := all
		for i := range names {
			n := &names[i]
			if n.room < 0 {
				continue
			}
			kind := f.Types[n.kind]
			n.intensity += kind.Speed*(kind.Mean-n.intensity)*dt + kind.Volatility*math.Sqrt(n.intensity*dt)*random.NormFloat64() + kind.Feedback*rise + kind.Loading*n.intensity*move
			n.intensity = max(n.intensity, 0)
			n.room -= n.intensity * dt
			if n.room < 0 {
				byType[n.kind] += 1 / float64(kind.Count)
				all += 1 / float64(len(names))
			}
		}
		rise = all - before
	}
	return byType, all
}

func TestTwoTypesAgainstFollowingEachName(t *testing.T) {
	const paths = 2048
	f := FiniteContagion{FactorSpeed: 1, FactorVolatility: 0.5, Types: []NameType{
		{Count: 4, Start: 0.5, Mean: 0.3, Speed: 2, Volatility: 0.6, Loading: 2},
		{Count: 8, Start: 0.05, Mean: 0.1, Speed: 1, Volatility: 0.2, Feedback: 3, Loading: -0.5},
	}}
	var first, second, all []float64
	for path := range paths {
		byType, share := followEachName(f, path)
		first = append(first, byType[0])
		second = append(second, byType[1])
		all = append(all, share)
	}
	course := simulateFinite(t, f, Options{Paths: paths, Threads: 3})
	for name, pair := range map[string][2]Estimate{
		"first type":  {course.ByType[0], draws.Independent(first).Mean().Estimate()},
		"second type": {course.ByType[1], draws.Independent(second).Mean().Estimate()},
		"SD":          {course.Law(0, nil).SD, draws.Independent(all).SD().Estimate()},
	} {
		if !(math.Abs(pair[0].Value-pair[1].Value) <= 3*math.Hypot(pair[0].StdError, pair[1].StdError)) {
			t.Errorf("%s: %v, want %v", name, pair[0], pair[1])
		}
	}
	if one, three := simulateFinite(t, f, Options{Paths: 64, Threads: 1}), simulateFinite(t, f, Options{Paths: 64, Threads: 3}); one.ByType[1] != three.ByType[1] {
		t.Error("the threads change the digits")
	}
}
