package marketrisk

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/fit"
)

// The coordinates of the search, in which every bound is that of one coordinate.
const (
	atMu = iota
	atOmega
	atPersistence    // Alpha + Beta
	atReaction       // Alpha as a share of Alpha + Beta
	atInverseDegrees // only for t innovations
)

// The places of Alpha, Beta and the degrees of freedom among the derivatives, before the change of coordinates.
const (
	atAlpha   = atPersistence
	atBeta    = atReaction
	atDegrees = atInverseDegrees
)

type garchParameters struct{ mu, omega, alpha, beta, nu float64 }

func parametersAt(point []float64) garchParameters {
	p := garchParameters{
		mu: point[atMu], omega: point[atOmega],
		alpha: point[atPersistence] * point[atReaction], beta: point[atPersistence] * (1 - point[atReaction]),
	}
	if len(point) > atInverseDegrees {
		p.nu = 1 / point[atInverseDegrees]
	}
	return p
}

// logSum adds up logarithms by multiplying their arguments, which spares nearly all calls of math.Log.
type logSum struct{ logs, product float64 }

func (s logSum) add(x float64) logSum {
	s.product *= x
	if s.product > 1e150 || s.product < 1e-150 {
		return logSum{s.total(), 1}
	}
	return s
}

func (s logSum) total() float64 { return s.logs + math.Log(s.product) }

// garchLikelihood is minus the log-likelihood of a series that has mean 0 and variance 1.
type garchLikelihood struct {
	series  []float64
	student bool
}

// maximise searches from the likeliest of a few usual models. A search that ends
// on a bound, or gains little over a constant variance, may have found a local
// maximum. It is then made again from each of the models.
func (l garchLikelihood) maximise(ctx context.Context) (fit.Result, error) {
	var starts [][]float64
	var first []float64
	lowest := math.Inf(1)
	for _, model := range []struct{ persistence, reaction float64 }{{0.995, 0.04}, {0.97, 0.1}, {0.88, 0.15}, {0.4, 0.4}} {
		start := []float64{atOmega: 1 - model.persistence, atPersistence: model.persistence, atReaction: model.reaction}
		if l.student {
			start = append(start, 1.0/7)
		}
		starts = append(starts, start)
		if value := l.value(start); value < lowest {
			first, lowest = start, value
		}
	}
	if first == nil {
		return fit.Result{}, fit.ErrNoStart
	}
	box := []fit.Parameter{
		atMu:          {Low: -10, High: 10},
		atOmega:       {Start: first[atOmega], Low: minOmega, High: 100},
		atPersistence: {Start: first[atPersistence], High: maxPersistence},
		atReaction:    {Start: first[atReaction], High: 1},
	}
	if l.student {
		box = append(box, fit.Parameter{Start: first[atInverseDegrees], Low: 1.0 / maxDegrees, High: 1 / minDegrees})
	}
	best, err := fit.Minimize(ctx, l.value, box, fit.Options{Derivatives: l.derivatives})
	if err == nil && !best.Bounded() && l.isClearGain(best) {
		return best, nil
	}
	return fit.Minimize(ctx, l.value, box, fit.Options{Derivatives: l.derivatives, Starts: starts})
}

// isClearGain reports whether a fit is far likelier than a constant variance with the same innovations.
func (l garchLikelihood) isClearGain(best fit.Result) bool {
	const clearGain = 15
	constant := append([]float64{atMu: best.X[atMu], atOmega: 1, atReaction: 0}, best.X[atInverseDegrees:]...)
	return l.value(constant)-best.Value > clearGain
}

func (l garchLikelihood) value(point []float64) float64 {
	p := parametersAt(point)
	n := float64(len(l.series))
	variance := p.omega + (p.alpha+p.beta)*(1+p.mu*p.mu)
	logVariances := logSum{product: 1}
	logKernels := logSum{product: 1}
	squares := 0.0
	for _, x := range l.series {
		square := (x - p.mu) * (x - p.mu)
		logVariances = logVariances.add(variance)
		if l.student {
			logKernels = logKernels.add(1 + square/((p.nu-2)*variance))
		} else {
			squares += square / variance
		}
		variance = p.omega + p.alpha*square + p.beta*variance
	}
	if !l.student {
		return (n*math.Log(2*math.Pi) + logVariances.total() + squares) / 2
	}
	upper, _ := math.Lgamma((p.nu + 1) / 2)
	lower, _ := math.Lgamma(p.nu / 2)
	return n*(lower-upper+math.Log(math.Pi*(p.nu-2))/2) + logVariances.total()/2 + (p.nu+1)/2*logKernels.total()
}

// slopes is the gradient, and the upper triangle of the Hessian, in Mu, Omega, Alpha, Beta and the degrees of freedom.
type slopes struct {
	gradient [5]float64
	hessian  [5][5]float64
}

