// Package lossdist builds the distribution of a sum of independent default losses on a
// grid of loss units, one name after another (Andersen, Sidenius and Basu 2003).
// Averaged over the nodes of a copula, that is the exact distribution of a pool's loss.
package lossdist

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/steady"
	"creditsheet/calc/internal/vector"
)

// Group is names that have the same loss and the same PD.
type Group struct {
	Count int
	// Loss is that of one name, in units. A sum of such losses that falls between
	// two grid points is shared between them, so that the mean stays exact.
	Loss float64
}

// InUnits gives a loss in units, without the rounding by which it may miss a whole number.
func InUnits(loss, unit float64) (units float64, whole bool) {
	units = loss / unit
	if nearest := math.Round(units); math.Abs(units-nearest) <= 1e-9*units {
		return nearest, true
	}
	return units, false
}

// Options tunes a Recursion.
type Options struct {
	// Cap, if positive, makes the distribution that of min(loss, Cap), which is less work.
	Cap int
	// Negligible is the probability below which the ends of the distribution are dropped; 1e-18 if 0.
	Negligible float64
}

// Recursion holds the scratch space for one goroutine.
type Recursion struct {
	groups []Group
	Options

	// The distribution so far: the probability of first+i units is scale times distribution[i].
	// distribution is a part of one buffer, and the next step writes to the other.
	distribution, held, spare []float64
	first                     int
	scale                     float64
	capped                    bool // some of the distribution has reached the cap

	defaults counter
}

// New prepares the recursion. It is fastest with the groups in ascending order of loss.
func New(groups []Group, o Options) *Recursion {
	if o.Cap <= 0 {
		o.Cap = math.MaxInt
	}
	if o.Negligible <= 0 {
		o.Negligible = 1e-18
	}
	return &Recursion{groups: groups, Options: o}
}

// Given is the distribution of the loss when names default independently, with a PD for
// each group. It is valid until the next call.
func (r *Recursion) Given(pd []float64) Distribution {
	r.adopt(r.room(1))
	r.distribution[0] = 1
	r.first = 0
	r.scale = 1
	r.capped = false
	var to int
	for from := 0; from < len(r.groups); from = to {
		g := r.groups[from]
		for to = from + 1; to < len(r.groups) && r.groups[to].Loss == g.Loss; {
			to++
		}
		switch whole := int(g.Loss); {
		case g.Loss == 0:
			continue
		case to == from+1 && g.Count == 1 && float64(whole) == g.Loss && whole <= len(r.distribution):
			r.addName(whole, pd[from])
		default:
			r.addAlike(r.groups[from:to], pd[from:to])
		}
		r.trim()
		if len(r.distribution) == 0 {
			return Distribution{First: r.Cap, P: append(r.distribution, 1)}
		}
	}
	floats.Scale(r.scale, r.distribution)
	if r.capped {
		beyond := max(1-steady.Sum(r.distribution), 0)
		gap := r.Cap - r.first - len(r.distribution)
		r.distribution = append(append(r.distribution, make([]float64, gap)...), beyond)
	}
	return Distribution{First: r.first, P: r.distribution}
}

// room gives n values of the spare buffer, not cleared.
func (r *Recursion) room(n int) []float64 {
	if len(r.spare) < n {
		r.spare = make([]float64, 2*n)
	}
	return r.spare[:n]
}

// adopt makes what room gave the distribution.
func (r *Recursion) adopt(distribution []float64) {
	r.distribution, r.held, r.spare = distribution, r.spare, r.held
}

// addName is f(x) <- (1-q) f(x) + q f(x-loss). The larger of the two factors goes
// into the scale, which leaves one multiplication for each point.
func (r *Recursion) addName(loss int, q float64) {
	f := r.distribution
	n := len(r.distribution)
	next := r.room(n + loss)
	if q <= 0.5 {
		odds := q / (1 - q)
		copy(next, f[:loss])
		vector.AddScaledTo(next[loss:n], f[loss:], odds, f[:n-loss])
		floats.ScaleTo(next[n:], odds, f[n-loss:])
		r.scale *= 1 - q
	} else {
		odds := (1 - q) / q
		floats.ScaleTo(next[:loss], odds, f[:loss])
		vector.AddScaledTo(next[loss:n], f[:n-loss], odds, f[loss:])
		copy(next[n:], f[n-loss:])
		r.scale *= q
	}
	r.adopt(next)
	if r.scale < 1e-200 {
		floats.Scale(r.scale, r.distribution)
		r.scale = 1
	}
}

// addAlike adds groups that have the same loss. It finds the distribution of their number
// of defaults first, which is much shorter than that of their loss.
func (r *Recursion) addAlike(groups []Group, pd []float64) {
	each := groups[0].Loss
	counts, cut := r.defaults.distribution(groups, pd, int(min(float64(r.Cap-r.first)/each+1, math.MaxInt32)), r.Negligible)
	r.capped = r.capped || cut
	if len(counts.P) == 0 {
		r.distribution = r.distribution[:0]
		return
	}
	f := r.distribution
	shift := int(float64(counts.First) * each)
	reach := int(float64(counts.First+len(counts.P)-1)*each) + 1 - shift
	r.first += shift
	r.capped = r.capped || r.first+len(f)+reach > r.Cap
	next := r.room(max(min(len(f)+reach, r.Cap-r.first), 0))
	clear(next)
	add := func(at int, p float64) {
		switch n := min(len(f), len(next)-at); {
		case n == 1:
			next[at] += p * f[0]
		case n > 1 && p > 0:
			vector.AddScaledTo(next[at:at+n], next[at:at+n], p, f[:n])
		}
	}
	for k, p := range counts.P {
		loss := float64(counts.First+k) * each
		below := int(loss)
		share := loss - float64(below)
		add(below-shift, p*(1-share))
		add(below-shift+1, p*share)
	}
	r.adopt(next)
}

// trim drops what lies at or beyond the cap, and both negligible ends.
func (r *Recursion) trim() {
	kept, cut := Distribution{r.first, r.distribution}.trimmed(r.Cap, r.Negligible/r.scale)
	r.first = kept.First
	r.distribution = kept.P
	r.capped = r.capped || cut
}
