package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis"
)

// A facility that is guaranteed, or is repaid before the horizon, is cut into slices. Each is a facility of
// the model with a PD of its own, on the latent variable of the borrower. The worse that variable, the
// earlier the default and the more slices are lost.

// slice says what a facility of the model is a part of.
type slice struct {
	facility    int
	years       float64 // for which it is at risk
	guarantorPD float64 // over one year; 1 if it has no guarantor
	share       float64 // of the facility's EAD today; only in migration mode
}

func (s slice) isGuaranteed() bool { return s.guarantorPD < 1 }

func (s slice) guarantorPDTo(years float64) float64 {
	if !s.isGuaranteed() {
		return 1
	}
	return analysis.OverHorizon(s.guarantorPD, years)
}

// slice gives that of a facility of the model.
func (in *input) slice(k int) slice {
	if in.slices == nil {
		return slice{facility: k, years: in.horizon, guarantorPD: 1, share: 1}
	}
	return in.slices[k]
}

// slicesOf gives the facilities of the model that make up a facility of the book.
func (in *input) slicesOf(facility int) (from, to int) {
	if in.slices == nil {
		return facility, facility + 1
	}
	byFacility := func(s slice, facility int) int { return s.facility - facility }
	from, _ = slices.BinarySearchFunc(in.slices, facility, byFacility)
	to, _ = slices.BinarySearchFunc(in.slices, facility+1, byFacility)
	return from, to
}

// cut gives the model its slices, if any facility needs them.
func (in *input) cut() (ok bool) {
	runOff, ok := in.readRunOff()
	guarantees := in.readGuarantees()
	if !ok || runOff == nil && guarantees == nil {
		return ok
	}
	if !in.readYearlyPDs() {
		return false
	}
	in.runOff = runOff
	in.model.Facilities = make([]portfolio.Facility, 0, len(in.whole))
	in.slices = make([]slice, 0, len(in.whole))
	for i := range in.whole {
		steps := in.stepsOf(i)
		first := len(in.slices)
		for _, l := range in.layersOf(i, guarantees[i], steps[len(steps)-1].end) {
			in.addSlices(i, l, steps)
		}
		if len(in.slices) == first { // it has no exposure
			in.model.Facilities = append(in.model.Facilities, in.whole[i])
			in.slices = append(in.slices, slice{facility: i, years: in.horizon, guarantorPD: 1, share: 1})
		}
		in.model.Facilities[first].Continues = false
	}
	return true
}

// addSlices cuts a layer of a facility into what is repaid at the end of each step.
func (in *input) addSlices(facility int, l layer, steps []step) {
	whole := in.whole[facility]
	for k, step := range steps {
		s := slice{facility: facility, years: step.end, guarantorPD: l.guarantorPD, share: l.partOf(whole.EAD) / whole.EAD}
		amount := l.partOf(step.exposure)
		if k+1 < len(steps) {
			amount -= l.partOf(steps[k+1].exposure)
		}
		if in.isMigration() { // each layer is repaid in proportion, as it is valued so
			amount = s.share * step.exposure
		}
		if !(amount > 0) {
			continue
		}
		f := whole
		f.EAD = amount
		f.PD = min(in.pdTo(facility, s.years), s.guarantorPDTo(s.years))
		f.Continues = true
		if f.Undrawn > 0 {
			f.Undrawn *= amount / whole.EAD
		}
		in.setLGD(&f, l.lgd)
		in.model.Facilities = append(in.model.Facilities, f)
		in.slices = append(in.slices, s)
	}
}

// setLGD changes a facility's mean LGD. A standard deviation that no longer fits keeps its share of the most that the mean allows.
func (in *input) setLGD(f *portfolio.Facility, lgd float64) {
	if !in.model.Severity.NormalLGD && !portfolio.FitsBeta(lgd, f.LGDSD) {
		f.LGDSD *= math.Sqrt(lgd * (1 - lgd) / (f.LGD * (1 - f.LGD)))
	}
	f.LGD = lgd
}
