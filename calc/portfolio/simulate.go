package portfolio

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/steady"
	"creditsheet/calc/internal/valid"
)

// Options says how to simulate. The results depend on none of Threads, Progress,
// Contributions and Partitions.
type Options struct {
	Levels             []float64 // ascending
	Scenarios          int       // at least 100
	Seed               uint64
	ImportanceSampling bool

	// Contributions asks for each facility's, and for those of the parts of each
	// of the Partitions, which give every facility's part, counting from 0.
	Contributions bool
	Partitions    [][]int32

	Threads  int // 0 is all cores
	Progress func(done, total int)
}

// Result is a simulated loss distribution.
type Result struct {
	Risk
	// Expected is the expected loss: exact, unless LGD or drawdown follows the factor.
	Expected Estimate
	// Periods is the loss between each two dates, and Cumulative that up to each
	// date, if the facilities have EarlierPDs.
	Periods, Cumulative []Risk

	Facilities []Contribution
	Parts      [][]Contribution // by partition and part

	Shifts int  // the number of bad states of the world that importance sampling aimed at
	Tilted bool // it tilted the defaults too

	sample *sample
	plan   *plan
}

// Histogram gives count bins, or none unless their width is positive. Each holds its upper end. The
// first starts at from and holds all lower losses too, and the last all higher ones.
func (r *Result) Histogram(from, width float64, count int) []Bin {
	if count < 1 || !valid.Finite(from) || !valid.Positive(width) {
		return nil
	}
	return r.sample.histogram(from, width, count)
}

// Quantile gives the VaR at any level.
func (r *Result) Quantile(level float64) float64 { return r.sample.exceeded(1 - level) }

// plan is what fixes a simulation's random numbers, and so what a stressed run keeps.
type plan struct {
	Options
	book     Book
	proposal *proposal
	layout   *layout // nil in migration mode
}

// Simulate estimates the book's loss distribution. Its memory grows with the
// facilities and with the scenarios, never with their product.
func Simulate(ctx context.Context, b Book, o Options) (*Result, error) {
	if err := errors.Join(b.check(o.Levels), o.check(len(b.Facilities))); err != nil {
		return nil, err
	}
	m, err := newModel(b)
	if err != nil {
		return nil, err
	}
	p, defaultMode := &plan{Options: o, book: b, proposal: &proposal{busyYear: usualYear}}, b.Facilities[0].Migration == nil
	if o.ImportanceSampling {
		p.proposal = newProposal(m, o.Levels[len(o.Levels)-1], defaultMode)
	}
	if m.busyYear = p.proposal.busyYear; defaultMode {
		p.layout = m.groupObligors(p.proposal.theta)
	}
	return p.run(ctx, m)
}

func (o Options) check(facilities int) error {
	if o.Scenarios < 100 {
		return errors.New("a simulation needs at least 100 scenarios")
	}
	for _, parts := range o.Partitions {
		if len(parts) != facilities || facilities > 0 && slices.Min(parts) < 0 {
			return errors.New("a partition must give each facility a part")
		}
	}
	return nil
}

// Stressed simulates the book again with its facilities changed, on the same
// random numbers: each obligor meets the same factors and the same luck of its
// own. It gives no contributions. progress may be nil.
func (r *Result) Stressed(ctx context.Context, facilities []Facility, progress func(done, total int)) (*Result, error) {
	p := *r.plan
	p.book.Facilities, p.Contributions, p.Progress = facilities, false, progress
	if err := p.book.check(p.Levels); err != nil {
		return nil, err
	}
	if (facilities[0].Migration == nil) != (p.layout != nil) {
		return nil, errors.New("a stressed book must be in the mode of the base case")
	}
	m, err := newModel(p.book)
	if err != nil {
		return nil, err
	}
	m.busyYear = p.proposal.busyYear
	return p.run(ctx, m)
}

// run is a simulation under way.
type run struct {
	*plan
	*model
	sampler   sampler
	accounts  accounts
	fixed     float64 // the loss that is charged to no account
	blocks    int
	batchSize int
	batches   []*batch // by worker

	losses, weights []float64   // by scenario
	periods         [][]float64 // by period and scenario
}

