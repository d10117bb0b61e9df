package operational

import (
	"math"
	"slices"

	"creditsheet/calc/internal/gpd"
	"creditsheet/calc/internal/legendre"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Severity is the distribution of the size of one loss. Lognormal, Pareto and Spliced make one.
type Severity struct{ distribution severity }

type severity interface {
	isValid() bool
	// exceeded gives the loss that is passed with a probability.
	exceeded(probability float64) float64
	// moment gives the mean of min(loss, limit)^k, for k from 1 to 3. The limit and the result may be +Inf.
	moment(k int, limit float64) float64
}

// Exceeded gives the loss that is passed with a probability above 0 and below 1.
func (s Severity) Exceeded(probability float64) float64 { return s.distribution.exceeded(probability) }

// Lognormal is the severity whose logarithm is normal, given that the loss exceeds a threshold, which may be 0.
func Lognormal(mu, sigma, threshold float64) Severity {
	d := &lognormal{mu: mu, sigma: sigma, threshold: threshold, start: (math.Log(threshold) - mu) / sigma}
	d.logShare = normal.LogCDF(-d.start)
	for k := 1; k <= 3; k++ {
		shift := float64(k) * sigma
		d.logScales[k] = float64(k)*mu + shift*shift/2 - d.logShare
	}
	d.isOrdinary = d.start < 5 && sigma < 6 && math.Abs(mu) < 100
	d.meanScale = math.Exp(d.logScales[1])
	d.meanStart = normal.CDF(d.start - sigma)
	d.meanBeyond = normal.CDF(sigma - d.start)
	d.perShare = math.Exp(-d.logShare)
	return Severity{d}
}

type lognormal struct {
	mu, sigma, threshold float64
	start                float64    // the threshold as a standard normal value
	logShare             float64    // the logarithm of the probability above the threshold
	logScales            [4]float64 // the logarithm of the whole lognormal's moment k, less logShare

	// Where nothing can underflow, the first moment, of which a grid needs thousands, avoids logarithms.
	isOrdinary                                 bool
	meanScale, meanStart, meanBeyond, perShare float64
}

func (d *lognormal) isValid() bool {
	return valid.Finite(d.mu, d.logShare) && valid.Positive(d.sigma) && valid.NonNegative(d.threshold)
}

func (d *lognormal) exceeded(probability float64) float64 {
	logTail := math.Log(probability) + d.logShare
	z := -normal.Quantile(math.Exp(max(logTail, -700)))
	for range 50 { // Newton's method, where the tail is too small for a float64
		if logTail > -700 {
			break
		}
		z += (normal.LogCDF(-z) - logTail) * normal.Mills(z)
	}
	return max(math.Exp(d.mu+d.sigma*z), d.threshold)
}

// moment uses E[X^k; a < Z < b] = exp(kμ + k²σ²/2) (N(b − kσ) − N(a − kσ)), where Z = (ln X − μ)/σ.
func (d *lognormal) moment(k int, limit float64) float64 {
	power := float64(k)
	if limit <= d.threshold {
		return math.Pow(limit, power)
	}
	shift := power * d.sigma
	if math.IsInf(limit, 1) {
		return math.Exp(d.logScales[k] + normal.LogCDF(shift-d.start))
	}
	logLimit := math.Log(limit)
	end := (logLimit - d.mu) / d.sigma
	if k == 1 && d.isOrdinary {
		var between float64
		if end > shift {
			between = d.meanBeyond - normal.CDF(shift-end)
		} else {
			between = normal.CDF(end-shift) - d.meanStart
		}
		return d.meanScale*between + limit*d.perShare*normal.CDF(-end)
	}
	below := math.Exp(d.logScales[k] + logNormalBetween(d.start-shift, end-shift))
	return below + math.Exp(power*logLimit+normal.LogCDF(-end)-d.logShare)
}

// logNormalBetween is the logarithm of the probability that a standard normal lies between from and to.
func logNormalBetween(from, to float64) float64 {
	if from > 0 {
		from, to = -to, -from
	}
	logUpper := normal.LogCDF(to)
	return logUpper + math.Log(-math.Expm1(min(normal.LogCDF(from)-logUpper, 0)))
}

// Pareto is the severity whose excess over a threshold follows the generalised Pareto distribution
// (GPD), with the survival function (1 + shape × excess / scale)^(−1/shape).
func Pareto(shape, scale, threshold float64) Severity {
	return Severity{pareto{threshold, gpd.Distribution{Shape: shape, Scale: scale}}}
}

type pareto struct {
	threshold float64
	excess    gpd.Distribution
}

func (d pareto) isValid() bool {
	return valid.Finite(d.excess.Shape) && valid.Positive(d.excess.Scale) && valid.NonNegative(d.threshold)
}

func (d pareto) exceeded(probability float64) float64 {
	return d.threshold + d.excess.Exceeded(probability)
}

func (d pareto) moment(k int, limit float64) float64 {
	if limit <= d.threshold {
		return math.Pow(limit, float64(k))
	}
	const beyondReach = 700 // a hazard at which the survival function underflows
	hazard := d.excess.Hazard(limit - d.threshold)
	switch {
	case hazard > beyondReach:
		return d.wholeMoment(k)
	case k > 1:
		return d.momentByQuadrature(k, limit, hazard)
	case d.excess.Shape == 1:
		return d.threshold + d.excess.Scale*hazard
	}
	gap := d.excess.Shape - 1
	return d.threshold + d.excess.Scale*math.Expm1(gap*hazard)/gap
}

// wholeMoment expands (threshold + excess)^k, where E excess^j = j! scale^j / ((1 − shape) ... (1 − j shape)).
func (d pareto) wholeMoment(k int) float64 {
	if float64(k)*d.excess.Shape >= 1 {
		return math.Inf(1)
	}
	sum := 0.0
	coefficient := 1.0 // k choose j, times E excess^j
	for j := 0; j <= k; j++ {
		sum += coefficient * math.Pow(d.threshold, float64(k-j))
		coefficient *= float64(k-j) * d.excess.Scale / (1 - float64(j+1)*d.excess.Shape)
	}
	return sum
}

var hazardNodes, hazardWeights = legendre.Rule(16)

// momentByQuadrature integrates over the hazard, in which the integrand is a sum of exponentials.
func (d pareto) momentByQuadrature(k int, limit, hazard float64) float64 {
	power := float64(k)
	panels := math.Ceil(hazard * (1 + power*math.Abs(d.excess.Shape)) / 4)
	width := hazard / panels
	sum := math.Pow(limit, power) * math.Exp(-hazard)
	for panel := range int(panels) {
		for i, node := range hazardNodes {
			survival := math.Exp(-width * (float64(panel) + node))
			sum += width * hazardWeights[i] * survival * math.Pow(d.exceeded(survival), power)
		}
	}
	return sum
}

// Spliced is the severity that keeps the observed losses up to a threshold as they are, and gives the
// share of them that exceed it a GPD.
func Spliced(losses []float64, shape, scale, tailThreshold float64) Severity {
	d := &spliced{count: len(losses), tail: pareto{tailThreshold, gpd.Distribution{Shape: shape, Scale: scale}}, sums: []float64{0}}
	for _, loss := range slices.Sorted(slices.Values(losses)) {
		if !(loss > tailThreshold) {
			d.sums = append(d.sums, d.sums[len(d.body)]+loss)
			d.body = append(d.body, loss)
		}
	}
	return Severity{d}
}

type spliced struct {
	count int       // of all losses
	body  []float64 // the losses up to the tail's threshold, in ascending order
	sums  []float64 // of the first i losses of the body
	tail  pareto
}

func (d *spliced) isValid() bool {
	return len(d.body) < d.count && valid.NonNegative(d.body...) && d.tail.isValid()
}

func (d *spliced) tailShare() float64 { return float64(d.count-len(d.body)) / float64(d.count) }

func (d *spliced) exceeded(probability float64) float64 {
	if probability < d.tailShare() || len(d.body) == 0 {
		return d.tail.exceeded(probability / d.tailShare())
	}
	index := d.count - 1 - int(probability*float64(d.count))
	return d.body[min(max(index, 0), len(d.body)-1)]
}

func (d *spliced) moment(k int, limit float64) float64 {
	sum := 0.0
	switch {
	case k > 1:
		for _, loss := range d.body {
			sum += math.Pow(min(loss, limit), float64(k))
		}
	case limit >= d.tail.threshold:
		sum = d.sums[len(d.body)]
	default:
		below, _ := slices.BinarySearch(d.body, limit)
		sum = d.sums[below] + limit*float64(len(d.body)-below)
	}
	return sum/float64(d.count) + d.tailShare()*d.tail.moment(k, limit)
}
