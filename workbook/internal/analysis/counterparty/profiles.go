package counterparty

import (
	"cmp"
	"slices"

	"creditsheet/calc/counterparty"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const profilesTable = "Profile adjustments"

// side is the columns that give the default risk of one party to a netting set.
type side struct{ name, hazard, lgd *schema.Column }

var (
	profileID = &schema.Column{Name: "ID", Also: []string{"Netting set"}, Required: true, Help: "Identifies the netting set. Its rows make one profile, in any order."}

	profileTime = &schema.Column{
		Name: "Time", Also: []string{"Date", "Tenor", "Years"}, Kind: schema.Time, Range: schema.Between(0, 100), Required: true,
		Help: "The time of the exposure. The profile is linear between its times, flat before the first, and ends at the last.",
	}
	profilePositive = &schema.Column{
		Name: "Expected exposure", Also: []string{"EE", "EPE", "Expected positive exposure"}, Kind: schema.Amount, Range: schema.NonNegative, Required: true,
		Help: "What the counterparty is expected to owe you at that time: undiscounted, after netting and collateral.",
	}
	profileNegative = &schema.Column{
		Name: "Expected negative exposure", Also: []string{"ENE", "NEE"}, Kind: schema.Amount,
		Help: "What you are expected to owe the counterparty at that time, for DVA. The sign does not matter.",
	}
	theirs = side{
		&schema.Column{Name: "Counterparty", Also: []string{"Name"}, Help: "The counterparty's Name, whose credit curve is used if there is no Hazard rate. One row of an ID is enough, here and in the columns that follow."},
		&schema.Column{Name: "Hazard rate", Also: []string{"Counterparty hazard"}, Kind: schema.Rate, Range: schema.Between(0, 10), Help: "The counterparty's flat risk-neutral hazard rate."},
		&schema.Column{
			Name: "LGD", Also: []string{"Counterparty LGD"}, Complement: []string{"Recovery", "Recovery rate"}, Kind: schema.Rate, Range: schema.Fraction,
			Help: "The counterparty's loss given default. If blank, the LGD of its credit curve is used, or else 60%.",
		},
	}
	ours = side{
		&schema.Column{Name: "Own name", Help: "Your own Name, whose credit curve is used if there is no Own hazard rate. With neither, the CVA is unilateral and there is no DVA."},
		&schema.Column{Name: "Own hazard rate", Also: []string{"Own hazard"}, Kind: schema.Rate, Range: schema.Between(0, 10), Help: "Your own flat risk-neutral hazard rate."},
		&schema.Column{Name: "Own LGD", Kind: schema.Rate, Range: schema.Fraction, Help: "Your own loss given default. If blank, the LGD of your credit curve is used, or else 60%."},
	}
	profilesSheet = &schema.Sheet{
		Name: "Exposure profile", Also: []string{"Exposure profiles", "Expected exposure", "EE profile"},
		Help:    "Expected exposures to counterparties, one row per netting set and time. They give CVA and DVA without wrong-way risk.",
		Columns: []*schema.Column{profileID, profileTime, profilePositive, profileNegative, theirs.name, theirs.hazard, theirs.lgd, ours.name, ours.hazard, ours.lgd},
	}
)

// profile is an ID of the Exposure profile sheet.
type profile struct {
	*rows
	counterparty.Profile
	cva, dva, unilateral float64
}

func (p *profile) years() float64 { return p.Exposures[len(p.Exposures)-1].Time }

// read gives a party's default risk, and whether the rows say anything of it.
func (s side) read(r *analysis.Run, p *profile) (hazard curve.Hazard, lgd float64, given bool) {
	flat := p.giving(s.hazard)
	named := p.giving(s.name)
	hazard = curve.FlatHazard(flat.NumberOr(s.hazard, 0))
	lgd = 0.6
	if flat.Blank(s.hazard) && named.Has(s.name) {
		if credit, ok := pools.FindCredit(r, named, s.name, s.hazard); ok && credit.Reaches(p.all[len(p.all)-1], profileTime, named.Text(s.name), p.years()) {
			hazard = credit.Hazard
			lgd = 1 - credit.Recovery
		}
	}
	return hazard, p.number(s.lgd, lgd), slices.ContainsFunc(p.all, func(row sheets.Row) bool { return filled(row, s.hazard, s.name) != nil })
}

func readProfile(r *analysis.Run, c *rows) *profile {
	p := &profile{rows: c}
	slices.SortStableFunc(c.all, func(a, b sheets.Row) int { return cmp.Compare(r.Years(a, profileTime), r.Years(b, profileTime)) })
	hasNegative := p.hasAny(profileNegative)
	for i, row := range c.all {
		negative := row.NumberOr(profileNegative, 0)
		e := counterparty.Exposure{Time: r.Years(row, profileTime), Positive: row.Number(profilePositive), Negative: max(negative, -negative)}
		if e.Time < 0 || e.Time > 100 {
			row.Errorf(profileTime, "The date must lie within 100 years from the valuation date. Correct one of the two dates, or delete the row.")
		} else if i > 0 && e.Time == p.Exposures[i-1].Time {
			row.Errorf(profileTime, "Cell %s has the same time. Delete one of the two rows.", c.all[i-1].Place(profileTime).Cell())
		}
		if hasNegative && row.Blank(profileNegative) {
			row.Errorf(profileNegative, "Other rows of %s have an Expected negative exposure, and this one has none. Enter it, even if it is 0.", c.id)
		}
		p.Exposures = append(p.Exposures, e)
	}
	var given bool
	p.Counterparty, p.CounterpartyLGD, given = theirs.read(r, p)
	if !given {
		c.all[0].Errorf(theirs.hazard, "%s has neither a Hazard rate nor a Counterparty with a credit curve. Enter one of them.", c.id)
	}
	p.Own, p.OwnLGD, given = ours.read(r, p)
	if hasNegative && !given {
		c.all[0].Warnf(profileNegative, "%s has negative exposures but no Own hazard rate or Own name, so it has no DVA. Enter one of them.", c.id)
	}
	if p.years() == 0 {
		c.all[0].Errorf(profileTime, "The profile of %s ends today. Add rows for later times.", c.id)
	}
	return p
}

func (c *rows) hasAny(column *schema.Column) bool {
	return slices.ContainsFunc(c.all, func(row sheets.Row) bool { return row.Has(column) })
}

func prepareProfiles(r *analysis.Run) analysis.Calculation {
	riskFree, ok := market.Discount.Get(r)
	cases, whole := byID(r.Table(profilesSheet), profileID)
	var all []*profile
	for _, c := range cases {
		if p := readProfile(r, c); p.ok() {
			all = append(all, p)
			p.Discount = riskFree.Discount
		}
	}
	if !ok || !whole || len(all) == 0 {
		return nil
	}
	return func() error {
		total := 0.0
		for _, p := range all {
			withoutOwnDefault := p.Profile
			withoutOwnDefault.Own = curve.Hazard{}
			var errBilateral, errUnilateral error
			p.cva, p.dva, errBilateral = p.Adjustments()
			p.unilateral, _, errUnilateral = withoutOwnDefault.Adjustments()
			if err := cmp.Or(errBilateral, errUnilateral, r.Context.Err()); err != nil {
				return err
			}
			total += p.cva
		}
		r.Add(profilePage(r, all))
		if len(all) == len(cases) {
			r.Headline(section, r.InCurrency("CVA of all exposure profiles"), report.InMoney.Of(total))
		}
		return nil
	}
}

func profilePage(r *analysis.Run, all []*profile) report.Page {
	chart := report.Chart{
		Title: "Expected exposure profiles" + report.FirstFew(len(all)),
		X:     report.YearsAxis(), Y: report.Axis{Title: r.InCurrency("Expected exposure"), Unit: report.InMoney, Min: new(0.0)},
	}
	for _, p := range all[:min(len(all), report.MaxSeries)] {
		series := report.Series{Name: p.id, Mark: report.LineAndPoints}
		for _, e := range p.Exposures {
			series.X = append(series.X, e.Time)
			series.Y = append(series.Y, e.Positive)
		}
		chart.Series = append(chart.Series, series)
	}
	return report.Page{Charts: []report.Chart{chart}, Tables: []report.Table{report.NewTable(profilesTable,
		"CVA and DVA of each netting set, from its expected exposures. Exposures and defaults are taken as independent, so wrong-way risk is left out. "+
			"Unilateral CVA ignores your own default. The PD is the counterparty's, risk-neutral, to the end of the profile.", len(all),
		report.Text("ID", func(i int) string { return all[i].id }),
		report.Years("Years", func(i int) float64 { return all[i].years() }),
		report.Percent("PD", func(i int) float64 { return all[i].Counterparty.PD(all[i].years()) }),
		report.Percent("LGD", func(i int) float64 { return all[i].CounterpartyLGD }),
		report.Money("CVA", func(i int) float64 { return all[i].cva }),
		report.Money("DVA", func(i int) float64 { return all[i].dva }),
		report.Money("Unilateral CVA", func(i int) float64 { return all[i].unilateral }))}}
}
