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
		Help: "What the counterparty is expected to owe you then: undiscounted, after netting and collateral.",
	}
	profileNegative = &schema.Column{
		Name: "Expected negative exposure", Also: []string{"ENE", "NEE"}, Kind: schema.Amount,
		Help: "What you are expected to owe then, for DVA. Its sign does not matter.",
	}
	theirs = side{
		&schema.Column{Name: "Counterparty", Also: []string{"Name"}, Help: "The counterparty's Name, whose credit curve is used if there is no Hazard rate. One row of an ID is enough, here and in the columns that follow."},
		&schema.Column{Name: "Hazard rate", Also: []string{"Counterparty hazard"}, Kind: schema.Rate, Range: schema.Between(0, 10), Help: "The counterparty's flat risk-neutral hazard rate."},
		&schema.Column{
			Name: "LGD", Also: []string{"Counterparty LGD"}, Complement: []string{"Recovery", "Recovery rate"}, Kind: schema.Rate, Range: schema.Fraction,
			Help: "The counterparty's loss given default. If blank, that of its credit curve, or else 60%.",
		},
	}
	ours = side{
		&schema.Column{Name: "Own name", Help: "Your own Name, whose credit curve is used if there is no Own hazard rate. With neither, the CVA is unilateral and there is no DVA."},
		&schema.Column{Name: "Own hazard rate", Also: []string{"Own hazard"}, Kind: schema.Rate, Range: schema.Between(0, 10), Help: "Your own flat risk-neutral hazard rate."},
		&schema.Column{Name: "Own LGD", Kind: schema.Rate, Range: schema.Fraction, Help: "Your own loss given default. If blank, that of your credit curve, or else 60%."},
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
	flat, named := p.giving(s.hazard), p.giving(s.name)
	hazard, lgd = curve.FlatHazard(flat.NumberOr(s.hazard, 0)), 0.6
	if flat.Blank(s.hazard) && named.Has(s.name) {
		if credit, ok := pools.FindCredit(r, named, s.name, s.hazard); ok && credit.Reaches(p.all[len(p.all)-1], profileTime, named.Text(s.name), p.years()) {
			hazard, lgd = credit.Hazard, 1-credit.Recovery
		}
	}
	return hazard, p.number(s.lgd, lgd), slices.ContainsFunc(p.all, func(row sheets.Row) bool { return filled(row, s.hazard, s.name) != nil })
}

func readProfile(r *analysis.Run, c *rows) *profile {
	p := &profile{rows: c}
	slices.SortStableFunc(c.all, func(a, b sheets.Row) int { return cmp.Compare(r.Years(a, profileTime), r.Years(b, profileTime)) })
	owes := p.hasAny(profileNegative)
	for i, row := range c.all {
		negative := row.NumberOr(profileNegative, 0)
		e := counterparty.Exposure{Time: r.Years(row, profileTime), Positive: row.Number(profilePositive), Negative: max(negative, -negative)}
		if e.Time < 0 || e.Time > 100 {
			row.Errorf(profileTime, "The date is not within 100 years from the valuation date. Correct either, or delete the row.")
		} else if i > 0 && e.Time == p.Exposures[i-1].Time {
			row.Errorf(profileTime, "This time is that of %s too. Delete one of the rows.", c.all[i-1].Place(profileTime).Cell())
		}
		if owes && row.Blank(profileNegative) {
			row.Errorf(profileNegative, "Other rows of %s have an Expected negative exposure, and this one has none. Enter it, even if it is 0.", c.id)
		}
		p.Exposures = append(p.Exposures, e)
	}
	var given bool
	if p.Counterparty, p.CounterpartyLGD, given = theirs.read(r, p); !given {
		c.all[0].Errorf(theirs.hazard, "%s has neither a Hazard rate nor a Counterparty with a credit curve. Enter one of them.", c.id)
	}
	if p.Own, p.OwnLGD, given = ours.read(r, p); owes && !given {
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
			p.Discount, all = riskFree.Discount, append(all, p)
		}
	}
	if !ok || !whole || len(all) == 0 {
		return nil
	}
	return func() error {
		total := 0.0
		for _, p := range all {
			safe := p.Profile
			safe.Own = curve.Hazard{}
			var errBoth, errOne error
			p.cva, p.dva, errBoth = p.Adjustments()
			p.unilateral, _, errOne = safe.Adjustments()
			if err := cmp.Or(errBoth, errOne, r.Context.Err()); err != nil {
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
			series.X, series.Y = append(series.X, e.Time), append(series.Y, e.Positive)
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
