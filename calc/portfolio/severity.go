package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"

	"creditsheet/calc/internal/normal"
)

// FitsBeta reports whether a beta distribution on [0, 1] has this mean and standard
// deviation. A standard deviation of 0 fits any mean.
func FitsBeta(mean, sd float64) bool { return sd == 0 || sd > 0 && sd*sd < mean*(1-mean)*(1-1e-9) }

// share is the distribution of a random LGD or drawdown, as a rising function of a normal score.
type share struct {
	mean, sd float64
	a, b     gammaDistribution // the two parameters of a beta distribution
	isNormal bool              // cut off at 0 and 1
	on, off  float64           // the score's loadings on the factor and on its idiosyncratic shock
	tables   []blendPart       // of a beta distribution that follows the factor
}

// maxOwnTables is the most distributions that get a table each. If there are more, they blend the tables of a grid.
const maxOwnTables = 32

func newShare(mean, sd, correlation float64, isNormal bool) *share {
	s := &share{mean: mean, sd: sd, on: math.Sqrt(correlation), off: math.Sqrt(1 - correlation)}
	// A beta distribution as narrow as this is normal for all purposes, and slow to invert.
	s.isNormal = isNormal || s.size()*min(mean, 1-mean) > 1e6
	if !s.isNormal {
		s.a = newGammaDistribution(mean * s.size())
		s.b = newGammaDistribution((1 - mean) * s.size())
	}
	return s
}

// size is the sum of the two parameters of the beta distribution.
func (s *share) size() float64 { return s.mean*(1-s.mean)/(s.sd*s.sd) - 1 }

// tabulate gives tables to the beta distributions that follow the factor.
func tabulate(shares []*share) {
	shares = slices.DeleteFunc(shares, func(s *share) bool { return s.isNormal || s.on == 0 })
	known := make(betaTables)
	for _, s := range shares {
		key := betaKey{s.mean, s.size(), s.off}
		if len(shares) > maxOwnTables {
			s.tables = known.blend(key)
		} else {
			s.tables = []blendPart{{known.get(key), 1}}
		}
	}
}

// at gives the share at a score. The share must be normal, or follow the factor.
func (s *share) at(score float64) float64 {
	if s.isNormal {
		return min(max(s.mean+s.sd*score, 0), 1)
	}
	quantile := 0.0
	for _, t := range s.tables {
		quantile += t.weight * t.quantile.rising(score)
	}
	return quantile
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
	if s.isNormal {
		return cutNormalMoments(s.mean+s.sd*s.on*factor, s.sd*s.off)
	}
	if s.on == 0 {
		return s.mean, s.sd * s.sd
	}
	for _, t := range s.tables {
		mean += t.weight * t.mean.rising(s.on*factor)
		variance += t.weight * t.variance.at(s.on*factor)
	}
	return mean, max(variance, 0)
}

// meanGiven is the mean of given, in half the time.
func (s *share) meanGiven(factor float64) (mean float64) {
	if s.tables == nil {
		mean, _ = s.given(factor)
	}
	for _, t := range s.tables {
		mean += t.weight * t.mean.rising(s.on*factor)
	}
	return mean
}

// unconditionalMean differs from the field mean where a normal distribution is cut off.
func (s *share) unconditionalMean() float64 {
	if !s.isNormal {
		return s.mean
	}
	mean, _ := cutNormalMoments(s.mean, s.sd)
	return mean
}

// steps gives the nodes in a unit of the factor that a table of the conditional moments needs.
func (s *share) steps() float64 {
	switch {
	case s == nil || s.on == 0:
		return 0
	case s.isNormal:
		return min(4*s.on/s.off, 32)
	}
	return s.on * s.tables[0].mean.steps
}

// cutNormalMoments gives those of a normal variable that is cut off at 0 and 1.
func cutNormalMoments(mu, sigma float64) (mean, variance float64) {
	if sigma == 0 {
		return min(max(mu, 0), 1), 0
	}
	lo, hi := -mu/sigma, (1-mu)/sigma
	inside := normal.CDF(hi) - normal.CDF(lo)
	above := normal.CDF(-hi)
	mean = above + mu*inside + sigma*(normal.PDF(lo)-normal.PDF(hi))
	square := above + (mu*mu+sigma*sigma)*inside + sigma*(mu*normal.PDF(lo)-(1+mu)*normal.PDF(hi))
	return mean, max(square-mean*mean, 0)
}

