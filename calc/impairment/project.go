package impairment

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Projection takes facilities through the years of one scenario, on a static balance sheet:
// amounts, lives, ages and flags stay as they are, nothing cures or is written off, and the scenario is foreseen.
// It works in its model's memory, so the two are for one goroutine.
type Projection struct {
	model    *Model
	outlooks []*outlook // from today, and from the end of each year

	shares, next []float64 // of a facility, by rating
	pds          []float64 // by rating: the PD in the coming year
}

// Part is the share of a facility that is in one state at the end of a year.
type Part struct {
	Year  int // from 1
	Share float64
	State int // a performing state of the matrix, Unmoved or Defaulted
	Stage Stage
	ECL   float64 // of the whole facility, were it in that state
}

// The states of a Part that are no row of the matrix.
const (
	Unmoved   = -1 // it has today's rating, or has none
	Defaulted = -2 // it has defaulted since today
)

// Project starts a projection over some years. The scenario need not be one of the model's economy.
func (m *Model) Project(s Scenario, years int) (*Projection, error) {
	if years < 1 || years > MaxYears || len(m.method.Ratings) != m.states {
		return nil, errors.New("a projection needs from 1 to 100 years, and a rating for each performing state of the matrix")
	}
	for state, r := range m.method.Ratings {
		if r == nil || r.State != state || !r.fits(m.states) {
			return nil, errors.New("the ratings are not those of the states of the matrix")
		}
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	size := max(m.states, 1)
	p := &Projection{model: m, shares: make([]float64, size), next: make([]float64, size), pds: make([]float64, size)}
	for yearsOn := range years + 1 {
		p.outlooks = append(p.outlooks, m.newOutlook(&s, yearsOn))
	}
	return p, nil
}

// Parts calls visit for each part of a facility at the end of each year, in order of year. today is the facility's result from Assess.
//
// Each year a part loses its one-year PD to default, and its survivors migrate by the year's matrix. Each part is then
// staged and measured under this scenario alone. Only the part in today's rating keeps the facility's own PD.
// With no data from origination, today's rating and PD stand in. A POCI or Simplified facility keeps its ECL.
func (p *Projection) Parts(f *Facility, today Result, visit func(Part)) error {
	m := p.model
	if err := f.check(m.states); err != nil {
		return err
	}
	m.steps.open(f)
	if today.Stage == Stage1 || today.Stage == Stage2 {
		return p.migrate(f, visit)
	}
	for year := 1; year < len(p.outlooks); year++ {
		part := Part{Year: year, Share: 1, State: Unmoved, Stage: today.Stage, ECL: today.ECL}
		if today.Stage == Stage3 {
			part.ECL = m.steps.impairedLoss(p.outlooks[year])
		}
		visit(part)
	}
	return nil
}

// migrant is a performing facility on its way through a projection.
type migrant struct {
	*Facility
	onMatrix bool
	home     int   // its place among the shares today
	stage    Stage // by its status, or NoStage
	expected expectation
}

func (p *Projection) newMigrant(f *Facility) migrant {
	g := migrant{Facility: f, onMatrix: f.Credit.Rating != nil && f.Credit.Rating.State != OffMatrix}
	if g.onMatrix {
		g.home = f.Credit.Rating.State
	}
	g.stage, _ = p.model.method.Staging.byStatus(f)
	origination := f.Origination
	if origination.Rating == nil && !given(origination.PD) {
		origination = Origination{Rating: f.Credit.Rating, PD: f.Credit.PD}
	}
	g.expected, _ = p.model.expectationOf(origination, f.Exposure.Life) // with no long-run PD there is no test
	return g
}

func (p *Projection) migrate(f *Facility, visit func(Part)) error {
	g := p.newMigrant(f)
	s := &p.model.steps
	s.cut()
	t, found := p.outlooks[0].termStructure(f.Credit, 1)
	if !found {
		return ErrNoPD
	}
	clear(p.shares)
	p.shares[g.home] = 1
	p.pds[g.home] = t.first.pd
	defaulted := 0.0
	for year := 1; year < len(p.outlooks); year++ {
		defaulted += p.moveOn(&g, p.outlooks[year-1])
		o := p.outlooks[year]
		s.setLosses(o)
		for state, share := range p.shares {
			if share > 0 {
				part := p.measurePart(&g, o, state)
				part.Year = year
				part.Share = share
				visit(part)
			}
		}
		visit(Part{Year: year, Share: defaulted, State: Defaulted, Stage: Stage3, ECL: s.impairedLoss(o)})
	}
	return nil
}

// moveOn takes the shares through the first year of an outlook, and gives the share that defaults in it.
func (p *Projection) moveOn(g *migrant, o *outlook) (defaults float64) {
	clear(p.next)
	for from, share := range p.shares {
		if share == 0 {
			continue
		}
		defaults += share * p.pds[from]
		survivors := share * (1 - p.pds[from])
		var row []float64
		if g.onMatrix {
			row = o.matrices[0][from][:p.model.states]
		}
		if performing := floats.Sum(row); performing > 0 {
			floats.AddScaled(p.next, survivors/performing, row)
		} else {
			p.next[from] += survivors
		}
	}
	p.shares, p.next = p.next, p.shares
	return defaults
}

// measurePart stages and measures the part in one state, and notes its PD for the coming year.
func (p *Projection) measurePart(g *migrant, o *outlook, state int) Part {
	m := p.model
	part := Part{State: Unmoved, Stage: g.stage}
	credit := g.Credit
	if state != g.home {
		part.State = state
		credit = Credit{Curve: g.Credit.Curve, Rating: m.method.Ratings[state], PD: math.NaN()}
	}
	life := g.Exposure.Life
	t, _ := o.termStructure(credit, life) // the source that served today serves in every year, and the matrix serves any other state
	p.pds[state] = t.first.pd
	if part.Stage == NoStage {
		part.Stage, _ = m.method.Staging.byRisk(riskOf(&t, life), g.expected, life)
	}
	if m.takesTwelveMonths(part.Stage) {
		part.ECL = m.steps.expectInYear(&t, m.steps.losses, 0)
	} else {
		part.ECL = m.steps.expect(&t, m.steps.losses).lifetime
	}
	return part
}
