package portfolio

import (
	"math"

	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	runsOff = "run off"
	renews  = "renew"
)

// hasLife reports whether a performing facility says when it ends.
func (in *input) hasLife(facility int) bool {
	f := &in.book.Facilities[facility]
	return !f.Terms.Defaulted && f.Source.Has(book.LifeColumn(f.Source))
}

func amortises(p *repayment.Profile) bool { return p.Kind != repayment.Bullet || len(p.Schedule) > 0 }

// readRunOff gives each facility's repayments, or nil if all exposures stay as they are up to the horizon.
func (in *input) readRunOff() (_ []repayment.Profile, ok bool) {
	b := in.book
	isStated := in.Settings.Given(maturingLoans)
	if isStated && in.Settings.Text(maturingLoans) == renews {
		return nil, true
	}
	if !isStated && in.horizon <= 1 {
		in.noteRenewal()
		return nil, true
	}
	if !b.Has(book.Maturity) && !b.Has(book.ExpectedLife) && !in.Has(book.SchedulesSheet) {
		if isStated {
			in.Settings.Warnf(maturingLoans, "%s has no effect, as the book has no column Maturity. Add it.", maturingLoans.Name)
		}
		return nil, true
	}
	profiles, ok := book.Repayments.Get(in.Run)
	var repaid []int
	for i := range profiles {
		if ok && in.isRepaid(i, &profiles[i]) {
			repaid = append(repaid, i)
		}
	}
	if len(repaid) == 0 {
		return nil, ok
	}
	in.corrected("kept a loan at risk in full up to the Horizon, whatever its maturity")
	row := b.Row(repaid[0])
	row.Notef(book.LifeColumn(row), "In VaR and ES, what is repaid before the Horizon runs off. That bears on %s. The first is in this row. If loans are replaced as they are repaid, set %s to %s.",
		spelling.Counted(len(repaid), "facility"), maturingLoans.Name, renews)
	return profiles, true
}

// isRepaid reports whether some or all of a facility is repaid before the horizon.
func (in *input) isRepaid(facility int, p *repayment.Profile) bool {
	if in.hasLife(facility) {
		return p.Life < in.horizon || amortises(p)
	}
	return len(p.Schedule) > 0 && !in.book.Facilities[facility].Terms.Defaulted
}

// noteRenewal names the choice that was made for the loans that mature within a horizon of a year or less.
func (in *input) noteRenewal() {
	if !in.book.Has(book.Maturity) || !in.Wants(keyword) {
		return
	}
	var maturing []int
	for i, row := range in.book.Rows() {
		if in.hasLife(i) && in.Years(row, book.LifeColumn(row)) < in.horizon {
			maturing = append(maturing, i)
		}
	}
	if len(maturing) > 0 {
		in.book.Row(maturing[0]).Notef(book.Maturity, "VaR and ES take a loan that matures before the Horizon as renewed. That holds for %s. The first is in this row. If they are not replaced, set %s to %s.",
			spelling.Counted(len(maturing), "facility"), maturingLoans.Name, runsOff)
	}
}

// exposureAt gives a facility's exposure at a time within its life. What its EAD has beyond the drawn amount stays to the end.
func exposureAt(p *repayment.Profile, ead, years float64) float64 {
	balance := p.BalanceAt(min(years, p.Life))
	if ead < p.Drawn {
		return balance * ead / p.Drawn
	}
	return balance + (ead - p.Drawn)
}

// step is a span of time, from the end of the step before, with the mean exposure at a default within it.
type step struct{ end, exposure, chance float64 }

// stepsOf gives the steps for which a facility is at risk. Their exposures never rise, and keep the expected loss.
func (in *input) stepsOf(facility int) []step {
	ead := in.whole[facility].EAD
	if in.runOff == nil || !in.isRepaid(facility, &in.runOff[facility]) {
		return []step{{end: in.horizon, exposure: ead}}
	}
	p := in.runOff[facility]
	if !in.hasLife(facility) { // it has only its schedule
		p.Life = in.horizon
	}
	end := min(p.Life, in.horizon)
	if !amortises(&p) {
		return []step{{end: end, exposure: ead}}
	}
	const maxSteps = 10
	length := math.Ceil(end / maxSteps)
	switch {
	case in.isMigration():
		length = end
	case end <= 2:
		length = 0.5
	}
	var steps []step
	for start := 0.0; start < end-1e-9; start += length {
		steps = append(steps, in.meanStep(facility, &p, start, min(start+length, end), end))
		// A slice cannot be negative, so a step whose exposure is higher is merged with the one before.
		for n := len(steps); n > 1 && steps[n-1].exposure > steps[n-2].exposure; n-- {
			before := steps[n-2]
			after := steps[n-1]
			chance := before.chance + after.chance
			steps = append(steps[:n-2], step{after.end, (before.chance*before.exposure + after.chance*after.exposure) / chance, chance})
		}
	}
	return steps
}

// meanStep averages the exposure month by month, by the chance of a default in each month. last is the end of the last step.
func (in *input) meanStep(facility int, p *repayment.Profile, start, end, last float64) step {
	const least = 1e-12 // keeps the mean defined where no default is possible
	s := step{end: end}
	months := math.Ceil(12 * (end - start))
	month := (end - start) / months
	before := in.defaultedBy(facility, start, last)
	for k := 1.0; k <= months; k++ {
		after := in.defaultedBy(facility, start+k*month, last)
		chance := max(after-before, least)
		s.exposure += chance * exposureAt(p, in.whole[facility].EAD, start+(k-0.5)*month)
		s.chance += chance
		before = after
	}
	s.exposure /= s.chance
	return s
}
