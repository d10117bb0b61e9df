package bubbles

import (
	"maps"
	"math"
	"slices"

	"creditsheet/calc/bubble"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// variant is a case as it is simulated: a row itself, a point of its sweep, or a shock to it.
type variant struct {
	bubble.Case
	of    *firmCase
	shock string
	paths int

	pd, size float64
	*bubble.Outcome
}

// plan is all that is simulated.
type plan struct {
	rows, sweeps, shocks []*variant
	levels               []float64
}

// The shocks of Jacobs (2016), table 4.2, as changes to any case.
var shockList = []struct {
	name  string
	apply func(*bubble.Case)
}{
	{"None", func(*bubble.Case) {}},
	{"Volatility doubled", func(c *bubble.Case) { c.Volatility *= 2 }},
	{"Volatility down 20%", func(c *bubble.Case) { c.Volatility *= 0.8 }},
	{"Drift up 2 points", func(c *bubble.Case) { c.Drift += 0.02 }},
	{"Drift down 2 points", func(c *bubble.Case) { c.Drift -= 0.02 }},
	{"LGD volatility up 50%", func(c *bubble.Case) { c.LGD.Volatility *= 1.5 }},
	{"LGD volatility down 50%", func(c *bubble.Case) { c.LGD.Volatility *= 0.5 }},
	{"LGD speed up 12.5%", func(c *bubble.Case) { c.LGD.Speed *= 1.125 }},
	{"LGD speed down 12.5%", func(c *bubble.Case) { c.LGD.Speed *= 0.875 }},
	{"Debt up 12.5%", func(c *bubble.Case) { c.Debt *= 1.125 }},
	{"Debt down 6.25%", func(c *bubble.Case) { c.Debt *= 0.9375 }},
}

func prepare(r *analysis.Run) analysis.Calculation {
	index, ok := firms.Get(r)
	if !ok || len(index.All) == 0 {
		return nil
	}
	p := &plan{levels: r.Levels()}
	for _, c := range index.All {
		p.add(c, paths.Of(r, c.row))
	}
	seconds := 0.0
	seed := r.Seed()
	for _, v := range p.all() {
		perStep := 2e-8
		if v.Case.LGD.Exponent != 0.5 {
			perStep *= 3
		}
		seconds += perStep * float64(v.paths) * float64(v.Steps+20)
	}
	if len(p.rows) == 0 || !r.Affords(seconds, "The bubble simulations", "Lower Paths or Steps, or ask for fewer cases") {
		return nil
	}
	return func() error {
		if err := p.simulate(r, seed); err != nil {
			return err
		}
		for _, v := range p.rows {
			v.warn()
		}
		return p.present(r, seed)
	}
}

func (p *plan) all() []*variant { return slices.Concat(p.rows, p.sweeps, p.shocks) }

// add plans a row, unless any of its variants cannot be calculated.
func (p *plan) add(c *firmCase, count int) {
	paths.WarnOfThinTail(c.row, count, p.levels[len(p.levels)-1])
	vary := func(shock string, apply func(*bubble.Case)) *variant { return newVariant(c, count, shock, apply) }
	more := plan{rows: []*variant{vary("", func(c *bubble.Case) { c.Describe = true })}}
	for _, to := range slices.Compact(slices.Sorted(slices.Values(c.row.Numbers(sweep)))) {
		more.sweeps = append(more.sweeps, vary("", func(c *bubble.Case) { c.Firm = c.WithElasticity(to) }))
	}
	if c.row.Flag(shocks) {
		for _, s := range shockList {
			more.shocks = append(more.shocks, vary(s.name, s.apply))
		}
	}
	if c.row.OK() {
		p.rows = append(p.rows, more.rows...)
		p.sweeps = append(p.sweeps, more.sweeps...)
		p.shocks = append(p.shocks, more.shocks...)
	}
}

// newVariant applies a change to a case, and works out the variant's closed forms.
func newVariant(c *firmCase, pathCount int, shock string, apply func(*bubble.Case)) *variant {
	v := &variant{Case: c.Case, of: c, shock: shock, paths: pathCount}
	apply(&v.Case)
	var err error
	v.pd, err = v.Case.PD(v.Years)
	if err == nil {
		v.size, err = v.Size(c.row.Number(rate), v.Years)
	}
	if err != nil {
		c.fail(err)
	}
	return v
}

// simulate runs together all variants with the same number of paths, each distinct one once.
func (p *plan) simulate(r *analysis.Run, seed uint64) error {
	byCount := make(map[int][]*variant)
	for _, v := range p.all() {
		byCount[v.paths] = append(byCount[v.paths], v)
	}
	for _, count := range slices.Sorted(maps.Keys(byCount)) {
		var distinct []bubble.Case
		known := make(map[bubble.Case]int)
		which := make([]int, len(byCount[count]))
		for i, v := range byCount[count] {
			key := v.Case
			key.Describe = true // only the rows ask to be described, and they come first
			if _, ok := known[key]; !ok {
				known[key] = len(distinct)
				distinct = append(distinct, v.Case)
			}
			which[i] = known[key]
		}
		outcomes, err := bubble.Simulate(r.Context, distinct, bubble.Options{Paths: count, Levels: p.levels, Seed: seed, Threads: r.Threads, Progress: r.Progress("Simulating bubbles")})
		if err != nil {
			return err
		}
		for i, v := range byCount[count] {
			v.Outcome = &outcomes[which[i]]
		}
	}
	return nil
}

// warn warns where a row's simulation is too noisy or too biased to rely on.
func (v *variant) warn() {
	const enough = 10
	row := v.of.row
	n := float64(v.paths)
	simulated := v.Outcome.PD.Value
	switch noise := math.Sqrt(v.pd * (1 - v.pd) / n); {
	case v.pd*n < enough:
		row.Warnf(paths.Column, "%s defaults on only %.0f of its paths, as its PD is %s. That is too few for EL, ES, EHPCL and their standard errors to be trusted. Raise Paths.", v.of.name, simulated*n, report.InPercent.Of(v.pd))
	case math.Abs(simulated-v.pd) > 4*noise+2/n:
		row.Warnf(steps, "The simulated PD of %s, %s, is too far from the exact %s, so its losses are biased too. Raise Steps.", v.of.name, report.InPercent.Of(simulated), report.InPercent.Of(v.pd))
	}
	if es := v.ES[len(v.ES)-1].Absolute.Value; es > 1 && row.Blank(lgdCap) {
		row.Warnf(lgdCap, "The ES of %s is %s of the exposure, as nothing keeps the LGD below 100%%. Enter an LGD cap if no more can be lost.", v.of.name, report.InPercent.Of(es))
	}
}
