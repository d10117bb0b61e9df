package operational

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/dsp/fourier"

	"creditsheet/calc/internal/measure"
)

// grid is the distribution of a yearly loss at the multiples of a step.
type grid struct {
	step     float64
	survival []float64 // the probability that the loss exceeds j steps
}

// tilt damps the probability at the end of the transform by exp(−tilt), so that losses beyond
// the end do not wrap round to its start (Grübel and Hermesmeier 1999).
const tilt = 20

// discretise puts one loss on a grid and keeps its mean: the probability above j steps is
// (m((j+1) step) − m(j step)) / step, where m(x) = E min(loss, x). The probability at 0 is given less 1.
//
// Sharing a loss between two points adds to its variance, which over many losses would need a very fine
// grid. A second difference at the first three points takes the added variance out again.
func (c Cell) discretise(step float64, probabilities []float64) {
	limitedMean := 0.0
	above := 0.0
	addedSquare := -c.moment(2, float64(len(probabilities))*step) / (step * step)
	for j := range probabilities {
		nextMean := c.moment(1, float64(j+1)*step)
		nextAbove := (nextMean - limitedMean) / step
		probabilities[j] = above - nextAbove
		limitedMean = nextMean
		above = nextAbove
		addedSquare += float64(2*j+1) * above
	}
	if addedSquare > 0 && addedSquare <= 0.25 { // anything else is rounding or overflow
		probabilities[0] -= addedSquare / 2
		probabilities[1] += addedSquare
		probabilities[2] -= addedSquare / 2
	}
}

// transform gives the distribution at that many points up to a reach, by a fast Fourier transform
// of twice the length. A single loss beyond the reach cannot bear on those points, so it is left out.
func (l *YearlyLoss) transform(ctx context.Context, reach float64, points int) (grid, error) {
	size := 2 * points
	step := reach / float64(points)
	damping := dampingFactors(points)
	fft := fourier.NewFFT(size)
	sequence := make([]float64, size)
	severity := make([]complex128, points+1)
	total := make([]complex128, points+1)
	for _, c := range l.cells {
		if err := ctx.Err(); err != nil {
			return grid{}, err
		}
		c.discretise(step, sequence[:points])
		for j, factor := range damping {
			sequence[j] *= factor
		}
		for k, gap := range fft.Coefficients(severity, sequence) {
			total[k] += c.logGenerating(gap)
		}
	}
	exponentiate(total)
	survival := fft.Sequence(sequence, total)[:points]
	above := 1.0
	for j, damped := range survival {
		above -= damped / (damping[j] * float64(size))
		survival[j] = above
	}
	return grid{step: step, survival: survival}, nil
}

// dampingFactors gives exp(−tilt j / (2 points)), each as the product of two exponentials from short tables.
func dampingFactors(points int) []float64 {
	const block = 64
	rate := -tilt / float64(2*points)
	factors := make([]float64, points)
	for j := range factors {
		if j < block || j%block == 0 {
			factors[j] = math.Exp(rate * float64(j))
		} else {
			factors[j] = factors[j-j%block] * factors[j%block]
		}
	}
	return factors
}

// exponentiate replaces each value by its exponential, or by 0 where that is lost beside the first and greatest.
func exponentiate(values []complex128) {
	negligible := real(values[0]) - 50
	for k, z := range values {
		if real(z) < negligible {
			values[k] = 0
			continue
		}
		size := math.Exp(real(z))
		sin, cos := math.Sincos(imag(z))
		values[k] = complex(size*cos, size*sin)
	}
}

// exceeded gives the loss that is passed with a probability, or +Inf if that loss lies beyond the grid.
// The grid stands for a continuous loss, and the probability above j steps for that above j + ½.
func (g grid) exceeded(probability float64) float64 {
	j := sort.Search(len(g.survival), func(j int) bool { return g.survival[j] <= probability })
	switch j {
	case len(g.survival):
		return math.Inf(1)
	case 0:
		return 0
	}
	part := (g.survival[j-1] - probability) / (g.survival[j-1] - g.survival[j])
	return (float64(j) - 0.5 + part) * g.step
}

// tail takes the mean beyond VaR as the exact mean less E min(loss, VaR), so that nothing is lost beyond the grid.
func (g grid) tail(level, mean float64) Tail {
	valueAtRisk := g.exceeded(1 - level)
	if math.IsInf(valueAtRisk, 1) {
		return Tail{VaR: valueAtRisk, ES: valueAtRisk}
	}
	steps, part := math.Modf(valueAtRisk / g.step)
	limitedMean := part * g.survival[int(steps)]
	for _, above := range g.survival[:int(steps)] {
		limitedMean += above
	}
	return Tail{VaR: valueAtRisk, ES: measure.ES(valueAtRisk, max(mean-limitedMean*g.step, 0), level)}
}
