package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/steady"
)

// plainLosses is the textbook simulator: a latent variable for every obligor in
// every scenario, made into a uniform and held to each facility's probabilities.
// It shares no code with the tuned one. It gives the losses by scenario and facility.
func plainLosses(b Book, correlation [][]float64, scenarios int) [][]float64 {
	rng := rand.New(rand.NewPCG(11, 12))
	omega := mat.NewSymDense(len(correlation), slices.Concat(correlation...))
	var cholesky mat.Cholesky
	var lower mat.TriDense
	cholesky.Factorize(omega)
	cholesky.LTo(&lower)
	mixes := make([]*mat.VecDense, len(b.Obligors))
	for i, o := range b.Obligors {
		mixes[i] = mat.NewVecDense(len(correlation), nil)
		for _, w := range o.Weights {
			mixes[i].SetVec(w.Factor, w.Value)
		}
		mixes[i].ScaleVec(1/math.Sqrt(mat.Inner(mixes[i], omega, mixes[i])), mixes[i])
	}
	// An event with a probability happens if the latent variable is below this.
	nu := b.Copula.DegreesOfFreedom
	theta := b.Copula.Theta
	known := make(map[[2]float64]float64)
	threshold := func(p float64, o Obligor) float64 {
		key := [2]float64{p, max(nu, o.DegreesOfFreedom, 1)}
		if _, ok := known[key]; !ok {
			student := distuv.StudentsT{Sigma: 1, Nu: key[1]}.Quantile(p)
			if b.Copula.Skew != 0 {
				student = plainSkewedThreshold(b.Copula, p)
			}
			known[key] = [...]float64{Gaussian: distuv.UnitNormal.Quantile(p), StudentT: student, Clayton: 1 - math.Pow(p, -theta), GroupedT: student}[b.Copula.Family]
		}
		return known[key]
	}
	all := make([][]float64, scenarios)
	latents := make([]float64, len(b.Obligors))
	own := make([]float64, len(b.Obligors))
	mixings := make(map[float64]float64) // by degrees of freedom
	for s := range all {
		z := mat.NewVecDense(len(correlation), nil)
		for k := range correlation {
			z.SetVec(k, rng.NormFloat64())
		}
		z.MulVec(&lower, z)
		mixing := 1.0
		switch b.Copula.Family {
		case StudentT:
			mixing = math.Sqrt(distuv.ChiSquared{K: nu, Src: rng}.Rand() / nu)
		case Clayton:
			mixing = distuv.Gamma{Alpha: 1 / theta, Beta: 1, Src: rng}.Rand()
		case GroupedT:
			uniform := rng.Float64()
			for _, nu := range groupedDegrees {
				mixings[nu] = math.Sqrt(distuv.ChiSquared{K: nu}.Quantile(uniform) / nu)
			}
		}
		for i, o := range b.Obligors {
			if b.Copula.Family == GroupedT {
				mixing = mixings[o.DegreesOfFreedom]
			}
			own[i] = mat.Dot(mixes[i], z)
			latents[i] = (math.Sqrt(1-o.Correlation)*rng.NormFloat64() - math.Sqrt(o.Correlation)*own[i] + b.Copula.Skew/mixing) / mixing
			if b.Copula.Family == Clayton {
				latents[i] = -rng.ExpFloat64() / mixing
			}
		}
		all[s] = make([]float64, len(b.Facilities))
		for i, f := range b.Facilities {
			all[s][i] = plainLoss(f, func(p float64) bool { return latents[f.Obligor] < threshold(p, b.Obligors[f.Obligor]) }, func() float64 {
				if f.LGDSD == 0 {
					return f.LGD
				}
				size := f.LGD*(1-f.LGD)/(f.LGDSD*f.LGDSD) - 1
				q := b.Severity.LGDCorrelation
				return distuv.Beta{Alpha: f.LGD * size, Beta: (1 - f.LGD) * size}.Quantile(distuv.UnitNormal.CDF(math.Sqrt(q)*own[f.Obligor] + math.Sqrt(1-q)*rng.NormFloat64()))
			})
		}
	}
	return all
}

func plainLoss(f Facility, happens func(probability float64) bool, lgd func() float64) float64 {
	switch {
	case f.Migration == nil && happens(f.PD):
		return f.EAD * lgd()
	case f.Migration == nil:
		return 0
	case happens(f.PD):
		return f.Migration.Losses[len(f.Migration.Losses)-1] + f.EAD*(lgd()-f.LGD)
	}
	below := 0.0
	for k, p := range slices.Backward(f.Migration.Probabilities[1:]) {
		below += p
		if happens(min(below, 1)) {
			return f.Migration.Losses[k+1]
		}
	}
	return f.Migration.Losses[0]
}

var threeSectors = [][]float64{{1, 0.5, -0.2}, {0.5, 1, 0.3}, {-0.2, 0.3, 1}}

