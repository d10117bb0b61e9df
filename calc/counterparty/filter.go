package counterparty

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/valid"
)

// Observation is what is seen at a time: defaults in one group of names, a signal, or both.
type Observation struct {
	Time            float64
	Group, Defaults int
	// Signal, if not nil, is the level of Y, which starts at 0 and follows dY = Drift dt + dW (17.61).
	Signal *float64
}

// Belief is what the market makes of all that it has seen up to a time.
type Belief struct {
	Time          float64
	Defaults      int       // so far
	Observed      bool      // it is just after an observation; the Belief before is just before that
	Probabilities []float64 // of the states; none under a Frailty
	Intensities   []float64 // of a surviving name of each group
}

// ObservationError says why an observation cannot be.
type ObservationError struct {
	Index int
	Err   error
}

// Why an observation cannot be.
var (
	errNoneLeft   = errors.New("there are more defaults than names")
	errImpossible = errors.New("no state that is still possible allows the default")
)

func (e *ObservationError) Error() string { return fmt.Sprintf("observation %d: %v", e.Index+1, e.Err) }
func (e *ObservationError) Unwrap() error { return e.Err }

// bayesFilter is the posterior distribution of a hidden factor.
type bayesFilter interface {
	observeSurvival(from, to float64, alive []int)
	observe(o Observation) error
	beliefAt(t float64) Belief
}

// runFilter gives the beliefs at some times, and on both sides of each observation, in order of time.
func runFilter(l bayesFilter, counts []int, history []Observation, times []float64) ([]Belief, error) {
	if slices.ContainsFunc(counts, func(n int) bool { return n < 0 }) {
		return nil, errors.New("a number of names cannot be negative")
	}
	type moment struct {
		time  float64
		index int // in history, or -1
	}
	var moments []moment
	for _, t := range times {
		moments = append(moments, moment{t, -1})
	}
	for i, o := range history {
		moments = append(moments, moment{o.Time, -1}, moment{o.Time, i})
	}
	slices.SortFunc(moments, func(a, b moment) int { return cmp.Or(cmp.Compare(a.time, b.time), a.index-b.index) })
	var beliefs []Belief
	alive := slices.Clone(counts)
	now := 0.0
	defaults := 0
	for _, m := range slices.Compact(moments) {
		if !valid.NonNegative(m.time) {
			return nil, errors.New("a time cannot be negative")
		}
		l.observeSurvival(now, m.time, alive)
		now = m.time
		if m.index >= 0 {
			o := history[m.index]
			if o.Group < 0 || o.Group >= len(alive) || o.Defaults < 0 || o.Defaults > alive[o.Group] {
				return nil, &ObservationError{m.index, errNoneLeft}
			}
			if o.Signal != nil && !valid.Finite(*o.Signal) {
				return nil, &ObservationError{m.index, errors.New("the signal must be finite")}
			}
			if err := l.observe(o); err != nil {
				return nil, &ObservationError{m.index, err}
			}
			alive[o.Group] -= o.Defaults
			defaults += o.Defaults
		}
		b := l.beliefAt(now)
		b.Time = now
		b.Defaults = defaults
		b.Observed = m.index >= 0
		beliefs = append(beliefs, b)
	}
	return beliefs, nil
}

// HiddenState is a state in which names default independently at flat hazard rates.
type HiddenState struct {
	Probability float64
	Hazards     []float64 // of each group
	Drift       float64   // of the signal
}

// HiddenStates is groups of names whose hazard rates depend on a state that nobody
// sees. Each default makes the bad states likelier, and so raises the others' intensities.
type HiddenStates struct {
	States []HiddenState
	Counts []int  // of each group
	Moves  []Move // with any, no state may have a Drift
}

// Filter applies Bayes's rule along a history (17.56). It gives the beliefs at the
// times asked for and on both sides of each observation.
func (h HiddenStates) Filter(history []Observation, times []float64) ([]Belief, error) {
	p := &posterior{states: h.States, moves: h.Moves}
	sum := 0.0
	for _, s := range h.States {
		if len(s.Hazards) != len(h.Counts) || !valid.NonNegative(s.Probability) || !valid.NonNegative(s.Hazards...) {
			return nil, errors.New("each state needs a hazard rate for each group, and neither those nor its probability can be negative")
		}
		if !valid.Finite(s.Drift) {
			return nil, errors.New("the drift of the signal must be finite")
		}
		if s.Drift != 0 && len(h.Moves) > 0 {
			return nil, errors.New("a state that moves cannot have a signal")
		}
		p.logProbabilities = append(p.logProbabilities, math.Log(s.Probability))
		sum += s.Probability
	}
	if !(math.Abs(sum-1) < 1e-9) {
		return nil, errProbabilities
	}
	if err := checkMoves(h.Moves, len(h.States)); err != nil {
		return nil, err
	}
	return runFilter(p, h.Counts, history, times)
}

type posterior struct {
	states             []HiddenState
	moves              []Move
	logProbabilities   []float64 // of the probabilities, but for a constant
	signal, signalTime float64   // as last seen
}

func (p *posterior) observeSurvival(from, to float64, alive []int) {
	if len(p.moves) > 0 {
		defaultRates := make([]float64, len(p.states))
		for k, s := range p.states {
			for g, n := range alive {
				defaultRates[k] += float64(n) * s.Hazards[g]
			}
		}
		p.move(to-from, defaultRates)
		return
	}
	for k, s := range p.states {
		for g, n := range alive {
			p.logProbabilities[k] -= float64(n) * s.Hazards[g] * (to - from)
		}
	}
}

func (p *posterior) observe(o Observation) error {
	for k, s := range p.states {
		if o.Defaults > 0 {
			p.logProbabilities[k] += float64(o.Defaults) * math.Log(s.Hazards[o.Group])
		}
		if o.Signal != nil {
			p.logProbabilities[k] += s.Drift * (*o.Signal - p.signal - s.Drift*(o.Time-p.signalTime)/2)
		}
	}
	if o.Signal != nil {
		p.signal = *o.Signal
		p.signalTime = o.Time
	}
	if math.IsInf(slices.Max(p.logProbabilities), -1) {
		return errImpossible
	}
	return nil
}

func (p *posterior) beliefAt(float64) Belief {
	b := Belief{Intensities: make([]float64, len(p.states[0].Hazards))}
	total := floats.LogSumExp(p.logProbabilities)
	for k, s := range p.states {
		b.Probabilities = append(b.Probabilities, math.Exp(p.logProbabilities[k]-total))
		floats.AddScaled(b.Intensities, b.Probabilities[k], s.Hazards)
	}
	return b
}
