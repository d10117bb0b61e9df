package portfolio

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
)

// scoreReach bounds the normal scores that the tables tell apart.
const scoreReach = 8

// curve is a smooth function of a normal score, as cubics through a table. It is flat beyond scoreReach.
type curve struct {
	steps  float64 // nodes in a unit of score
	values []float64
}

func newCurve(steps float64) curve {
	return curve{steps: steps, values: make([]float64, 2*scoreReach*int(steps)+4)}
}

// score gives the score of a node.
func (c curve) score(node int) float64 { return float64(node-1)/c.steps - scoreReach }

// nearest gives the node that is nearest to a score.
func (c curve) nearest(score float64) int {
	return int((min(max(score, -scoreReach), scoreReach)+scoreReach)*c.steps + 1.5)
}

// around gives the cubic at a score, and the values at the nodes to each side of the score.
func (c curve) around(score float64) (cubic, before, after float64) {
	x := (min(max(score, -scoreReach), scoreReach) + scoreReach) * c.steps
	q := c.values[int(x):][:4]
	t := x - float64(int(x))
	return q[1] + t*(q[2]-q[1]+(t-1)*((2-t)*(q[0]-2*q[1]+q[2])+(1+t)*(q[1]-2*q[2]+q[3]))/6), q[1], q[2]
}

func (c curve) at(score float64) float64 {
	cubic, _, _ := c.around(score)
	return cubic
}

// rising is at for a rising function. It holds the cubic between its nodes.
func (c curve) rising(score float64) float64 {
	cubic, before, after := c.around(score)
	return min(max(cubic, before), after)
}

// betaTable is a beta distribution as a function of a normal score. Its quantiles are right to
// within 1e-4 while the standard deviation is below 95% of the most that the mean allows.
type betaTable struct {
	quantile curve
	// The mean and the variance given the systematic part of the score.
	mean, variance curve
}

// newBetaTable takes the sum of the two parameters as size. off is the score's loading on its idiosyncratic shock.
func newBetaTable(mean, size, off float64) *betaTable {
	a := mean * size
	b := (1 - mean) * size
	// The nearer the distribution is to all or nothing, the more nodes it needs.
	steps := math.Ceil(min(6+2/min(a, b, 1)+8/size, 256))
	t := &betaTable{quantile: newCurve(steps)}
	t.invert(a, b)
	t.integrate(off)
	return t
}

// invert fills in the quantiles from the median outwards. The upper half is the lower half of the mirrored distribution.
func (t *betaTable) invert(a, b float64) {
	q := t.quantile
	median := 1 + scoreReach*int(q.steps)
	for _, side := range []struct {
		logitBeta
		direction int
	}{{newLogitBeta(a, b), -1}, {newLogitBeta(b, a), 1}} {
		var last [3]float64 // the latest logits, from which the next is foreseen
		guess := math.Log(side.a / side.b)
		for node, done := median, 0; node >= 0 && node < len(q.values); node += side.direction {
			logit := side.quantile(normal.LogCDF(-math.Abs(q.score(node))), guess)
			q.values[node] = logistic(-float64(side.direction) * logit)
			last = [3]float64{logit, last[0], last[1]}
			guess = logit
			done++
			if done >= len(last) {
				guess = 3*(last[0]-last[1]) + last[2]
			}
		}
	}
}

// integrate fills in the conditional moments, by the trapezoid rule over the idiosyncratic shock.
func (t *betaTable) integrate(off float64) {
	steps := math.Ceil(min(4/off, t.quantile.steps))
	t.mean = newCurve(steps)
	t.variance = newCurve(steps)
	var shocks, weights []float64
	step := min(4/(t.quantile.steps*off), 0.5)
	for k := -math.Ceil(6 / step); k*step < 6+step; k++ {
		shocks = append(shocks, off*k*step)
		weights = append(weights, step*normal.PDF(k*step))
	}
	for node := range t.mean.values {
		systematic := t.mean.score(node)
		centre := t.quantile.rising(systematic)
		var gap, square float64
		for k, shock := range shocks {
			x := t.quantile.rising(systematic+shock) - centre
			gap += weights[k] * x
			square += weights[k] * x * x
		}
		t.mean.values[node] = centre + gap
		t.variance.values[node] = square - gap*gap
	}
}

