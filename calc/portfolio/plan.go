package portfolio

import "context"

// plan is what fixes a simulation's random numbers, and so what a stressed run keeps where it can.
type plan struct {
	Options
	book     Book
	proposal *proposal
	split    split
	layout   *layout // nil in migration mode
}

func (o Options) topLevel() float64 { return o.Levels[len(o.Levels)-1] }

// simulateLike plans and runs a simulation. It keeps each part of the base case's plan that still suits the book. base may be nil.
func simulateLike(ctx context.Context, b Book, o Options, base *plan) (*Result, error) {
	if err := b.checkSkewedPools(); err != nil {
		return nil, err
	}
	given, err := newModel(b)
	if err != nil {
		return nil, err
	}
	p := &plan{Options: o, book: b, proposal: &proposal{busyYear: usualYear}}
	if o.ImportanceSampling {
		p.proposal = newProposal(given, o.topLevel())
	}
	if base != nil && base.proposal.covers(p.proposal) {
		p.proposal = base.proposal
	}
	r := &run{plan: p, given: given}
	keepsSplit := base != nil && base.split.suits(given, o.topLevel())
	if keepsSplit {
		p.split = base.split
		r.rest = newRest(given, p.split.granular)
	} else {
		p.split, r.rest = newSplit(given, o)
	}
	given.granular = p.split.granular
	if r.rest != nil {
		r.rest.aim(p)
	}
	r.model, r.origins, err = given.spellOutPools()
	if err != nil {
		return nil, err
	}
	r.busyYear = p.proposal.busyYear
	switch {
	case r.isMigration():
	case keepsSplit && base.proposal.tiltsLike(p.proposal):
		p.layout = base.layout
	default:
		p.layout = r.groupObligors(p.proposal.theta)
	}
	r.expected, err = given.expectedLosses(ctx)
	if err != nil {
		return nil, err
	}
	return r.simulate(ctx)
}
