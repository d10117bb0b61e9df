package portfolio

import (
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// materialShare is the share of EAD above which a choice that nobody has confirmed is a warning.
const materialShare = 0.01

// isMaterial reports whether an amount is more than that share of the book.
func (in *input) isMaterial(amount float64) bool {
	total := 0.0
	for i := range in.book.Facilities {
		total += in.book.Facilities[i].EAD
	}
	return amount > materialShare*total
}

// pdsOver gives each facility's PD over some years. The caller must not change it.
func (in *input) pdsOver(years float64) ([]float64, bool) {
	if years == in.horizon {
		return in.pds.Values, true
	}
	if pds, known := in.otherPDs[years]; known {
		return pds, true
	}
	pds, ok := book.ModelPDs(in.Run, years)
	in.floor(pds.Values, years)
	if ok {
		in.otherPDs[years] = pds.Values
	}
	return pds.Values, ok
}

// floor raises PDs over some years to the setting Portfolio PD floor.
func (in *input) floor(pds []float64, years float64) {
	if !in.Settings.Given(pdFloor) {
		return
	}
	least := analysis.OverHorizon(in.Settings.NumberOr(pdFloor, 0), years)
	for i, pd := range pds {
		pds[i] = max(pd, least)
	}
}

// reviewZeroPDs warns of the PDs of 0 that come from a rating, where they are material. A grade's PD is 0 for want of defaults in its history.
func (in *input) reviewZeroPDs() {
	var zeros []int
	ead := 0.0
	for i, pd := range in.pds.Values {
		if f := &in.book.Facilities[i]; pd == 0 && f.Source.Blank(book.PD) {
			zeros = append(zeros, i)
			ead += f.EAD
		}
	}
	if len(zeros) == 0 || in.Settings.Given(pdFloor) {
		return
	}
	severity := issue.Note
	at := in.book.Row(zeros[0]).Place(book.Rating)
	// In migration mode such a facility still loses by downgrades.
	if in.isMaterial(ead) && in.Wants(keyword) && !in.isMigration() {
		severity = issue.Warning
		in.Log.Ask(issue.AboutSetting(at, "What is the least one-year PD that VaR and ES should take?", pdFloor.Name, []string{"0.01%", "0.03%", "0.05%", "0%"}, "0.03%"))
	}
	in.Log.Addf(severity, at, "The Rating gives a PD of 0 to %s, which VaR and ES therefore never let default. The first is in this row. Give the setting %s, such as 0.03%%, or 0 to confirm it.",
		spelling.Counted(len(zeros), "facility"), pdFloor.Name)
}

func (in *input) isMigration() bool {
	return in.Settings.Given(lossMode) && in.Settings.Text(lossMode) == migrationMode
}

// earlierYears is the number of whole years before the horizon.
func (in *input) earlierYears() int { return max(int(math.Ceil(in.horizon-0.01))-1, 0) }

// readYearlyPDs makes ready for pdTo.
func (in *input) readYearlyPDs() bool {
	for year := len(in.yearlyPDs) + 1; year <= in.earlierYears(); year++ {
		pds, ok := in.pdsOver(float64(year))
		if !ok {
			return false
		}
		in.yearlyPDs = append(in.yearlyPDs, pds)
	}
	return true
}

// pdTo gives a facility's PD up to a time within the horizon. The hazard rate is constant between whole years.
func (in *input) pdTo(facility int, years float64) float64 {
	last := in.whole[facility].PD
	if years >= in.horizon {
		return last
	}
	year := min(int(years), len(in.yearlyPDs))
	before := 0.0
	after := last
	end := in.horizon
	// A repaired generator can put a PD just below that of the year before.
	if year > 0 {
		before = min(in.yearlyPDs[year-1][facility], last)
	}
	if year < len(in.yearlyPDs) {
		after = min(max(in.yearlyPDs[year][facility], before), last)
		end = float64(year + 1)
	}
	part := (years - float64(year)) / (end - float64(year))
	if part == 0 || before == 1 {
		return before
	}
	return -math.Expm1((1-part)*math.Log1p(-before) + part*math.Log1p(-after))
}

// defaultedBy gives the chance that a facility which defaults before an end has done so by a time.
func (in *input) defaultedBy(facility int, years, end float64) float64 {
	if pd := in.pdTo(facility, end); pd > 0 {
		return in.pdTo(facility, min(years, end)) / pd
	}
	return min(years/end, 1)
}

// maxYearlyLosses bounds the memory of the loss by year.
const maxYearlyLosses = 50_000_000

// readEarlierPDs gives each slice its PD up to each whole year before the horizon.
func (in *input) readEarlierPDs() bool {
	years := in.earlierYears()
	if years < 1 {
		return true
	}
	facilities := in.model.Facilities
	if years*max(in.Settings.Int(analysis.Scenarios), len(facilities)) > maxYearlyLosses {
		in.Settings.Warnf(horizon, "The loss by year is left out, as it would take too much memory. To get it, lower Scenarios or Horizon.")
		return true
	}
	if !in.readYearlyPDs() {
		return false
	}
	in.warnOfFallingPDs()
	all := make([]float64, years*len(facilities))
	for k := range facilities {
		f := &facilities[k]
		s := in.slice(k)
		f.EarlierPDs = all[k*years:][:years]
		for year, pds := range in.yearlyPDs {
			f.EarlierPDs[year] = min(pds[s.facility], f.PD, s.guarantorPDTo(float64(year+1)))
		}
	}
	return true
}

// warnOfFallingPDs is for the models of a firm that test for default at the horizon only.
func (in *input) warnOfFallingPDs() {
	for i := range in.whole {
		last := in.whole[i].PD
		for year, pds := range in.yearlyPDs {
			if pds[i] > 1.01*last+1e-9 {
				in.book.Row(i).Warnf(book.ID, "The facility's PD is %s to year %d but only %s to the Horizon, as its firm's model tests for default on the last day alone. The lower one is used, also for the years before. Shorten the Horizon, or use the Firms sheet with Firm PD set to first passage.",
					report.InPercent.Of(pds[i]), year+1, report.InPercent.Of(last))
				break
			}
		}
	}
}