// untidyBook has PDs and correlations from 0 to 1, weights, a dominant name, and obligors with several facilities.
func untidyBook() Book {
	rng := rand.New(rand.NewPCG(3, 4))
	var b Book
	b.Factors, _ = NewFactors(threeSectors)
	for i := range 30 {
		o := Obligor{Correlation: 0.4 * rng.Float64(), Weights: []Weight{{i % 3, 1}}}
		if i%4 == 0 {
			o.Weights = []Weight{{0, rng.Float64()}, {2, rng.Float64() - 0.3}}
		}
		b.Obligors = append(b.Obligors, o)
		b.Facilities = append(b.Facilities, Facility{Obligor: i, PD: 0.12 * rng.Float64() * rng.Float64(), EAD: 1 + 9*rng.Float64(), LGD: 0.45})
	}
	b.Obligors[1].Correlation = 0
	b.Obligors[2].Correlation = 0.999
	b.Obligors[3].Correlation = 1
	b.Facilities[4].PD = 0
	b.Facilities[5].PD = 1
	b.Facilities[6].PD = 0.8
	b.Facilities[7].PD = 0.02
	b.Facilities[7].EAD = 60
	b.Facilities = append(b.Facilities, Facility{Obligor: 7, PD: 0.02, EAD: 5, LGD: 0.7})
	return b
}

func migrating(b Book) Book {
	b.Facilities = slices.Clone(b.Facilities)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		row := [][]float64{{0.9, 0.08, 0.02}, {0.1, 0.8, 0.1}, {0, 0.3, 0.7}}[i%3]
		f.Migration = &Migration{
			Probabilities: []float64{row[0] * (1 - f.PD), row[1] * (1 - f.PD), row[2] * (1 - f.PD), f.PD},
			Losses:        []float64{-0.1 * f.EAD, -0.02 * f.EAD, 0.2 * f.EAD, f.LGD * f.EAD},
		}
	}
	return b
}

func TestTheTunedSimulatorAgreesWithThePlainOne(t *testing.T) {
	const scenarios, level = 10_000, 0.97
	with := func(change func(*Book)) Book { b := untidyBook(); change(&b); return b }
	randomLGD := func(q float64) Book {
		return with(func(b *Book) {
			b.Severity.LGDCorrelation = q
			b.Facilities[7].LGDSD = 0.3
			b.Facilities[8].LGDSD = 0.1
		})
	}
	student := with(func(b *Book) { b.Copula = Copula{Family: StudentT, DegreesOfFreedom: 3.5} })
	skewed := randomLGD(0.5)
	skewed.Copula = Copula{Family: StudentT, DegreesOfFreedom: 5, Skew: -0.4}
	clayton := with(func(b *Book) { b.Copula = Copula{Family: Clayton, Theta: 0.3} })
	for name, b := range map[string]Book{
		"Gaussian": untidyBook(), "t": student, "Clayton": clayton, "beta LGD": randomLGD(0), "linked LGD": randomLGD(0.5),
		"skewed t": skewed, "migration, skewed t": migrating(skewed),
		"two PDs of one obligor": with(func(b *Book) { b.Facilities[30].PD = 0.1 }),
		"migration":              migrating(randomLGD(0.5)), "migration, t": migrating(student), "migration, Clayton": migrating(clayton),
		"grouped t": with(groupTails), "migration, grouped t": migrating(with(groupTails)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plain := plainLosses(b, threeSectors, scenarios)
			totals := make([]float64, scenarios)
			for s, losses := range plain {
				totals[s] = steady.Sum(losses)
			}
			sorted := slices.Sorted(slices.Values(totals))
			el, sd := stat.MeanStdDev(totals, nil)
			valueAtRisk := sorted[level*scenarios-1]
			es := stat.Mean(sorted[level*scenarios:], nil)
			// The errors of the run without importance sampling stand for those of the plain one.
			unweighted := simulate(t, b, Options{Levels: []float64{level}, Scenarios: scenarios, Contributions: true})
			weighted := simulate(t, b, Options{Levels: []float64{level}, Scenarios: scenarios, Contributions: true, ImportanceSampling: true})
			agree := func(what string, want float64, get func(*Result) Estimate) {
				t.Helper()
				for _, r := range []*Result{unweighted, weighted} {
					near(t, what, get(r).Value, want, 1e-9+4*math.Hypot(get(r).StdError, get(unweighted).StdError))
				}
			}
			agree("EL", el, func(r *Result) Estimate { return r.EL })
			agree("SD", sd, func(r *Result) Estimate { return r.SD })
			agree("VaR", valueAtRisk, func(r *Result) Estimate { return r.Tails[0].VaR })
			agree("ES", es, func(r *Result) Estimate { return r.Tails[0].ES })
			own := make([]float64, scenarios)
			for _, f := range []int{0, 2, 3, 4, 5, 6, 7, 30} {
				var inTail, squares float64
				for s := range own {
					own[s] = plain[s][f]
					if totals[s] > valueAtRisk {
						inTail += own[s] / (scenarios * (1 - level))
						squares += own[s] * own[s] / (scenarios * (1 - level))
					}
				}
				agree("an SD contribution", stat.Covariance(own, totals, nil)/sd, func(r *Result) Estimate { return r.Facilities[f].SD })
				if sorted[level*scenarios] > valueAtRisk { // no atom to share
					// The plain simulator counts defaults, which leaves a larger error than a conditional expectation does.
					counting := math.Sqrt(max(squares-inTail*inTail, 0) / (scenarios * (1 - level)))
					want := Estimate{Value: inTail, StdError: max(counting, unweighted.Facilities[f].ES.StdError)}
					agreeWith(t, "an ES contribution", unweighted.Facilities[f].ES, want)
					agreeWith(t, "an ES contribution", weighted.Facilities[f].ES, want)
				}
			}
		})
	}
}
