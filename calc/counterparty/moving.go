package counterparty

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/valid"
)

// Move is one way in which the state of the economy changes, as a Markov chain (17.4.4).
type Move struct {
	From, To int     // indices of two states
	Rate     float64 // per year
}

func checkMoves(moves []Move, states int) error {
	isState := func(k int) bool { return k >= 0 && k < states }
	if slices.ContainsFunc(moves, func(m Move) bool {
		return !isState(m.From) || !isState(m.To) || m.From == m.To || !valid.NonNegative(m.Rate)
	}) {
		return errors.New("a move must lead from one state to another, at a rate of 0 or more")
	}
	return nil
}

// generator gives the chain's generator, less each state's rate of default on the diagonal.
func generator(moves []Move, defaultRates []float64) *mat.Dense {
	q := mat.NewDense(len(defaultRates), len(defaultRates), nil)
	for k, rate := range defaultRates {
		q.Set(k, k, -rate)
	}
	for _, m := range moves {
		q.Set(m.From, m.To, q.At(m.From, m.To)+m.Rate)
		q.Set(m.From, m.From, q.At(m.From, m.From)-m.Rate)
	}
	return q
}

// fastest gives the highest rate at which a generator leaves a state.
func fastest(q mat.Matrix) float64 {
	states, _ := q.Dims()
	rate := 0.0
	for k := range states {
		rate = max(rate, -q.At(k, k))
	}
	return rate
}

// transition gives exp(q t) by uniformisation and squaring. No term is negative, so tiny probabilities keep their digits.
func transition(q mat.Matrix, t float64) *mat.Dense {
	states, _ := q.Dims()
	rate := fastest(q)
	squarings := 0
	for ; rate*t > 0.5; squarings++ {
		t /= 2
	}
	var shifted mat.Dense
	shifted.Scale(t, q)
	term := mat.NewDense(states, states, nil)
	for k := range states {
		shifted.Set(k, k, max(shifted.At(k, k)+rate*t, 0))
		term.Set(k, k, math.Exp(-rate*t))
	}
	sum := mat.DenseCopyOf(term)
	for n := 1.0; n <= 16; n++ {
		term.Mul(term, &shifted)
		term.Scale(1/n, term)
		sum.Add(sum, term)
	}
	for range squarings {
		sum.Mul(sum, sum)
	}
	return sum
}

// course tabulates exp(q t) × start, with its slope, at even steps of time.
type course struct {
	step           float64
	values, slopes []*mat.VecDense
}

func newCourse(q mat.Matrix, start []float64, years float64, steps int) course {
	c := course{step: years / float64(steps)}
	onward := transition(q, c.step)
	value := mat.NewVecDense(len(start), start)
	for range steps + 1 {
		var slope, next mat.VecDense
		slope.MulVec(q, value)
		next.MulVec(onward, value)
		c.values = append(c.values, value)
		c.slopes = append(c.slopes, &slope)
		value = &next
	}
	return c
}

// addTo adds a multiple of the course at t to a sum, by cubic Hermite interpolation.
func (c course) addTo(sum []float64, weight, t float64) []float64 {
	i := min(int(t/c.step), len(c.values)-2)
	x := t/c.step - float64(i)
	floats.AddScaled(sum, weight*(1+2*x)*(1-x)*(1-x), c.values[i].RawVector().Data)
	floats.AddScaled(sum, weight*x*x*(3-2*x), c.values[i+1].RawVector().Data)
	floats.AddScaled(sum, weight*c.step*x*(1-x)*(1-x), c.slopes[i].RawVector().Data)
	floats.AddScaled(sum, -weight*c.step*x*x*(1-x), c.slopes[i+1].RawVector().Data)
	return sum
}

func (c course) at(t float64) []float64 { return c.addTo(make([]float64, c.values[0].Len()), 1, t) }

// chain is States with Moves, tabulated for the life of a swap.
type chain struct {
	States
	// ahead is the reference's survival over a span, from each state.
	ahead course
	// The probability of each state at a time, jointly with the survival of all three parties, or of one.
	all, reference, buyer, seller course
}

// over gives the model for a swap of that life.
func (m States) over(years float64) (Model, error) {
	if len(m.Moves) == 0 {
		return m, nil
	}
	generatorOf := func(hazard func(Parties) float64) *mat.Dense {
		var rates []float64
		for _, s := range m.States {
			rates = append(rates, hazard(s.Hazards))
		}
		return generator(m.Moves, rates)
	}
	const maxEntries = 1e6
	steps := 64 + 25*years*fastest(generatorOf(Parties.sum))
	if steps*float64(len(m.States)) > maxEntries {
		return nil, errors.New("the states move too fast to be followed to the maturity")
	}
	var start []float64
	for _, s := range m.States {
		start = append(start, s.Probability)
	}
	forward := func(hazard func(Parties) float64) course {
		return newCourse(generatorOf(hazard).T(), start, years, int(steps))
	}
	ofReference := func(h Parties) float64 { return h.Reference }
	return chain{
		States:    m,
		ahead:     newCourse(generatorOf(ofReference), slices.Repeat([]float64{1}, len(start)), years, int(steps)),
		all:       forward(Parties.sum),
		reference: forward(ofReference),
		buyer:     forward(func(h Parties) float64 { return h.Buyer }),
		seller:    forward(func(h Parties) float64 { return h.Seller }),
	}, nil
}

func (c chain) survival(t float64) float64 { return floats.Sum(c.reference.at(t)) }

func (c chain) losses(r remainder) adaptive.Four {
	values := slices.Repeat([]float64{r.LGD.Reference}, len(c.States.States))
	for _, f := range r.nodes() {
		c.ahead.addTo(values, f.weight, f.time-r.now)
	}
	all := c.all.at(r.now)
	reference := c.reference.at(r.now)
	buyer := c.buyer.at(r.now)
	seller := c.seller.at(r.now)
	return c.lossesIn(r, func(k int) inState {
		return inState{value: values[k], all: all[k], reference: reference[k], buyer: buyer[k], seller: seller[k]}
	})
}

// move carries the logarithms of the states' probabilities through a span in which nobody defaults.
// It rescales them often enough that the likeliest cannot underflow.
func (p *posterior) move(span float64, defaultRates []float64) {
	floats.AddConst(-slices.Min(defaultRates), defaultRates)
	q := generator(p.moves, defaultRates)
	const maxDecay = 300
	parts := math.Ceil(span * fastest(q) / maxDecay)
	if parts == 0 {
		return
	}
	onward := transition(q, span/parts).T()
	weights := mat.NewVecDense(len(p.logProbabilities), nil)
	for k, logarithm := range p.logProbabilities {
		weights.SetVec(k, math.Exp(logarithm-slices.Max(p.logProbabilities)))
	}
	for range int(parts) {
		weights.MulVec(onward, weights)
		weights.ScaleVec(1/mat.Max(weights), weights)
	}
	for k := range p.logProbabilities {
		p.logProbabilities[k] = math.Log(weights.AtVec(k))
	}
}
