package portfolio

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/parallel"
)

// sample is a loss in each scenario. Its weights have a mean of 1, and are nil
// without importance sampling.
type sample struct {
	losses, weights []float64
	levels          []float64
	threads         int

	lowest, highest float64
	mass            []float64 // the weight in each of equal bins between those two
	perLoss         float64   // bins

	// upper lists the scenarios from upperBin on, which is all that the tails at the levels look at.
	upper    []int32
	upperBin int
}

const sampleBins, pieceSize = 4096, 1 << 15

func (r *run) newSample(losses []float64) *sample {
	s := &sample{losses: losses, weights: r.weights, levels: r.Levels, threads: r.Threads, lowest: losses[0], highest: losses[0], mass: make([]float64, sampleBins)}
	inPieces(s, pieceSize, func(from, to int) [2]float64 {
		lowest := losses[from]
		highest := losses[from]
		for _, loss := range losses[from:to] {
			if loss < lowest {
				lowest = loss
			} else if loss > highest {
				highest = loss
			}
		}
		return [2]float64{lowest, highest}
	}, func(ends [2]float64) {
		s.lowest = min(s.lowest, ends[0])
		s.highest = max(s.highest, ends[1])
	})
	s.perLoss = sampleBins / (s.highest - s.lowest)
	inPieces(s, pieceSize, func(from, to int) []float64 {
		mass := make([]float64, sampleBins)
		for i := from; i < to; i++ {
			mass[s.bin(losses[i])] += s.weight(i)
		}
		return mass
	}, func(mass []float64) { floats.Add(s.mass, mass) })
	// The margin is for the quantiles to both sides of VaR that give its error.
	s.upperBin, _ = s.binExceeded(1.5 * (1 - s.levels[0]) * s.size())
	s.upper = s.inBins(s.upperBin, sampleBins)
	return s
}

// inBins lists the scenarios from one bin up to another, by a pass over all.
func (s *sample) inBins(first, end int) (all []int32) {
	inPieces(s, pieceSize, func(from, to int) (some []int32) {
		for i, loss := range s.losses[from:to] {
			if uint(s.bin(loss)-first) < uint(end-first) {
				some = append(some, int32(from+i))
			}
		}
		return some
	}, func(some []int32) { all = append(all, some...) })
	return all
}

// inPieces is a pass over the scenarios on the sample's threads. add gets the pieces' results in order.
func inPieces[T any](s *sample, size int, do func(from, to int) T, add func(T)) {
	// A pass is too short to be worth stopping, and fails for no other reason.
	_ = parallel.Fold(context.Background(), (len(s.losses)+size-1)/size, parallel.Options{Threads: s.threads}, func(_, piece int) T {
		return do(piece*size, min((piece+1)*size, len(s.losses)))
	}, add)
}

func (s *sample) size() float64 { return float64(len(s.losses)) }

func (s *sample) weight(i int) float64 {
	if s.weights == nil {
		return 1
	}
	return s.weights[i]
}

// kind is 0 for a plain scenario, and 1 for one that importance sampling aimed.
func (s *sample) kind(i int) int { return isTrue(s.weights != nil && !isPlain(i)) }

func (s *sample) bin(loss float64) int {
	if k := (loss - s.lowest) * s.perLoss; k < sampleBins {
		return int(k)
	}
	return sampleBins - 1
}

// from gives all the scenarios from a bin on, and perhaps others, with their losses.
func (s *sample) from(bin int) iter.Seq2[int, float64] {
	if bin < s.upperBin {
		return slices.All(s.losses)
	}
	return func(yield func(int, float64) bool) {
		for _, i := range s.upper {
			if !yield(int(i), s.losses[i]) {
				return
			}
		}
	}
}

// binExceeded gives the lowest bin that has at most a weight above it, and that weight.
func (s *sample) binExceeded(allowed float64) (bin int, above float64) {
	for bin = sampleBins - 1; bin > 0 && above+s.mass[bin] <= allowed; bin-- {
		above += s.mass[bin]
	}
	return bin, above
}

// exceeded gives the smallest loss that is exceeded with at most this probability.
func (s *sample) exceeded(probability float64) float64 {
	allowed := measure.TailWeight(probability, s.size())
	bin, above := s.binExceeded(allowed)
	var inside []int32
	if bin < s.upperBin {
		inside = s.inBins(bin, bin+1)
	} else {
		inside = slices.DeleteFunc(slices.Clone(s.upper), func(i int32) bool { return s.bin(s.losses[i]) != bin })
	}
	slices.SortFunc(inside, func(a, b int32) int { return cmp.Compare(s.losses[b], s.losses[a]) })
	if len(inside) == 0 {
		return s.lowest
	}
	slices.Reverse(inside)
	weight := func(i int) float64 { return s.weight(int(inside[i])) }
	return s.losses[inside[measure.Locate(len(inside), weight, above, allowed)]]
}

// boundary tells the scenarios that make up the tail at a level.
type boundary struct {
	valueAtRisk float64
	// Losses within rounding of VaR are one atom, of which the tail has this share.
	rounding, atomShare float64
	bin                 int // the lowest that holds any of it
}

func (s *sample) boundary(level float64) boundary {
	b := boundary{valueAtRisk: s.exceeded(1 - level)}
	b.rounding = 1e-13 * max(math.Abs(b.valueAtRisk), math.Abs(s.lowest))
	if start := b.valueAtRisk - 2*b.rounding; start > s.lowest {
		b.bin = s.bin(start)
	}
	var above, atom float64
	for i, loss := range s.from(b.bin) {
		if gap := loss - b.valueAtRisk; gap > b.rounding {
			above += s.weight(i)
		} else if gap >= -b.rounding {
			atom += s.weight(i)
		}
	}
	if atom > 0 {
		b.atomShare = ((1-level)*s.size() - above) / atom
	}
	return b
}

// share is the part of a scenario that lies in the tail.
func (b boundary) share(loss float64) float64 {
	switch gap := loss - b.valueAtRisk; {
	case gap > b.rounding:
		return 1
	case gap >= -b.rounding:
		return b.atomShare
	}
	return 0
}