// derivatives differentiates the recursion for h along with it (Fiorentini, Calzolari and Panattoni 1996).
// A name such as hMuBeta is the derivative of h in Mu and Beta, and fEH that of a day's term f in e and h.
func (l garchLikelihood) derivatives(point []float64) ([]float64, *mat.SymDense) {
	p := parametersAt(point)
	var s slopes
	var hOmega, hAlpha, hBeta, hMuAlpha, hMuBeta, hOmegaBeta, hAlphaBeta, hBetaBeta float64
	h := 1 + p.mu*p.mu
	hMu := 2 * p.mu
	hMuMu := 2.0
	square, squareMu := h, hMu
	logKernels := logSum{product: 1}
	for _, x := range l.series {
		hMuMu = 2*p.alpha + p.beta*hMuMu
		hMuAlpha = squareMu + p.beta*hMuAlpha
		hMuBeta = hMu + p.beta*hMuBeta
		hOmegaBeta = hOmega + p.beta*hOmegaBeta
		hAlphaBeta = hAlpha + p.beta*hAlphaBeta
		hBetaBeta = 2*hBeta + p.beta*hBetaBeta
		hMu = p.alpha*squareMu + p.beta*hMu
		hOmega = 1 + p.beta*hOmega
		hAlpha = square + p.beta*hAlpha
		hBeta = h + p.beta*hBeta
		h = p.omega + p.alpha*square + p.beta*h

		e := x - p.mu
		square, squareMu = e*e, -2*e
		overH := 1 / h
		var fH, fHH, fE, fEE, fEH float64
		if l.student {
			// f = (ν+1)/2 ln D − ν/2 ln h + a function of ν, where D = (ν−2)h + e².
			k, m := (p.nu+1)/2, p.nu-2
			overD := 1 / (m*h + square)
			fH = k*m*overD - p.nu/2*overH
			fHH = p.nu/2*overH*overH - k*m*m*overD*overD
			fE = 2 * k * e * overD
			fEE = 2 * k * overD * (1 - 2*square*overD)
			fEH = -fE * m * overD
			fNuH := (m/2+k*(1-m*h*overD))*overD - overH/2
			logKernels = logKernels.add(m + square*overH)
			s.gradient[atDegrees] += k * h * overD
			s.hessian[atDegrees][atDegrees] += h * overD * (1 - k*h*overD)
			s.hessian[atMu][atDegrees] += fNuH*hMu - (e-fE*h)*overD
			s.hessian[atOmega][atDegrees] += fNuH * hOmega
			s.hessian[atAlpha][atDegrees] += fNuH * hAlpha
			s.hessian[atBeta][atDegrees] += fNuH * hBeta
		} else {
			// f = (ln h + e²/h) / 2
			fH = (1 - square*overH) * overH / 2
			fHH = (square*overH - 0.5) * overH * overH
			fE = e * overH
			fEE = overH
			fEH = -fE * overH
		}
		fHMu := fHH*hMu - fEH
		s.gradient[atMu] += fH*hMu - fE
		s.gradient[atOmega] += fH * hOmega
		s.gradient[atAlpha] += fH * hAlpha
		s.gradient[atBeta] += fH * hBeta
		s.hessian[atMu][atMu] += (fHMu-fEH)*hMu + fH*hMuMu + fEE
		s.hessian[atMu][atOmega] += fHMu * hOmega
		s.hessian[atMu][atAlpha] += fHMu*hAlpha + fH*hMuAlpha
		s.hessian[atMu][atBeta] += fHMu*hBeta + fH*hMuBeta
		s.hessian[atOmega][atOmega] += fHH * hOmega * hOmega
		s.hessian[atOmega][atAlpha] += fHH * hOmega * hAlpha
		s.hessian[atOmega][atBeta] += fHH*hOmega*hBeta + fH*hOmegaBeta
		s.hessian[atAlpha][atAlpha] += fHH * hAlpha * hAlpha
		s.hessian[atAlpha][atBeta] += fHH*hAlpha*hBeta + fH*hAlphaBeta
		s.hessian[atBeta][atBeta] += fHH*hBeta*hBeta + fH*hBetaBeta
	}
	if l.student {
		n := float64(len(l.series))
		k := (p.nu + 1) / 2
		m := p.nu - 2
		s.gradient[atDegrees] += (logKernels.total() + n*(mathext.Digamma(p.nu/2)-mathext.Digamma(k)-math.Log(m)-p.nu/m)) / 2
		s.hessian[atDegrees][atDegrees] += n * ((mathext.Zeta(2, p.nu/2)-mathext.Zeta(2, k))/4 - 1/m + p.nu/(2*m*m))
	}
	return s.inCoordinates(point)
}

// inCoordinates applies the chain rule, from the parameters to the coordinates of the search.
func (s *slopes) inCoordinates(point []float64) ([]float64, *mat.SymDense) {
	n := len(point)
	nu := parametersAt(point).nu
	jacobian := [5][5]float64{ // by parameter, and then by coordinate
		atMu:      {atMu: 1},
		atOmega:   {atOmega: 1},
		atAlpha:   {atPersistence: point[atReaction], atReaction: point[atPersistence]},
		atBeta:    {atPersistence: 1 - point[atReaction], atReaction: -point[atPersistence]},
		atDegrees: {atInverseDegrees: -nu * nu},
	}
	var curvature [5][5]float64
	curvature[atPersistence][atReaction] = s.gradient[atAlpha] - s.gradient[atBeta]
	curvature[atInverseDegrees][atInverseDegrees] = 2 * nu * nu * nu * s.gradient[atDegrees]
	gradient := make([]float64, n)
	hessian := mat.NewSymDense(n, nil)
	for i := range n {
		for a := range n {
			gradient[i] += s.gradient[a] * jacobian[a][i]
		}
		for j := i; j < n; j++ {
			sum := curvature[i][j]
			for a := range n {
				for b := range n {
					sum += jacobian[a][i] * s.hessian[min(a, b)][max(a, b)] * jacobian[b][j]
				}
			}
			hessian.SetSym(i, j, sum)
		}
	}
	return gradient, hessian
}