// logitBeta is the distribution of the logit of a beta variable. The log of its
// distribution function is concave, which suits Newton's method.
type logitBeta struct{ a, b, logBeta float64 }

func newLogitBeta(a, b float64) logitBeta { return logitBeta{a, b, mathext.Lbeta(a, b)} }

func (d logitBeta) logDensity(logit float64) float64 {
	return d.a*logit - (d.a+d.b)*(max(logit, 0)+math.Log1p(math.Exp(-math.Abs(logit)))) - d.logBeta
}

func (d logitBeta) logCDF(logit float64) float64 {
	const far = 36 // beyond which a tail is exponential to the last digit
	switch {
	case logit < -far:
		return d.a*logit - math.Log(d.a) - d.logBeta
	case logit > far:
		return math.Log1p(-math.Exp(-d.b*logit - math.Log(d.b) - d.logBeta))
	case logit > 12:
		return math.Log1p(-mathext.RegIncBeta(d.b, d.a, logistic(-logit)))
	}
	return math.Log(mathext.RegIncBeta(d.a, d.b, logistic(logit)))
}

// quantile solves for a log probability by Newton's method, and bisects where a step would leave the bracket.
func (d logitBeta) quantile(logProbability, guess float64) float64 {
	lo := math.Inf(-1)
	hi := math.Inf(1)
	logit := guess
	for range 200 {
		logCDF := d.logCDF(logit)
		if logCDF > logProbability {
			hi = logit
		} else {
			lo = logit
		}
		step := (logProbability - logCDF) * math.Exp(logCDF-d.logDensity(logit))
		if math.Abs(step) < 1e-6 {
			return logit + step
		}
		stride := 1 + math.Abs(logit)
		switch next := logit + step; {
		case next > lo && next < hi && math.Abs(step) < 100*stride:
			logit = next
		case math.IsInf(lo, -1):
			logit -= stride
		case math.IsInf(hi, 1):
			logit += stride
		default:
			logit = (lo + hi) / 2
		}
	}
	return logit
}

// blendPart is a table with its weight in a blend of quantile functions.
type blendPart struct {
	*betaTable
	weight float64
}

// betaTables makes each table once.
type betaTables map[betaKey]*betaTable

type betaKey struct{ mean, size, off float64 }

func (known betaTables) get(k betaKey) *betaTable {
	if known[k] == nil {
		known[k] = newBetaTable(k.mean, k.size, k.off)
	}
	return known[k]
}

// blend gives a distribution as a blend of its four neighbours on a grid over the logit of
// the mean and the log of the size. The blend keeps the mean, and the standard deviation to within 0.5%.
func (known betaTables) blend(k betaKey) []blendPart {
	const step = 0.1
	row := math.Floor(math.Log(k.mean/(1-k.mean)) / step)
	column := math.Floor(math.Log(k.size) / step)
	means := [2]float64{logistic(row * step), logistic((row + 1) * step)}
	sizes := [2]float64{math.Exp(column * step), math.Exp((column + 1) * step)}
	if !(means[0] < means[1] && means[1] < 1) {
		return []blendPart{{known.get(k), 1}}
	}
	spread := func(size float64) float64 { return 1 / math.Sqrt(1+size) }
	up := min(max((k.mean-means[0])/(means[1]-means[0]), 0), 1)
	right := min(max((spread(k.size)-spread(sizes[0]))/(spread(sizes[1])-spread(sizes[0])), 0), 1)
	parts := make([]blendPart, 0, 4)
	for i, byMean := range [2]float64{1 - up, up} {
		for j, bySize := range [2]float64{1 - right, right} {
			parts = append(parts, blendPart{known.get(betaKey{means[i], sizes[j], k.off}), byMean * bySize})
		}
	}
	return parts
}