// severity is what is random in a facility's loss at default. A distribution that is nil is fixed.
type severity struct {
	lgd, drawdown *share
	stream        int // the facility whose random numbers it takes
}

// severities gives each facility's distributions, or nil if all are fixed.
func (b Book) severities() []severity {
	type key struct {
		mean, sd, correlation float64
		isNormal              bool
	}
	known := make(map[key]*share)
	var shares []*share
	distribution := func(k key) *share {
		if k.sd > 0 && known[k] == nil {
			known[k] = newShare(k.mean, k.sd, k.correlation, k.isNormal)
			shares = append(shares, known[k])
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
		all[i].stream = i
		if f.Continues && i > 0 && all[i-1] != (severity{}) {
			all[i].stream = all[i-1].stream
		}
		all[i].lgd = distribution(key{mean: f.LGD, sd: f.LGDSD, correlation: b.Severity.LGDCorrelation, isNormal: b.Severity.NormalLGD})
		if f.Undrawn > 0 {
			all[i].drawdown = distribution(key{mean: f.CCF, sd: f.CCFSD, correlation: b.Severity.DrawdownCorrelation, isNormal: false})
		}
	}
	tabulate(shares)
	return all
}

// followsFactor reports whether the loss at default depends on the factor.
func (s severity) followsFactor() bool {
	return s.lgd != nil && s.lgd.on > 0 || s.drawdown != nil && s.drawdown.on > 0
}

// steps is that of the share that needs more.
func (s severity) steps() float64 { return max(s.lgd.steps(), s.drawdown.steps()) }

func (m *model) severityOf(facility int) severity {
	if m.severity == nil {
		return severity{}
	}
	return m.severity[facility]
}

// lossGiven is the mean and the variance of a facility's loss at default, given the factor.
func (m *model) lossGiven(facility int, factor float64) (mean, variance float64) {
	f := &m.Facilities[facility]
	s := m.severityOf(facility)
	lgd := f.LGD
	ead := f.EAD
	var lgdVariance, eadVariance float64
	if s.lgd != nil {
		lgd, lgdVariance = s.lgd.given(factor + f.Downturn)
	}
	if s.drawdown != nil {
		drawn, v := s.drawdown.given(factor + f.Downturn)
		ead += f.Undrawn * (drawn - f.CCF)
		eadVariance = v * f.Undrawn * f.Undrawn
	}
	return lgd * ead, lgdVariance*(ead*ead+eadVariance) + lgd*lgd*eadVariance
}

// meanLossGiven is the mean of lossGiven, in half the time.
func (m *model) meanLossGiven(facility int, factor float64) float64 {
	f := &m.Facilities[facility]
	s := m.severityOf(facility)
	lgd := f.LGD
	ead := f.EAD
	if s.lgd != nil {
		lgd = s.lgd.meanGiven(factor + f.Downturn)
	}
	if s.drawdown != nil {
		ead += f.Undrawn * (s.drawdown.meanGiven(factor+f.Downturn) - f.CCF)
	}
	return lgd * ead
}

// meanLoss is a facility's mean loss at default, leaving out any link to the factor.
func (m *model) meanLoss(facility int) float64 {
	f := &m.Facilities[facility]
	if lgd := m.severityOf(facility).lgd; lgd != nil {
		return lgd.unconditionalMean() * f.EAD
	}
	return f.LGD * f.EAD
}

// greatestLoss is the most that a facility can lose at default.
func (m *model) greatestLoss(facility int) float64 {
	f := &m.Facilities[facility]
	s := m.severityOf(facility)
	lgd := f.LGD
	ead := f.EAD
	if s.lgd != nil {
		lgd = 1
	}
	if s.drawdown != nil {
		ead += f.Undrawn * (1 - f.CCF)
	}
	return lgd * ead
}

// drawLoss gives the loss of a facility that has defaulted.
func (m *model) drawLoss(b *batch, lane uint8, facility int) float64 {
	f := &m.Facilities[facility]
	lgd := f.LGD
	ead := f.EAD
	if m.severity != nil {
		s := m.severity[facility]
		factor := b.weigh(m.economicWeights(f.Obligor), lane) + f.Downturn
		if s.lgd != nil {
			lgd = s.lgd.draw(b.numbers(lane, forLGD, s.stream), factor)
		}
		if s.drawdown != nil {
			ead += f.Undrawn * (s.drawdown.draw(b.numbers(lane, forDrawdown, s.stream), factor) - f.CCF)
		}
	}
	return lgd * ead
}
