package dependence

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"creditsheet/calc"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// studentReturns have one correlation between all names.
func studentReturns(seed uint64, names, dates int, rho, nu float64) [][]float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	returns := make([][]float64, names)
	for range dates {
		scale := math.Sqrt(nu / distuv.ChiSquared{K: nu, Src: random}.Rand())
		common := random.NormFloat64()
		for i := range returns {
			returns[i] = append(returns[i], scale*(math.Sqrt(rho)*common+math.Sqrt(1-rho)*random.NormFloat64()))
		}
	}
	return returns
}

func TestKendallTauCountsEveryPair(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.SampledFrom([]float64{-2, -1, 0, 0.5, 1, 3, 8}), 25, 25)
		x, y := values.Draw(t, "x"), values.Draw(t, "y")
		var surplus, untiedX, untiedY int
		for i := range x {
			for j := range i {
				dx, dy := cmp.Compare(x[i], x[j]), cmp.Compare(y[i], y[j])
				surplus += dx * dy
				untiedX += dx * dx
				untiedY += dy * dy
			}
		}
		if want := float64(surplus) / math.Sqrt(float64(untiedX*untiedY)); untiedX*untiedY > 0 && !near(KendallTau(x, y), want, 1e-14) {
			t.Fatalf("tau is %v, want %v", KendallTau(x, y), want)
		}
	})
}

func TestStudentLogLikelihoodIsThatOfThePlainDensities(t *testing.T) {
	returns := studentReturns(1, 3, 80, 0.4, 4)
	for t, x := range returns[0] {
		returns[0][t] = math.Round(x) // many ties
	}
	s, err := NewSample(t.Context(), returns)
	if err != nil {
		t.Fatal(err)
	}
	correlation := mat.NewSymDense(3, nil)
	for i := range 3 {
		for j := range i + 1 {
			correlation.SetSym(i, j, math.Sin(math.Pi/2*KendallTau(returns[i], returns[j])))
		}
	}
	var inverse mat.Dense
	if err := inverse.Inverse(correlation); err != nil {
		t.Fatal(err)
	}
	for _, nu := range []float64{2, 5.5, 200} {
		margin := distuv.StudentsT{Sigma: 1, Nu: nu}
		want := 0.0
		for date := range 80 {
			var x []float64
			for _, series := range returns {
				rank := 0.5
				for _, other := range series {
					rank += float64(1+cmp.Compare(series[date], other)) / 2
				}
				x = append(x, margin.Quantile(rank/81))
				want -= margin.LogProb(margin.Quantile(rank / 81))
			}
			scores := mat.NewVecDense(3, x)
			peak := math.Gamma((nu+3)/2) / math.Gamma(nu/2) / math.Pow(nu*math.Pi, 1.5) / math.Sqrt(mat.Det(correlation))
			want += math.Log(peak * math.Pow(1+mat.Inner(scores, &inverse, scores)/nu, -(nu+3)/2))
		}
		if got := s.StudentLogLikelihood(nu); !near(got, want, 1e-8) {
			t.Errorf("at %v degrees of freedom it is %v, want %v", nu, got, want)
		}
	}
}

func TestARepairedMatrixStillTellsHeavyTailsFromNormalOnes(t *testing.T) {
	for nu, isNormal := range map[float64]bool{4: false, 1e4: true} {
		s, err := NewSample(t.Context(), studentReturns(2, 30, 40, 0.3, nu))
		if err != nil || !s.Repaired {
			t.Fatalf("%+v, %v", s, err)
		}
		if fitted, err := s.Student(t.Context()); err != nil || math.IsNaN(fitted.Upper) != isNormal {
			t.Errorf("%v degrees of freedom give %+v, %v", nu, fitted, err)
		}
	}
}

func TestPublishedTailFigures(t *testing.T) {
	if got := TailDependence(0.5, 4); !near(got, 0.25317, 5e-6) {
		t.Errorf("the tail dependence is %v", got)
	}
	// Table 16.2 of McNeil, Frey and Embrechts. From its unrounded parameters the book has 0.000315.
	margin := func(threshold, share, shape, scale float64) Margin {
		return Margin{Threshold: threshold, Share: calc.Estimate{Value: share}, Shape: calc.Estimate{Value: shape}, Scale: calc.Estimate{Value: scale}}
	}
	j := JointTail{Theta: calc.Estimate{Value: 1.10}, Margins: [2]Margin{margin(0.75, 0.094, -0.049, 0.33), margin(1, 0.063, 0.095, 0.38)}}
	if got := j.Probability([2]float64{2, 2}); !near(got, 0.000320, 5e-7) {
		t.Errorf("the joint probability is %v", got)
	}
}
