package impairment

import (
	"math"

	"creditsheet/calc/impairment"
)

// traceStep is what the formulas of one step give, apart from the scenarios.
type traceStep struct {
	from, to, balance, exposure  float64
	undrawnShare, kept, discount float64
}

// traceOutlook is what the formulas give under one scenario.
type traceOutlook struct {
	impairment.Scenario
	years     []impairment.Year // from year 0, which is today
	pds       []float64         // by year, from year 0; nil for a facility that has no steps
	survivals []float64         // to the end of each year
	steps     []traceLoss

	oneYearPD, lifetimePD          float64
	twelveMonth, lifetime, undrawn float64
}

type traceLoss struct{ survival, index, lgd, loss float64 }

// workOut does what the formulas do, for the facility on which the sheet opens.
func (t *trace) workOut() {
	for position, index := range t.weighted {
		o := traceOutlook{Scenario: t.a.Economy.scenario(index), years: []impairment.Year{{Index: 1}}}
		o.years = append(o.years, t.a.Economy.Path(o.Scenario)...)
		for len(o.years) <= t.grid.years {
			o.years = append(o.years, impairment.Year{Index: o.years[len(o.years)-1].Index})
		}
		if t.is("basis", overSteps) {
			t.workOutYears(&o, position)
			t.workOutSteps(&o)
		} else {
			t.workOutToday(&o)
		}
		t.outlooks = append(t.outlooks, o)
	}
}

func (t *trace) workOutYears(o *traceOutlook, position int) {
	o.pds = []float64{0}
	o.survivals = []float64{1}
	for y := 1; y <= t.years; y++ {
		pd := t.a.Economy.Shift(t.number("pd"), o.years[y])
		if source := t.sourceOf[t.opensOn]; source >= 0 && (y > 1 || !t.has("pd")) {
			pd = t.sources[source].pds[position][y-1]
		}
		o.pds = append(o.pds, pd)
		o.survivals = append(o.survivals, o.survivals[y-1]*(1-pd))
	}
}

// step works out the step that has a number, from 1.
func (t *trace) step(k int) traceStep {
	s := traceStep{from: float64(k-1) / t.number("perYear"), to: float64(k) / t.number("perYear")}
	if float64(k) == t.number("steps") {
		s.to = t.number("life")
	}
	profile := &t.a.profiles[t.opensOn]
	s.balance = profile.BalanceAt(s.from)
	if profile.Schedule != nil {
		s.balance = profile.BalanceAt((s.from + s.to) / 2)
	}
	undrawn := t.number("ead") - t.number("gross")
	s.exposure = s.balance + undrawn
	if s.exposure > 0 {
		s.undrawnShare = undrawn / s.exposure
	}
	s.kept = math.Pow(1-t.number("prepayment"), s.from)
	s.discount = math.Pow(1+t.number("i"), -s.to)
	return s
}

func (o *traceOutlook) indexAt(years float64) float64 {
	atEnd := func(y int) float64 { return o.years[min(y, len(o.years)-1)].Index }
	whole := int(years)
	return atEnd(whole) + (years-float64(whole))*(atEnd(whole+1)-atEnd(whole))
}

func (t *trace) lgd(exposure, index float64) float64 {
	switch {
	case !t.has("unsecured"):
		return t.number("lgd")
	case exposure == 0:
		return 0
	}
	return t.number("unsecured") * max(0, 1-(t.number("financial")+t.number("other")*index*t.number("sale"))/exposure)
}

func (t *trace) workOutSteps(o *traceOutlook) {
	perYear := t.a.Method.StepsPerYear
	before := 1.0
	for k := 1; k <= int(t.number("steps")); k++ {
		s := t.step(k)
		y := (k - 1) / perYear
		l := traceLoss{survival: o.survivals[y] * math.Pow(1-o.pds[y+1], s.to-float64(y)), index: o.indexAt(s.to + t.number("wait"))}
		l.lgd = t.lgd(s.exposure, l.index)
		l.loss = (before - l.survival) * s.kept * s.exposure * l.lgd * s.discount
		o.steps = append(o.steps, l)
		o.lifetime += l.loss
		if y == 0 {
			o.twelveMonth += l.loss
		}
		if y == 0 || t.is("short", "no") {
			o.undrawn += l.loss * s.undrawnShare
		}
		before = l.survival
	}
	o.oneYearPD = o.pds[1]
	o.lifetimePD = 1 - before
}

func (t *trace) workOutToday(o *traceOutlook) {
	ead := t.number("ead")
	pd := math.NaN()
	loss := t.number("rate") * ead
	if t.is("basis", asImpaired) {
		pd = 1
		loss = ead * t.lgd(ead, o.indexAt(t.number("wait")))
	}
	if t.has("individual") {
		loss = t.number("individual")
	}
	o.oneYearPD = pd
	o.lifetimePD = pd
	o.twelveMonth = loss
	o.lifetime = loss
	if ead > 0 {
		o.undrawn = loss * (1 - t.number("gross")/ead)
	}
}

func (t *trace) weightedSum(of func(*traceOutlook) float64) (sum float64) {
	for i := range t.outlooks {
		sum += t.outlooks[i].Weight * of(&t.outlooks[i])
	}
	return sum
}
