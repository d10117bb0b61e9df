// Package lsm values a right of early exercise by least-squares Monte Carlo
// (Longstaff and Schwartz 2001). The rule is learnt on one set of paths and valued
// on another, so the estimate has no foresight and its standard error is honest.
package lsm

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/stream"
)

// Point is a path at one date. The holder of the right maximises.
type Point struct {
	Cash     float64 // received since the date before, and valued at that date
	Discount float64 // from this date to the one before
	State    float64 // what the decision may depend on
	Payoff   float64 // of exercise, which ends all later Cash
	Open     bool    // exercise is allowed, and worth considering
}

// Options sizes the simulation.
type Options struct {
	Dates, Paths int
	Seed         uint64
	parallel.Options
}

const (
	block = 512
	terms = 4 // a cubic
	// Learning keeps its paths in memory, up to these numbers of paths and of points.
	maxPaths, maxPoints = 64 * block, 2_000_000
)

// Value gives what the right adds to the Cash of a path held to its end. draw
// fills one path, and is called from several goroutines.
func Value(ctx context.Context, draw func(*rand.Rand, []Point), o Options) (value, stdError float64, err error) {
	if o.Dates < 1 || o.Paths < 2 {
		return 0, 0, errors.New("a simulation needs a date and two paths")
	}
	rules, err := learn(ctx, draw, o)
	if err != nil {
		return 0, 0, err
	}
	var tally draws.Tally
	err = parallel.Fold(ctx, (o.Paths+block-1)/block, o.Options, func(_, b int) []float64 {
		rng := stream.New(o.Seed, 1, uint64(b))
		path := make([]Point, o.Dates)
		gains := make([]float64, min(block, o.Paths-b*block))
		for i := range gains {
			draw(rng, path)
			gains[i] = gain(path, rules)
		}
		return gains
	}, func(gains []float64) {
		for _, g := range gains {
			tally.Add(g)
		}
	})
	mean := tally.Mean()
	return mean.Value, mean.StdError, err
}

// gain is what following the rules adds to one path.
func gain(path []Point, rules []rule) float64 {
	var withoutExercise, withExercise float64
	for k, p := range slices.Backward(path) {
		if rules[k].exercises(p) {
			withExercise = p.Payoff
		}
		withoutExercise = p.Cash + p.Discount*withoutExercise
		withExercise = p.Cash + p.Discount*withExercise
	}
	return withExercise - withoutExercise
}

// rule is the value of going on, as a polynomial in the standardised state.
type rule struct {
	known        bool // some path was open at this date
	mean, sd     float64
	least, most  float64 // of the states seen; a polynomial is no guide beyond them
	coefficients [terms]float64
}

func (r *rule) exercises(p Point) bool {
	if !p.Open || !r.known {
		return false
	}
	x := (min(max(p.State, r.least), r.most) - r.mean) / r.sd
	c := &r.coefficients
	return p.Payoff > c[0]+x*(c[1]+x*(c[2]+x*c[3]))
}

func learn(ctx context.Context, draw func(*rand.Rand, []Point), o Options) ([]rule, error) {
	blocks := max(min(o.Paths, maxPaths, maxPoints/o.Dates)/block, 2)
	paths := slices.Collect(slices.Chunk(make([]Point, blocks*block*o.Dates), o.Dates))
	err := parallel.Each(ctx, blocks, parallel.Options{Threads: o.Threads}, func(_, b int) {
		rng := stream.New(o.Seed, 0, uint64(b))
		for _, path := range paths[b*block : (b+1)*block] {
			draw(rng, path)
		}
	})
	if err != nil {
		return nil, err
	}
	rules := make([]rule, o.Dates)
	values := make([]float64, len(paths))
	var states, realised []float64
	for k := o.Dates - 1; k >= 0; k-- {
		states = states[:0]
		realised = realised[:0]
		for i, path := range paths {
			if path[k].Open {
				states = append(states, path[k].State)
				realised = append(realised, values[i])
			}
		}
		rules[k] = regress(states, realised)
		for i, path := range paths {
			if rules[k].exercises(path[k]) {
				values[i] = path[k].Payoff
			}
			values[i] = path[k].Cash + path[k].Discount*values[i]
		}
	}
	return rules, ctx.Err()
}

// regress fits by QR. Where the states are too few or too alike, the rule is the mean.
func regress(states, values []float64) rule {
	if len(states) == 0 {
		return rule{}
	}
	r := rule{known: true, sd: 1, coefficients: [terms]float64{stat.Mean(values, nil)}}
	mean, sd := stat.MeanStdDev(states, nil)
	if len(states) < 5*terms || !(sd > 1e-10*math.Abs(mean)) {
		return r
	}
	design := mat.NewDense(len(states), terms, nil)
	for i, state := range states {
		x := (state - mean) / sd
		design.SetRow(i, []float64{1, x, x * x, x * x * x})
	}
	var c mat.VecDense
	if c.SolveVec(design, mat.NewVecDense(len(values), values)) != nil {
		return r
	}
	return rule{
		known:        true,
		mean:         mean,
		sd:           sd,
		least:        slices.Min(states),
		most:         slices.Max(states),
		coefficients: [terms]float64(c.RawVector().Data),
	}
}
