package impairment

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/valid"
	"creditsheet/calc/rating"
)

// Method is the bank's choices, apart from its view of the economy.
type Method struct {
	CECL         bool // every stage takes the lifetime ECL (ASC 326-20)
	Undiscounted bool
	StepsPerYear int // from 1 to 365
	Staging      Staging

	SaleDiscount float64 // the share of its value that collateral loses in a forced sale
	YearsToSell  float64

	// Matrix is the long-run one-year transition matrix, from the best state to default. It may be nil.
	Matrix *rating.Matrix
	// Ratings has the rating of each performing state of the Matrix. Only a projection needs it.
	Ratings []*Rating
}

// Model measures facilities under an economy and a method. It remembers the term
// structures that it works out, so it is for one goroutine, and a Curve must not change under it.
type Model struct {
	economy Economy
	method  Method
	states  int // the performing ones of the matrix

	longRun  *outlook
	outlooks []*outlook // by scenario, and then the long run

	steps    steps
	measured []measurement // by outlook, of the facility last measured
	undrawn  []float64
}

// measurement is a facility under one outlook.
type measurement struct {
	risk
	loss, undrawnLoss horizons
	found             bool // the outlook has PDs for the facility, or it needs none
}

// New checks an economy and a method, and makes their model.
func New(economy Economy, method Method) (*Model, error) {
	if err := errors.Join(economy.check(), method.check()); err != nil {
		return nil, err
	}
	m := &Model{economy: economy, method: method}
	if method.Matrix != nil {
		m.states = method.Matrix.States() - 1
	}
	m.steps.method = &m.method
	for i := range economy.Scenarios {
		m.outlooks = append(m.outlooks, m.newOutlook(&economy.Scenarios[i], 0))
	}
	m.longRun = m.newOutlook(nil, 0)
	if !slices.ContainsFunc(economy.Scenarios, func(s Scenario) bool { return s.Weight > 0 }) {
		m.longRun.weight = 1
	}
	m.outlooks = append(m.outlooks, m.longRun)
	m.measured = make([]measurement, len(m.outlooks))
	return m, nil
}

func (m *Method) check() error {
	s := m.Staging
	switch {
	case m.StepsPerYear < 1 || m.StepsPerYear > 365:
		return errors.New("a year must have from 1 to 365 steps")
	case !valid.Fraction(m.SaleDiscount, m.YearsToSell/MaxYears):
		return errors.New("the sale discount or the years to sell are out of range")
	case !valid.NonNegative(s.Stage2Days, s.Stage3Days, s.PDRatio) || !valid.Fraction(s.PDIncrease, s.LowRiskPD):
		return errors.New("a threshold of the stages is out of range")
	}
	return nil
}

// Loss is a facility's ECL, weighted over the scenarios:
//
//	sum over scenarios of Weight x sum over steps of (S(a) - S(b)) (1 - Prepayment)^a E LGD(E, b) v(b)
//
// A step runs from a to b. S is the survival function, E the exposure in the step, and v the discount factor.
type Loss struct {
	EAD                   float64 // today: what is drawn, and the Undrawn that counts under the standard
	TwelveMonth, Lifetime float64
	ECL                   float64 // the one that the stage takes; for POCI under IFRS 9, less the ECL at origination
	UndrawnECL            float64 // the part that falls on the commitment

	// The weighted PDs are 1 for an impaired facility, and NaN under a provision matrix.
	OneYearPD, LifetimePD float64
	Impaired              bool
}

// Result is a facility's stage and loss.
type Result struct {
	Stage  Stage
	Reason Reason
	Loss

	// The PDs that the test of a significant increase compares. Both are NaN where there is nothing to compare.
	PDNow, PDThen float64
}

// Alone is a facility's ECL if one scenario were certain. Both figures are NaN if no source has PDs for that scenario.
type Alone struct {
	ECL      float64 // in the stage of the weighted result
	Restaged float64 // in the stage that this scenario would give
}

// Assess stages a facility and measures its loss. There is one stage for all scenarios.
// alone may be nil. If not, it has a place for each scenario and then one for the long run, which Assess fills.
func (m *Model) Assess(f *Facility, alone []Alone) (Result, error) {
	if alone != nil && len(alone) != len(m.outlooks) {
		return Result{}, errors.New("there must be a place for each scenario, and one for the long run")
	}
	staging := m.method.Staging
	result := Result{PDNow: math.NaN(), PDThen: math.NaN()}
	result.Stage, result.Reason = staging.byStatus(f)
	weighted, err := m.measure(f, result.Stage, alone != nil)
	if err != nil {
		return Result{}, err
	}
	life := f.Exposure.Life
	isStagedByRisk := result.Stage == NoStage
	var expected expectation
	if m.needsPD(f, result.Stage) && result.Stage != POCI {
		var known bool
		expected, known = m.expectationOf(f.Origination, life)
		if !known && isStagedByRisk {
			return Result{}, ErrNoOriginationPD
		}
		if given(expected.oneYearPD) {
			result.PDNow, result.PDThen = compared(weighted.risk, expected, life)
		}
	}
	if isStagedByRisk {
		result.Stage, result.Reason = staging.byRisk(weighted.risk, expected, life)
	}
	result.Loss = m.lossOf(f, result.Stage, weighted)
	for i := range alone {
		under := &m.measured[i]
		restaged := result.Stage
		if isStagedByRisk {
			restaged, _ = staging.byRisk(under.risk, expected, life)
		}
		alone[i] = Alone{ECL: m.eclOf(f, result.Stage, under.loss), Restaged: m.eclOf(f, restaged, under.loss)}
		if !under.found {
			alone[i] = Alone{ECL: math.NaN(), Restaged: math.NaN()}
		}
	}
	return result, nil
}