func (p *plan) run(ctx context.Context, m *model) (*Result, error) {
	r := &run{plan: p, model: m, losses: make([]float64, p.Scenarios)}
	if p.layout == nil {
		r.sampler = newMigrationSampler(m)
	} else if r.sampler = newDefaultSampler(m, *p.layout); len(m.Facilities[0].EarlierPDs) > 0 {
		for range len(m.Facilities[0].EarlierPDs) + 1 {
			r.periods = append(r.periods, make([]float64, p.Scenarios))
		}
	}
	r.accounts = r.sampler.accounts()
	r.fixed, r.batchSize = steady.Sum(r.accounts.fixed), batchSize(m, r.sampler)
	// The contributions get their standard errors from the spread over the blocks.
	r.blocks = min(max(p.Scenarios>>14, 64), 1024, p.Scenarios/cycle)
	// A worker takes about 140 bytes for each facility, with its garbage, and all together about 1 GB.
	r.batches = make([]*batch, min(parallel.Threads(p.Threads), 1+6_000_000/len(m.Facilities)))
	if len(p.proposal.components) > 0 {
		r.weights = make([]float64, p.Scenarios)
	}

	var books *ledger
	if p.Contributions {
		books = newLedger(r)
	}
	if err := r.drawAll(ctx, books); err != nil {
		return nil, err
	}
	result := r.measure()
	if books != nil {
		if err := books.close(ctx, result); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// scenarios gives the range of a block. All but the last hold whole cycles.
func (r *run) scenarios(block int) (from, to int) {
	start := func(block int) int { return int(int64(r.Scenarios/cycle) * int64(block) / int64(r.blocks) * cycle) }
	if block == r.blocks-1 {
		return start(block), r.Scenarios
	}
	return start(block), start(block + 1)
}

// pass gives the options for the first or the second pass over the blocks.
func (r *run) pass(second bool) parallel.Options {
	o := parallel.Options{Threads: len(r.batches)}
	if r.Progress != nil {
		// The second pass replays only the tail.
		first, rest := 100, 0
		if r.Contributions {
			if first, rest = 98, 2; r.weights != nil {
				first, rest = 60, 40
			}
		}
		o.Progress = func(done, total int) {
			if second {
				r.Progress(first*total+rest*done, 100*total)
			} else {
				r.Progress(first*done, 100*total)
			}
		}
	}
	return o
}

// play draws a batch of scenarios, each the same every time.
func (r *run) play(worker int, scenarios []int) *batch {
	if r.batches[worker] == nil {
		r.batches[worker] = newBatch(r.model, r.sampler, r.batchSize)
	}
	b := r.batches[worker]
	b.begin(r.model, r.proposal, r.Seed, scenarios)
	b.draw(b)
	floats.AddConst(r.fixed, b.losses[:b.size])
	return b
}

// playAll plays scenarios batch by batch, until the context ends.
func (r *run) playAll(ctx context.Context, worker int, scenarios []int, use func(b *batch, scenarios []int)) {
	for some := range slices.Chunk(scenarios, r.batchSize) {
		if ctx.Err() != nil {
			return
		}
		use(r.play(worker, some), some)
	}
}

// drawAll fills in the losses and the weights, and enters them in the ledger if there is one.
func (r *run) drawAll(ctx context.Context, books *ledger) error {
	return parallel.Fold(ctx, r.blocks, r.pass(false), func(worker, block int) *page {
		entries := books.newPage()
		from, to := r.scenarios(block)
		all := make([]int, to-from)
		for k := range all {
			all[k] = from + k
		}
		r.playAll(ctx, worker, all, func(b *batch, scenarios []int) {
			first, weights := scenarios[0], []float64(nil)
			if copy(r.losses[first:], b.losses[:b.size]); r.weights != nil {
				weights = r.weights[first:][:b.size]
				r.proposal.weigh(b, weights)
			}
			for k := range r.periods {
				copy(r.periods[k][first:], b.periods[k][:b.size])
			}
			if entries != nil {
				entries.enter(b, weights, books.centre)
			}
		})
		return books.spread(entries)
	}, books.addBody)
}

func (r *run) measure() *Result {
	if r.weights != nil {
		floats.Scale(float64(r.Scenarios)/steady.Sum(r.weights), r.weights)
	}
	result := &Result{sample: r.newSample(r.losses), plan: r.plan, Shifts: len(r.proposal.components), Tilted: r.proposal.theta > 0}
	if result.Risk = result.sample.risk(); result.Tilted {
		result.Shifts /= 2
	}
	if result.Expected = result.EL; !r.linked {
		result.Expected = Estimate{Value: steady.Sum(r.expectedLosses())}
	}
	for k, losses := range r.periods {
		result.Periods = append(result.Periods, r.newSample(losses).risk())
		if k == len(r.periods)-1 {
			result.Cumulative = append(result.Cumulative, result.Risk)
			break
		}
		if k > 0 {
			floats.Add(losses, r.periods[k-1])
		}
		result.Cumulative = append(result.Cumulative, r.newSample(losses).risk())
	}
	return result
}
