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

	// EveryName draws each obligor by name. Otherwise the obligors of a large book that are too small
	// to bear on the tail singly, its granular rest, are drawn as one sum given the factors.
	EveryName bool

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
	// Expected is the exact expected loss, where EL is the mean of the scenarios.
	Expected Estimate
	// Periods is the loss between each two dates, and Cumulative that up to each
	// date, if the facilities have EarlierPDs.
	Periods, Cumulative []Risk

	Facilities []Contribution
	Parts      [][]Contribution // by partition and part

	Shifts int  // the number of bad states of the world that importance sampling aimed at
	Tilted bool // it tilted the defaults too

	// Granular is the number of obligors that were not drawn by name. See Options.EveryName.
	Granular int
	// Doubt is empty, or a clause that says why the tail at the highest level and its standard errors cannot be trusted.
	Doubt string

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

// Simulate estimates the book's loss distribution. Its memory grows with the
// facilities and with the scenarios, never with their product.
func Simulate(ctx context.Context, b Book, o Options) (*Result, error) {
	if err := errors.Join(b.check(o.Levels), o.check(len(b.Facilities))); err != nil {
		return nil, err
	}
	return simulateLike(ctx, b, o, nil)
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

// Stressed simulates the book again with its facilities changed. As far as the changed book allows,
// each obligor meets the same factors and the same idiosyncratic shock. Where the change opens another
// way into the tail, importance sampling aims anew. It gives no contributions. progress may be nil.
func (r *Result) Stressed(ctx context.Context, facilities []Facility, progress func(done, total int)) (*Result, error) {
	b := r.plan.book
	b.Facilities = facilities
	o := r.plan.Options
	o.Contributions = false
	o.Progress = progress
	if err := b.check(o.Levels); err != nil {
		return nil, err
	}
	if (facilities[0].Migration == nil) != (r.plan.layout != nil) {
		return nil, errors.New("a stressed book must be in the mode of the base case")
	}
	return simulateLike(ctx, b, o, r.plan)
}

// run is a simulation under way.
type run struct {
	*plan
	*model             // with the pools that are not granular spelt out
	given    *model    // the book as it was given
	origins  []int32   // by facility of the model, the facility of the given book; nil if they are the same
	expected []float64 // by facility of the given book

	sampler   sampler
	rest      *rest // nil if there is none
	accounts  accounts
	fixed     float64 // the loss that is charged to no account
	blocks    int
	batchSize int
	batches   []*batch // by worker

	losses, weights []float64   // by scenario
	periods         [][]float64 // by period and scenario
}

// prepare makes the sampler, and the room for what it draws.
func (r *run) prepare() {
	if r.isMigration() {
		r.sampler = newMigrationSampler(r.model, r.singleOut(r.proposal.theta, r.topLevel()), r.proposal.theta)
	} else {
		r.sampler = newDefaultSampler(r.model, *r.layout)
	}
	if r.rest != nil {
		r.sampler = restSampler{r.sampler, r.rest}
	}
	r.accounts = r.sampler.accounts()
	r.fixed = steady.Sum(r.accounts.fixed)
	r.batchSize = batchSize(r.model, r.sampler)
	// The contributions get their standard errors from the spread over the blocks.
	r.blocks = min(max(r.Scenarios>>14, 64), 1024, r.Scenarios/cycle)
	// A worker takes about 140 bytes for each facility, with its garbage, and all together about 1 GB.
	r.batches = make([]*batch, min(parallel.Threads(r.Threads), 1+6_000_000/len(r.Facilities)))
	r.losses = make([]float64, r.Scenarios)
	if len(r.proposal.components) > 0 {
		r.weights = make([]float64, r.Scenarios)
	}
	if dates := len(r.Facilities[0].EarlierPDs); dates > 0 && !r.isMigration() {
		r.periods = byLane(dates+1, r.Scenarios)
	}
}

func (r *run) simulate(ctx context.Context) (*Result, error) {
	r.prepare()
	var sums *contributionSums
	if r.Contributions {
		sums = newContributionSums(r)
	}
	if err := r.drawAll(ctx, sums); err != nil {
		return nil, err
	}
	result := r.measure()
	if sums != nil {
		if err := sums.replayTail(ctx, result); err != nil {
			return nil, err
		}
		sums.report(result)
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
		first := 100
		rest := 0
		if r.Contributions {
			first = 98
			rest = 2
			if r.weights != nil {
				first = 60
				rest = 40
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

// drawAll fills in the losses and the weights, and enters them in the sums unless those are nil.
func (r *run) drawAll(ctx context.Context, sums *contributionSums) error {
	return parallel.Fold(ctx, r.blocks, r.pass(false), func(worker, block int) *blockTotals {
		totals := sums.newBlock()
		from, to := r.scenarios(block)
		all := make([]int, to-from)
		for k := range all {
			all[k] = from + k
		}
		r.playAll(ctx, worker, all, func(b *batch, scenarios []int) {
			first := scenarios[0]
			weights := []float64(nil)
			copy(r.losses[first:], b.losses[:b.size])
			if r.weights != nil {
				weights = r.weights[first:][:b.size]
				r.proposal.weigh(b, weights)
			}
			for k := range r.periods {
				copy(r.periods[k][first:], b.periods[k][:b.size])
			}
			if totals != nil {
				totals.enterBody(b, weights, sums.centre)
			}
		})
		if totals != nil {
			sums.postBody(totals)
		}
		return totals
	}, sums.addBody)
}

func (r *run) measure() *Result {
	if r.weights != nil {
		floats.Scale(float64(r.Scenarios)/steady.Sum(r.weights), r.weights)
	}
	result := &Result{sample: r.newSample(r.losses), plan: r.plan, Shifts: len(r.proposal.components), Tilted: r.proposal.theta > 0}
	result.Risk = result.sample.risk()
	if result.Tilted {
		result.Shifts /= 2
	}
	result.Expected = Estimate{Value: steady.Sum(r.expected)}
	result.Doubt = r.doubt(result)
	if r.rest != nil {
		result.Granular = r.rest.names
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
