package estimate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/normal"
)

// Forecast is a year of one grade with the PD that was set for it.
type Forecast struct {
	Count
	Rate        float64 // stands for a Count that is zero: the default rate of an infinite cohort
	PD          float64
	Correlation float64 // of assets, from 0 to below 1
}

// GradeTests holds one-sided p-values: the chance of as many defaults or more if
// the PDs are right. They are exact to about 1e-12.
type GradeTests struct {
	Years []float64
	// Total is for the sum of the defaults or, where a cohort is infinite, Fisher's
	// combination of the years. It is NaN above MaxTotalDefaults.
	Total float64
}

// MaxTotalDefaults bounds the work of the test of all years together.
const MaxTotalDefaults = 1 << 20

// BacktestPD tests a grade's PDs under the one-factor Gaussian model. With a
// correlation of 0 it is the binomial test.
func BacktestPD(ctx context.Context, years []Forecast) (GradeTests, error) {
	total, infinite := 0, false
	for _, y := range years {
		total, infinite = total+y.Defaults, infinite || y.Obligors == 0
	}
	if infinite || total > MaxTotalDefaults {
		total = -1
	}
	tests, fisher := GradeTests{Total: math.NaN()}, 0.0
	sum := []float64{1} // the law of the defaults so far, below the total
	for _, y := range years {
		if ctx.Err() != nil {
			return GradeTests{}, ctx.Err()
		}
		var p float64
		if y.Obligors == 0 {
			p = y.largePoolTail()
		} else {
			law := y.law(min(max(total, y.Defaults), y.Obligors+1))
			if p = max(1-floats.Sum(law[:y.Defaults]), 0); total > 0 {
				sum = convolve(sum, law, total)
			}
		}
		tests.Years, fisher = append(tests.Years, p), fisher-2*math.Log(max(p, 1e-300))
	}
	switch {
	case infinite:
		tests.Total = chiSquare(fisher, 2*float64(len(years))).PValue
	case total >= 0:
		tests.Total = min(max(1-floats.Sum(sum[:min(total, len(sum))]), 0), 1)
	}
	return tests, nil
}

func (y Forecast) largePoolTail() float64 {
	switch {
	case y.Rate == 0 || y.PD == 1 || y.Correlation == 0 && y.Rate <= y.PD:
		return 1
	case y.Correlation == 0 || y.PD == 0:
		return 0
	}
	return normal.CDF((normal.Quantile(y.PD) - math.Sqrt(1-y.Correlation)*normal.Quantile(y.Rate)) / math.Sqrt(y.Correlation))
}

// law gives the probabilities of 0 to size-1 defaults, by the trapezoid rule over
// the factor in steps finer than a binomial's width.
func (y Forecast) law(size int) []float64 {
	law := make([]float64, size)
	if y.Correlation == 0 {
		addBinomial(law, y.Obligors, y.PD, 1)
		return law
	}
	mu, sigma := normal.Quantile(y.PD)/math.Sqrt(1-y.Correlation), math.Sqrt(y.Correlation/(1-y.Correlation))
	step := min(0.25, 0.7/(sigma*math.Sqrt(float64(y.Obligors)+30)))
	for k := -math.Ceil(8 / step); k*step < 8; k++ {
		addBinomial(law, y.Obligors, normal.CDF(mu+sigma*k*step), step*normal.PDF(k*step))
	}
	return law
}

// addBinomial adds a weighted binomial law, as far as law reaches. It works
// outward from the mode, and scales by the sum, which keeps large n exact.
func addBinomial(law []float64, n int, p, weight float64) {
	mean := float64(n) * p
	reach := int(9*math.Sqrt(mean*(1-p))) + 25
	mode := min(int(mean+p), n)
	from, to := max(mode-reach, 0), min(mode+reach, n)
	if from >= len(law) {
		return
	}
	terms, odds := make([]float64, to-from+1), p/(1-p)
	terms[mode-from] = 1
	for k := mode; k < to; k++ {
		terms[k+1-from] = terms[k-from] * odds * float64(n-k) / float64(k+1)
	}
	for k := mode; k > from; k-- {
		terms[k-1-from] = terms[k-from] / odds * float64(k) / float64(n-k+1)
	}
	kept := min(len(terms), len(law)-from)
	floats.AddScaled(law[from:from+kept], weight/floats.Sum(terms), terms[:kept])
}

// convolve gives the law of a sum, up to size entries.
func convolve(a, b []float64, size int) []float64 {
	n := 2
	for n < len(a)+len(b) {
		n *= 2
	}
	fft := fourier.NewFFT(n)
	transform := func(x []float64) []complex128 {
		padded := make([]float64, n)
		copy(padded, x)
		return fft.Coefficients(nil, padded)
	}
	product := transform(a)
	for i, c := range transform(b) {
		product[i] *= c / complex(float64(n), 0)
	}
	return fft.Sequence(nil, product)[:min(size, len(a)+len(b)-1)]
}
