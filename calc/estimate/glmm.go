package estimate

import (
	"context"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/normal"
)

// GLMMOptions adjusts GLMM.
type GLMMOptions struct {
	SigmaByGrade bool // each grade has a sensitivity of its own to the common factor
	Link         Link
}

// Mixed is a fitted mixed model: in a year with the standard normal factor
// Z, a grade's obligors default independently with probability h(Mu + Sigma Z), where h is the Link.
type Mixed struct {
	Grades  []MixedGrade
	Factors []float64 // the most likely Z of each year
}

// MixedGrade is one grade of a Mixed. A grade in which none or all defaulted has a
// PD of 0 or 1, an infinite Mu, and no say in the rest.
type MixedGrade struct {
	Model
	Mu, Sigma Figure
	link      Link
}

// ConditionalPD is the default probability in a year with the factor z.
func (g MixedGrade) ConditionalPD(z float64) float64 { return g.link.pd(g.Mu.Value + g.Sigma.Value*z) }

// Vasicek maximises the likelihood of one grade's counts under the one-factor
// Gaussian model.
func Vasicek(ctx context.Context, years []Count) (Model, error) {
	m, err := GLMM(ctx, [][]Count{years}, GLMMOptions{})
	if err != nil {
		return Model{}, err
	}
	return m.Grades[0].Model, nil
}

// GLMM fits all grades together by maximum likelihood (11.5.3). counts is by grade
// and then by year, with a zero Count where a grade lacks a year.
func GLMM(ctx context.Context, counts [][]Count, o GLMMOptions) (Mixed, error) {
	l, parameters, index, err := newLikelihood(counts, o.Link)
	if err != nil {
		return Mixed{}, err
	}
	if o.SigmaByGrade {
		l.sigmas = len(l.counts)
	}
	r, err := l.maximise(ctx, parameters)
	if err != nil {
		return Mixed{}, err
	}
	var m Mixed
	for t := range counts[0] {
		mode, _ := l.mode(r.X, t)
		m.Factors = append(m.Factors, mode)
	}
	for g, years := range counts {
		total, _ := pooled(years)
		m.Grades = append(m.Grades, l.grade(r, index[g], total))
	}
	return m, nil
}

// newLikelihood keeps the grades that can be fitted, with a Mu for each. index gives each grade's place among them, or -1.
func newLikelihood(counts [][]Count, link Link) (l likelihood, mus []fit.Parameter, index []int, err error) {
	if link > Logit {
		return l, nil, nil, errors.New("there is no such link")
	}
	l = likelihood{sigmas: 1, link: link}
	lack := ErrNoDefaults
	for _, years := range counts {
		total, err := pooled(years)
		switch {
		case errors.Is(err, errImpossible):
			return l, nil, nil, err
		case len(years) != len(counts[0]):
			return l, nil, nil, errors.New("all grades need the same number of years")
		case total.Defaults == 0 || total.Defaults == total.Obligors:
			index = append(index, -1)
			continue
		}
		index = append(index, len(l.counts))
		l.counts = append(l.counts, years)
		mus = append(mus, fit.Parameter{Start: link.score(total.Rate()), Low: -80, High: 80})
		if lack != nil {
			lack = err
		}
	}
	return l, mus, index, lack
}

// maximise takes the parameters but for the Sigmas. The likelihood is the same for the opposite of
// all Sigmas, which makes 0 a stationary point that a search would stick on as a
// bound. So the search crosses it, and independence is tried apart.
func (l likelihood) maximise(ctx context.Context, mus []fit.Parameter) (fit.Result, error) {
	most := math.Sqrt(maxCorrelation / (1 - maxCorrelation))
	search := func(sigma fit.Parameter) (fit.Result, error) {
		return fit.Minimize(ctx, l.minusLog, slices.Concat(mus, slices.Repeat([]fit.Parameter{sigma}, l.sigmas)), fit.Options{Derivatives: l.derivatives})
	}
	r, err := search(fit.Parameter{Start: 0.3, Low: -most, High: most})
	if err != nil {
		return r, err
	}
	if independent, err := search(fit.Parameter{}); err != nil || independent.Value < r.Value+1e-9+1e-13*r.Value {
		return independent, err
	}
	sum := 0.0
	for _, sigma := range r.X[len(mus):] {
		sum += sigma
	}
	for i := len(mus); i < len(r.X); i++ {
		if math.Abs(r.X[i]) < 1e-7 { // one grade alone is independent
			r.X[i] = 0
		}
	}
	for i := len(mus); i < len(r.X) && sum < 0; i++ {
		r.X[i] = -r.X[i]
		for j := 0; j < len(mus) && r.Covariance != nil; j++ {
			r.Covariance.SetSym(i, j, -r.Covariance.At(i, j))
		}
	}
	return r, nil
}

// grade describes the kth fitted grade or, if k is -1, one that was left out.
func (l likelihood) grade(r fit.Result, k int, total Count) MixedGrade {
	none := Figure{math.NaN(), math.NaN()}
	if k < 0 {
		pd := min(float64(total.Defaults), 1)
		return MixedGrade{
			Model: Model{
				PD:                 Figure{pd, math.NaN()},
				AssetCorrelation:   none,
				DefaultCorrelation: none,
				LogLikelihood:      -r.Value,
				OnBound:            true,
			},
			Mu:    Figure{normal.Quantile(pd), math.NaN()},
			Sigma: Figure{0, math.NaN()},
			link:  l.link,
		}
	}
	s := l.sigmaOf(k)
	figure := func(f func(mu, sigma float64) float64) Figure {
		return figureOf(r, func(x []float64) float64 { return f(x[k], x[s]) })
	}
	m := l.link.model(figure)
	m.LogLikelihood = -r.Value
	m.OnBound = r.X[s] == 0 || r.OnBound[s]
	g := MixedGrade{
		Model: m.withoutErrorsOnBound(),
		Mu:    figure(func(mu, _ float64) float64 { return mu }),
		Sigma: figure(func(_, sigma float64) float64 { return sigma }),
		link:  l.link,
	}
	if m.OnBound {
		g.Sigma.StdError = math.NaN()
	}
	return g
}
