package solvency

import (
	"slices"

	rules "creditsheet/calc/capital"
	"creditsheet/calc/solvency"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// standing is the bank against its requirements.
type standing struct {
	rwaName string // the measure of Capital summary that the ratios are over
	bank    solvency.Bank
	solvency.Ratios
	countercyclical countercyclical
	profit          float64 // report.Blank if it is not given
}

// namedRatio is a ratio, with the amount that it is a share of.
type namedRatio struct {
	name, meaning string
	base          float64
	solvency.Ratio
}

func wantsRatios(r *analysis.Run) bool { return givesAny(r, ownFunds...) }

// standings is nil, after saying why, for a bank that has no capital ratios.
var standings = analysis.NewShared(func(r *analysis.Run) (*standing, bool) { return readStanding(r), true })

func readStanding(r *analysis.Run) *standing {
	if !r.Settings.Given(cet1) {
		first := ownFunds[slices.IndexFunc(ownFunds, r.Settings.Given)]
		r.Settings.Warnf(first, "%s is given but CET1 capital is not, so there are no capital ratios. Add the setting CET1 capital.", first.Name)
		return nil
	}
	t, ok := total.Get(r)
	if !ok || t.lack != "" {
		return nil
	}
	faultsBefore := r.Settings.Faults()
	s := standing{bank: readBank(r, t), profit: r.Settings.NumberOr(interimProfit, report.Blank)}
	s.rwaName = "Total floored RWA"
	if t.credit.IsStandardised() {
		s.rwaName = "Total RWA"
	}
	s.countercyclical = readCountercyclical(r, t.credit)
	s.bank.Countercyclical = s.countercyclical.rate
	if r.Settings.Faults() > faultsBefore {
		return nil
	}
	if t.floored == 0 {
		r.Settings.Warnf(cet1, "Total RWA is 0, so there are no capital ratios. Check that the book is whole.")
		return nil
	}
	var err error
	s.Ratios, err = s.bank.Ratios()
	if err != nil {
		r.Settings.Errorf(cet1, "The capital ratios could not be calculated: %v.", err)
		return nil
	}
	s.review(r)
	return &s
}

func prepareRatios(r *analysis.Run) analysis.Calculation {
	s, _ := standings.Get(r)
	if s == nil {
		return nil
	}
	t, _ := total.Get(r)
	return func() error {
		r.Add(s.page(t))
		s.headlines(r)
		s.brief(r)
		return nil
	}
}

func readBank(r *analysis.Run, t totalRisk) solvency.Bank {
	isUK := book.ChosenRegime(r) == rules.UK31
	b := solvency.Bank{
		CET1:               r.Settings.Number(cet1),
		AT1:                r.Settings.Number(at1),
		Tier2:              r.Settings.Number(tier2),
		RWA:                t.floored,
		Pillar2:            r.Settings.Number(pillar2),
		GSII:               r.Settings.Number(gsiiBuffer),
		OSII:               r.Settings.Number(osiiBuffer),
		SystemicRisk:       r.Settings.Number(systemicRisk),
		AddSystemicBuffers: isUK,
		LeverageExposure:   r.Settings.NumberOr(leverageExposure, 0),
	}
	if isUK && b.SystemicRisk > 0 {
		r.Settings.Warnf(systemicRisk, "UK 3.1 has no systemic risk buffer, so this rate is not used. Clear it, or enter it as the O-SII buffer.")
		b.SystemicRisk = 0
	}
	return b
}

func (s *standing) named() []namedRatio {
	all := []namedRatio{
		{name: "CET1 ratio", meaning: "CET1 capital over " + s.rwaName, base: s.bank.RWA, Ratio: s.CET1},
		{name: "Tier 1 ratio", meaning: "CET1 and AT1 capital over " + s.rwaName, base: s.bank.RWA, Ratio: s.Tier1},
		{name: "Total capital ratio", meaning: "Tier 1 and Tier 2 capital over " + s.rwaName, base: s.bank.RWA, Ratio: s.Total},
	}
	if s.bank.LeverageExposure > 0 {
		all = append(all, namedRatio{name: "Leverage ratio", meaning: "Tier 1 capital over the Leverage exposure", base: s.bank.LeverageExposure, Ratio: s.Leverage})
	}
	return all
}

// review warns of a requirement that is missed, and of ratios that may rest on a part of the bank.
func (s *standing) review(r *analysis.Run) {
	if !operational.Given(r) && !r.Settings.Given(otherRWA) {
		r.Settings.Warnf(cet1, "The capital ratios count no operational risk, and so are too high. Add a Business indicator or Gross income sheet, or enter that RWA in the setting Other RWA.")
		q := issue.AboutSetting(r.Settings.Place(cet1), "What is the bank's RWA for operational risk, CVA and settlement? Type the amount.", otherRWA.Name, nil, "")
		q.Dated = true
		r.Log.Ask(q)
	}
	if s.CET1.Value > 1 {
		r.Settings.Warnf(cet1, "CET1 capital exceeds Total RWA. Check that the book holds all of the bank's assets, in the same units as its capital.")
	}
	for _, ratio := range s.named() {
		if !ratio.MeetsMinimum() {
			r.Settings.Warnf(cet1, "The %s of %s is below its minimum of %s. Check that own funds and the book are in the same units; if they are, the bank is in breach.",
				ratio.name, percent(ratio.Value), percent(ratio.Minimum))
		}
	}
	if s.Payout < 1 && s.CET1.MeetsMinimum() && s.Tier1.MeetsMinimum() && s.Total.MeetsMinimum() {
		r.Settings.Warnf(cet1, "The CET1 left for buffers is %s of RWA, against a combined buffer of %s, so at most %s of profit may be distributed. See Capital ratios.",
			percent(s.LeftForBuffers), percent(s.CombinedBuffer), report.Level(s.Payout))
	}
	if s.Leverage.MeetsMinimum() && !s.Leverage.MeetsBuffers() {
		r.Settings.Warnf(leverageExposure, "The Leverage ratio of %s is below the %s that a G-SII needs with its buffer. That limits distributions further than Capital ratios shows.",
			percent(s.Leverage.Value), percent(s.Leverage.WithBuffers))
	}
}

// percent spells a ratio as its cell shows it.
func percent(x float64) string { return report.InPercent.Of(x).String() }

func (s *standing) headlines(r *analysis.Run) {
	for _, ratio := range s.named() {
		r.Headline(section, ratio.name, report.InPercent.Of(ratio.Value))
	}
	r.Headline(section, "CET1 beyond all minima and buffers", report.InMoney.Of((s.LeftForBuffers-s.CombinedBuffer)*s.bank.RWA))
}

// ratioRow is a row of Capital ratios. Only a ratio has requirements.
type ratioRow struct {
	name, meaning                 string
	value                         report.Value
	minimum, withBuffers, surplus report.Value
}

func (s *standing) rows() []ratioRow {
	inPercent := report.InPercent.Of
	var rows []ratioRow
	for _, ratio := range s.named() {
		rows = append(rows, ratioRow{
			name: ratio.name, meaning: ratio.meaning, value: inPercent(ratio.Value),
			minimum: inPercent(ratio.Minimum), withBuffers: inPercent(ratio.WithBuffers),
			surplus: report.InMoney.Of((ratio.Value - ratio.WithBuffers) * ratio.base),
		})
	}
	rows = append(rows,
		ratioRow{name: "Countercyclical buffer", value: inPercent(s.bank.Countercyclical), meaning: "The countries' rates, weighted by the RWA of private borrowers there"},
		ratioRow{name: "Combined buffer", value: inPercent(s.CombinedBuffer), meaning: "The conservation buffer of 2.5%, with the countercyclical and systemic buffers"},
		ratioRow{name: "CET1 left for buffers", value: inPercent(s.LeftForBuffers), meaning: "What is left once CET1 has met its minimum and filled any gap in AT1 and Tier 2"},
		ratioRow{name: "Distributable share", value: inPercent(s.Payout), meaning: "Of profit: all if the combined buffer is met, else 0, 20, 40 or 60% by the quarter reached"})
	if !report.IsBlank(s.profit) {
		rows = append(rows, ratioRow{name: "Distributable amount", value: report.InMoney.Of(s.Payout * max(s.profit, 0)), meaning: "The Distributable share of the Interim profit"})
	}
	return rows
}

func (s *standing) page(t totalRisk) report.Page {
	rows := s.rows()
	table := report.NewTable("Capital ratios",
		"Own funds against their requirements. Minimum includes the Pillar 2 requirement. Surplus is the capital beyond the minimum with buffers.", len(rows),
		report.Text("Measure", func(i int) string { return rows[i].name }),
		report.Mixed("Value", func(i int) report.Value { return rows[i].value }),
		report.Mixed("Minimum", func(i int) report.Value { return rows[i].minimum }),
		report.Mixed("With buffers", func(i int) report.Value { return rows[i].withBuffers }),
		report.Mixed("Surplus", func(i int) report.Value { return rows[i].surplus }),
		report.Text("Meaning", func(i int) string { return rows[i].meaning }))
	page := report.Page{Tables: []report.Table{table}, Charts: []report.Chart{s.chart()}}
	if len(s.countercyclical.countries) > 1 {
		page.Tables = append(page.Tables, s.countercyclical.table())
	}
	if t.credit.Tier1Deduction > 0 || t.credit.Tier2Credit > 0 {
		page.Notes = append(page.Notes, "Own funds are taken as given. The Tier 1 deduction and the Tier 2 credit of Capital summary are not applied again.")
	}
	if t.credit.Rules.Regime() == rules.BaselII {
		page.Notes = append(page.Notes, "Basel II had no CET1 minimum and no buffers. Those of Basel III are shown.")
	}
	return page
}

func (s *standing) chart() report.Chart {
	actual := report.Series{Name: "The bank's ratio"}
	withBuffers := report.Series{Name: "With buffers"}
	minimum := report.Series{Name: "Minimum"}
	var names []string
	for _, ratio := range s.named() {
		names = append(names, ratio.name)
		actual.Y = append(actual.Y, ratio.Value)
		withBuffers.Y = append(withBuffers.Y, ratio.WithBuffers)
		minimum.Y = append(minimum.Y, ratio.Minimum)
	}
	return report.Chart{
		Title: "Capital ratios against their requirements", Kind: report.Columns, OnSummary: true, Leads: true,
		Categories: names, Series: []report.Series{actual, withBuffers, minimum},
		X: report.Axis{Title: "Ratio"}, Y: report.Axis{Title: "Capital ratio", Unit: report.InPercent},
	}
}