// Measure gives a facility's loss in a given stage, whatever stage the rules would give it.
func (m *Model) Measure(f *Facility, stage Stage) (Loss, error) {
	if stage < Stage1 || stage > Simplified || stage == Simplified && !given(f.Recovery.LossRate) {
		return Loss{}, errors.New("there is no such stage, or the facility has no loss rate for it")
	}
	weighted, err := m.measure(f, stage, false)
	if err != nil {
		return Loss{}, err
	}
	return m.lossOf(f, stage, weighted), nil
}

func (m *Model) needsPD(f *Facility, stage Stage) bool {
	return stage != Simplified && !m.method.Staging.isImpaired(f, stage)
}

// measure fills m.measured for the outlooks that have a weight, or for all, and gives their weighted sum.
func (m *Model) measure(f *Facility, stage Stage, all bool) (measurement, error) {
	if err := f.check(m.states); err != nil {
		return measurement{}, err
	}
	m.steps.open(f)
	needsPD := m.needsPD(f, stage)
	if needsPD {
		m.steps.cut()
	}
	var weighted measurement
	for i, o := range m.outlooks {
		if o.weight == 0 && !all {
			continue
		}
		under := &m.measured[i]
		if needsPD {
			*under = m.measureOverSteps(o)
		} else {
			*under = m.measureToday(o, stage)
		}
		if o.weight == 0 {
			continue
		}
		if !under.found {
			return measurement{}, ErrNoPD
		}
		weighted.risk.add(o.weight, under.risk)
		weighted.loss.add(o.weight, under.loss)
		weighted.undrawnLoss.add(o.weight, under.undrawnLoss)
	}
	if !given(weighted.loss.lifetime) {
		return measurement{}, ErrNoLGD
	}
	return weighted, nil
}

func (m *Model) measureOverSteps(o *outlook) measurement {
	s := &m.steps
	life := s.facility.Exposure.Life
	t, found := o.termStructure(s.facility.Credit, life)
	if !found {
		return measurement{}
	}
	s.setLosses(o)
	under := measurement{risk: riskOf(&t, life), loss: s.expect(&t, s.losses), found: true}
	if s.undrawn > 0 && o.weight > 0 {
		m.undrawn = s.undrawnLosses(m.undrawn[:0])
		under.undrawnLoss = s.expect(&t, m.undrawn)
	}
	return under
}

// measureToday measures a facility that is impaired or under a provision matrix.
func (m *Model) measureToday(o *outlook, stage Stage) measurement {
	s := &m.steps
	loss := s.facility.Recovery.LossRate * s.ead()
	if stage != Simplified {
		loss = s.impairedLoss(o)
	}
	under := measurement{loss: horizons{loss, loss}, found: true}
	if s.undrawn > 0 {
		under.undrawnLoss.add(s.undrawn/s.ead(), under.loss)
	}
	return under
}

func (m *Model) lossOf(f *Facility, stage Stage, weighted measurement) Loss {
	loss := Loss{
		EAD:         m.steps.ead(),
		TwelveMonth: weighted.loss.twelveMonth,
		Lifetime:    weighted.loss.lifetime,
		ECL:         m.eclOf(f, stage, weighted.loss),
		UndrawnECL:  m.overHorizon(stage, weighted.undrawnLoss),
		OneYearPD:   weighted.oneYearPD,
		LifetimePD:  weighted.lifetimePD,
		Impaired:    m.method.Staging.isImpaired(f, stage),
	}
	switch {
	case loss.Impaired:
		loss.OneYearPD = 1
		loss.LifetimePD = 1
	case stage == Simplified:
		loss.OneYearPD = math.NaN()
		loss.LifetimePD = math.NaN()
	}
	return loss
}

func (m *Model) takesTwelveMonths(stage Stage) bool { return stage == Stage1 && !m.method.CECL }

func (m *Model) overHorizon(stage Stage, h horizons) float64 {
	if m.takesTwelveMonths(stage) {
		return h.twelveMonth
	}
	return h.lifetime
}

func (m *Model) eclOf(f *Facility, stage Stage, h horizons) float64 {
	if stage == POCI && !m.method.CECL { // IFRS 9, 5.5.13: only the change since origination
		return h.lifetime - f.Origination.ECL
	}
	return m.overHorizon(stage, h)
}

// PDs gives the PD of a survivor in each of so many years, under the scenario that has an index, or
// in the long run for the index after the last. It gives nil if no source has PDs for that scenario.
func (m *Model) PDs(c Credit, scenario, years int) []float64 {
	t, found := m.outlooks[scenario].termStructure(c, float64(max(years, 1)))
	if !found {
		return nil
	}
	pds := make([]float64, years)
	for y := range pds {
		pds[y] = t.year(y).pd
	}
	return pds
}
