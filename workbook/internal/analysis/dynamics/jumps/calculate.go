package jumps

import (
	"math"
	"slices"

	"creditsheet/calc/firm"
	"creditsheet/calc/jump"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

// mostDetailed is the number of rows that get a term structure, a density and a smile unasked.
const mostDetailed = 100

// outcome is a firm's results.
type outcome struct {
	*firmCase
	maturities []float64 // none if the row gets no details
	simulation jump.Simulation

	merton           firm.Firm
	horizon          point
	curve            []point
	returns, density []float64
	faces, smile     []float64
	simulated        jump.Simulated
}

// point is a firm at one maturity.
type point struct {
	*outcome
	at float64
	jump.Result
	jump.Moments
}

func prepare(r *analysis.Run) analysis.Calculation {
	index, ok := firms.Get(r)
	var all []*outcome
	seconds := 0.0
	for i, c := range index.All {
		o := &outcome{firmCase: c}
		if i < mostDetailed || c.row.Has(maturities) {
			o.readMaturities(r)
		} else if i == mostDetailed {
			c.row.Notef(cases.Firm, "From here on, only rows that list their Maturities get a term structure, a density and a smile.")
		}
		if c.row.Flag(simulate) {
			o.simulation = jump.Simulation{Paths: paths.Of(r, c.row), Steps: c.row.Int(steps), Seed: r.Seed(), Threads: r.Threads, Progress: r.Progress("Simulating " + c.name)}
		}
		if c.row.OK() {
			all = append(all, o)
			seconds = seconds + o.seconds()
		}
	}
	if !ok || len(all) == 0 || !r.Affords(seconds, "The jump diffusions", "Lower Paths or Steps, or list fewer firms or Maturities") {
		return nil
	}
	return func() error {
		done, err := cases.Each(r, all, func(o *outcome) error { return o.calculate(r) }, (*outcome).fail)
		if len(done) > 0 {
			present(r, done)
		}
		return err
	}
}

func (o *outcome) readMaturities(r *analysis.Run) {
	o.maturities = []float64{o.years}
	for _, term := range o.row.Terms(maturities) {
		o.maturities = append(o.maturities, cases.Years(r, o.row, maturities, term, cases.MaxYears))
	}
	slices.Sort(o.maturities)
	o.maturities = slices.Compact(o.maturities)
}

// seconds estimates the CPU time.
func (o *outcome) seconds() float64 {
	terms, _ := o.Terms(o.years) // a maturity that fails costs nothing
	seconds := 1e-6 * float64(terms)
	if len(o.maturities) > 0 {
		seconds *= 3
	}
	for _, years := range o.maturities {
		terms, _ := o.Terms(years)
		seconds += 1e-6 * float64(terms)
	}
	draws := float64(o.steps()) + (o.Jumps.Rate+o.Rate.JumpRate)*o.years
	if o.Variance.Stationary {
		draws += 15 * o.Jumps.Rate / o.Variance.Speed
	}
	return seconds + 5e-8*draws*float64(o.simulation.Paths)
}

func (o *outcome) steps() int {
	if o.simulation.Steps > 0 {
		return o.simulation.Steps
	}
	return o.Steps(o.years)
}

func (o *outcome) calculate(r *analysis.Run) (err error) {
	if err := o.calibrate(r); err != nil {
		return err
	}
	o.merton, err = o.Merton(o.years)
	if err != nil {
		return err
	}
	o.horizon, err = o.point(o.years)
	if err != nil {
		return err
	}
	if len(o.maturities) > 0 {
		if err := o.addDetails(r); err != nil {
			return err
		}
	}
	if o.simulation.Paths > 0 {
		o.simulated, err = o.Simulate(r.Context, o.years, o.simulation)
		if err == nil {
			o.warnOfDisagreement()
		}
	}
	return err
}

func (o *outcome) point(years float64) (p point, err error) {
	p = point{outcome: o, at: years}
	p.Result, err = o.At(years)
	if err == nil {
		p.Moments, err = o.Firm.Moments(years)
	}
	return p, err
}

func (o *outcome) addDetails(r *analysis.Run) (err error) {
	var missing []string
	for _, years := range o.maturities {
		if r.Context.Err() != nil {
			return r.Context.Err()
		}
		if p, err := o.point(years); err == nil {
			o.curve = append(o.curve, p)
		} else {
			missing = append(missing, report.InYears.Of(years).String())
		}
	}
	if len(missing) > 0 {
		o.row.Warnf(maturities, "The term structure of %s leaves out %s years, where the transform cannot be inverted accurately. List other Maturities.", o.name, spelling.SomeWords(missing))
	}
	for z := -50.0; z <= 40; z++ {
		o.returns = append(o.returns, o.horizon.Mean+z/10*o.horizon.SD)
	}
	for tenths := 3.0; tenths <= 20; tenths++ {
		o.faces = append(o.faces, o.Assets*tenths/10)
	}
	o.density, err = o.Density(o.years, o.returns)
	if err == nil {
		o.smile, err = o.Smile(o.years, o.faces)
	}
	return err
}

// mertonSpread is that of the same debt in Merton's model, on the same discount factor.
func (p point) mertonSpread() float64 {
	neutral := p.merton.RiskNeutral(-math.Log(p.Discount) / p.at)
	shortfall, _ := neutral.LGD(p.at)
	if lost := neutral.PD(p.at) * (1 - (1-shortfall)*neutral.Debt/p.Firm.Debt); lost < 1-1e-9 {
		return -math.Log1p(-lost) / p.at
	}
	return report.Blank // worthless
}

// comparison is a figure by the transform and by simulation.
type comparison struct {
	*outcome
	measure string
	unit    report.Unit
	exact   float64
	jump.Estimate
	events float64 // that the figure is expected to rest on
}

func (o *outcome) comparisons() []comparison {
	h := o.horizon.Result
	s := o.simulated
	n := float64(o.simulation.Paths)
	all := []comparison{{outcome: o, measure: "PD", unit: report.InPercent, exact: h.PD, Estimate: s.PD, events: n * min(h.PD, 1-h.PD)}}
	if h.LGD > 0 && s.Defaults > 1 {
		all = append(all, comparison{outcome: o, measure: "LGD", unit: report.InPercent, exact: h.LGD, Estimate: s.LGD, events: n * h.PD})
	}
	return append(all,
		comparison{outcome: o, measure: "Discount factor", unit: report.InNumbers, exact: h.Discount, Estimate: s.Discount, events: n},
		comparison{outcome: o, measure: "Debt value", unit: report.InMoney, exact: h.Debt, Estimate: s.Debt, events: n * h.RiskNeutralPD})
}

// gap is the difference in standard errors, or Blank if the simulation has too little to go by.
func (c comparison) gap() float64 {
	if c.events < 30 || c.StdError <= 1e-9*math.Abs(c.exact) {
		return report.Blank
	}
	return (c.Value - c.exact) / c.StdError
}

func (o *outcome) warnOfDisagreement() {
	for _, c := range o.comparisons() {
		if gap := math.Abs(c.gap()); gap > 4 {
			o.row.Warnf(simulate, "The simulated %s of %s is %.1f standard errors from the transform's. The simulation's %d time steps are likely too few: raise Steps.", c.measure, o.name, gap, o.steps())
		}
	}
}
