package portfolio

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
)

// FitsBeta reports whether a beta law on [0, 1] has this mean and standard
// deviation. A standard deviation of 0 fits any mean.
func FitsBeta(mean, sd float64) bool { return sd == 0 || sd > 0 && sd*sd < mean*(1-mean)*(1-1e-9) }

// share is the law of a random LGD or drawdown, as a rising function of a normal score.
type share struct {
	mean, sd  float64
	a, b      gammaLaw  // the two parameters of a beta law
	isNormal  bool      // cut off at 0 and 1
	on, off   float64   // the score's loadings on the factor and on its own noise
	steps     float64   // in a unit of score: more, the nearer the law is to all or nothing
	quantiles []float64 // by score, if they are tabulated
}

// A beta law that follows the factor has a table of its quantiles over the scores
// from -scoreReach to scoreReach. Cubics through it are right to within 1e-4
// while the standard deviation is below 95% of the most that the mean allows.
const (
	scoreReach = 7
	mostTables = 20_000 // any further laws are inverted at each draw
)

func newShare(mean, sd, correlation float64, isNormal, tabulate bool) *share {
	size := mean*(1-mean)/(sd*sd) - 1
	// A beta law as narrow as this is normal for all purposes, and slow to invert.
	s := &share{mean: mean, sd: sd, isNormal: isNormal || size*min(mean, 1-mean) > 1e6, on: math.Sqrt(correlation), off: math.Sqrt(1 - correlation)}
	if s.isNormal {
		return s
	}
	s.a, s.b = newGammaLaw(mean*size), newGammaLaw((1-mean)*size)
	if s.steps = math.Ceil(min(6+2/min(s.a.shape, s.b.shape, 1)+8/size, 256)); tabulate && correlation > 0 {
		table := make([]float64, 2*scoreReach*int(s.steps)+4)
		for k := range table {
			table[k] = s.at(float64(k-1)/s.steps - scoreReach)
		}
		s.quantiles = table
	}
	return s
}

// at gives the share at a score.
func (s *share) at(score float64) float64 {
	switch {
	case s.isNormal:
		return min(max(s.mean+s.sd*score, 0), 1)
	case s.quantiles != nil && math.Abs(score) < scoreReach:
		x := (score + scoreReach) * s.steps
		q, t := s.quantiles[int(x):][:4], x-float64(int(x))
		// Written out for speed, and held between its nodes so that the share rises with the score.
		cubic := q[1] + t*(q[2]-q[1]+(t-1)*((2-t)*(q[0]-2*q[1]+q[2])+(1+t)*(q[1]-2*q[2]+q[3]))/6)
		return min(max(cubic, q[1]), q[2])
	case score > 0:
		return 1 - mathext.InvRegIncBeta(s.b.shape, s.a.shape, normal.CDF(-score))
	}
	return mathext.InvRegIncBeta(s.a.shape, s.b.shape, normal.CDF(score))
}

func (s *share) draw(rng *rand.Rand, factor float64) float64 {
	if s.on > 0 || s.isNormal {
		return s.at(s.on*factor + s.off*rng.NormFloat64())
	}
	x, logX := s.a.draw(rng)
	y, logY := s.b.draw(rng)
	if logX != logY {
		y *= math.Exp(logY - logX)
	}
	return x / (x + y)
}

// given is the mean and the variance of the share, given the factor.
func (s *share) given(factor float64) (mean, variance float64) {
	switch {
	case s.isNormal:
		return cutNormalMoments(s.mean+s.sd*s.on*factor, s.sd*s.off)
	case s.on == 0:
		return s.mean, s.sd * s.sd
	}
	step, square := min(4/s.steps, 0.5), 0.0
	for own := -6.0; own <= 6; own += step {
		x, w := s.at(s.on*factor+s.off*own), step*normal.PDF(own)
		mean, square = mean+w*x, square+w*x*x
	}
	return mean, max(square-mean*mean, 0)
}

// cutNormalMoments gives those of a normal variable that is cut off at 0 and 1.
func cutNormalMoments(mu, sigma float64) (mean, variance float64) {
	if sigma == 0 {
		return min(max(mu, 0), 1), 0
	}
	lo, hi := -mu/sigma, (1-mu)/sigma
	inside, above := normal.CDF(hi)-normal.CDF(lo), normal.CDF(-hi)
	mean = above + mu*inside + sigma*(normal.PDF(lo)-normal.PDF(hi))
	square := above + (mu*mu+sigma*sigma)*inside + sigma*(mu*normal.PDF(lo)-(1+mu)*normal.PDF(hi))
	return mean, max(square-mean*mean, 0)
}

// severity is what is random in a facility's loss at default. A law that is nil is fixed.
type severity struct{ lgd, drawdown *share }

// severities gives each facility's laws, or nil if all are fixed.
func (b Book) severities() []severity {
	type key struct {
		mean, sd, correlation float64
		isNormal              bool
	}
	known := make(map[key]*share)
	law := func(k key) *share {
		if k.sd > 0 && known[k] == nil {
			known[k] = newShare(k.mean, k.sd, k.correlation, k.isNormal, len(known) < mostTables)
		}
		return known[k]
	}
	var all []severity
	for i := range b.Facilities {
		f := &b.Facilities[i]
		if f.LGDSD == 0 && f.CCFSD*f.Undrawn == 0 {
			continue
		}
		if all == nil {
			all = make([]severity, len(b.Facilities))
		}
		if all[i].lgd = law(key{f.LGD, f.LGDSD, b.Severity.LGDCorrelation, b.Severity.NormalLGD}); f.Undrawn > 0 {
			all[i].drawdown = law(key{f.CCF, f.CCFSD, b.Severity.DrawdownCorrelation, false})
		}
	}
	return all
}

// followsFactor reports whether the loss at default depends on the factor.
func (s severity) followsFactor() bool {
	return s.lgd != nil && s.lgd.on > 0 || s.drawdown != nil && s.drawdown.on > 0
}

// given is the mean and the variance of a facility's loss at default, given the factor.
func (s severity) given(f *Facility, factor float64, moments func(*share, float64) (mean, variance float64)) (mean, variance float64) {
	lgd, ead := f.LGD, f.EAD
	var lgdVariance, eadVariance float64
	if s.lgd != nil {
		lgd, lgdVariance = moments(s.lgd, factor+f.Downturn)
	}
	if s.drawdown != nil {
		drawn, v := moments(s.drawdown, factor+f.Downturn)
		ead, eadVariance = ead+f.Undrawn*(drawn-f.CCF), v*f.Undrawn*f.Undrawn
	}
	return lgd * ead, lgdVariance*(ead*ead+eadVariance) + lgd*lgd*eadVariance
}

// drawLoss gives the loss of a facility that has defaulted.
func (m *model) drawLoss(b *batch, lane uint8, facility int) float64 {
	f := &m.Facilities[facility]
	lgd, ead := f.LGD, f.EAD
	if m.severity != nil {
		s, factor := m.severity[facility], b.weigh(m.weights[f.Obligor], lane)+f.Downturn
		if s.lgd != nil {
			lgd = s.lgd.draw(b.numbers(lane, forLGD, facility), factor)
		}
		if s.drawdown != nil {
			ead += f.Undrawn * (s.drawdown.draw(b.numbers(lane, forDrawdown, facility), factor) - f.CCF)
		}
	}
	return lgd * ead
}
