package pools

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const pairsTable = "Pair correlations"

var (
	pairID    = &schema.Column{Name: "ID", Also: []string{"Pair"}, Required: true, Unique: true, Help: "Identifies the pair."}
	pairNames = [2]*schema.Column{
		{Name: "Name A", Also: []string{"First name"}, Help: "The first name. With no PD A, its risk-neutral credit curve gives that."},
		{Name: "Name B", Also: []string{"Second name"}, Help: "The second name. With no PD B, its risk-neutral credit curve gives that."},
	}
	pairPDs = [2]*schema.Column{
		{Name: "PD A", Kind: schema.Rate, Range: schema.Fraction.ExceptMin().ExceptMax(), Help: "The first name's PD to the Horizon."},
		{Name: "PD B", Kind: schema.Rate, Range: schema.Fraction.ExceptMin().ExceptMax(), Help: "The second name's PD to the Horizon."},
	}
	pairHorizon = &schema.Column{
		Name: "Horizon", Also: []string{"Years", "Maturity"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Default: "1", Help: "The time by which defaults count.",
	}
	pairModel = NewModelColumns(Dependences[:tranche.FirstPassage], "The copula that joins the two default times.",
		"The asset correlation, not a loading; under the mixed copula, the probability that the two move as one.")
	pairTarget = &schema.Column{
		Name: "Default correlation", Kind: schema.Rate, Range: schema.Between(-1, 1),
		Help: "In place of Correlation or Clayton theta, which is then worked out: the correlation of the two default indicators.",
	}
	pairsSheet = &schema.Sheet{
		Name: "Pairs", Also: []string{"Name pairs"},
		Help:    "Pairs of names, one row per pair. They give the joint default probability and the default correlation, beside the asset correlation.",
		Columns: slices.Concat([]*schema.Column{pairID, pairNames[0], pairNames[1], pairPDs[0], pairPDs[1], pairHorizon}, pairModel.All(), []*schema.Column{pairTarget}),
	}
)

// PairRow is a row of a table of pairs.
type PairRow struct {
	tranche.Pair
	ID    string
	Names [2]string
	Years float64
	Model tranche.Model
	Basis string // whether the PDs are risk-neutral
}

// PairTable lays pairs out. The standard errors are there only if some pair was simulated.
func PairTable(name, about, id string, rows []PairRow) report.Table {
	t := report.NewTable(name, about+" Default correlation is that of the two default indicators, and is much smaller than the asset correlation behind it.", len(rows),
		report.Text(id, func(i int) string { return rows[i].ID }),
		report.Text("Name A", func(i int) string { return rows[i].Names[0] }),
		report.Text("Name B", func(i int) string { return rows[i].Names[1] }),
		report.Years("Horizon", func(i int) float64 { return rows[i].Years }),
		report.Percent("PD A", func(i int) float64 { return rows[i].PDs[0] }),
		report.Percent("PD B", func(i int) float64 { return rows[i].PDs[1] }),
		report.Percent("Asset correlation", func(i int) float64 {
			if m := rows[i].Model; m.HasAssetCorrelation() {
				return m.Correlation
			}
			return report.Blank
		}),
		report.Percent("Default correlation", func(i int) float64 { return report.BlankIfNaN(rows[i].DefaultCorrelation().Value) }),
		report.Percent("Joint PD", func(i int) float64 { return rows[i].Joint.Value }))
	if slices.ContainsFunc(rows, func(p PairRow) bool { return p.Joint.StdError > 0 }) {
		t.Columns = append(t.Columns,
			report.Percent("Joint PD std error", func(i int) float64 { return cmp.Or(rows[i].Joint.StdError, report.Blank) }),
			report.Percent("Default correlation std error", func(i int) float64 { return cmp.Or(rows[i].DefaultCorrelation().StdError, report.Blank) }))
	}
	t.Columns = append(t.Columns,
		report.Percent("Joint PD if independent", func(i int) float64 { return rows[i].PDs[0] * rows[i].PDs[1] }),
		report.Text("Model", func(i int) string { return Describe(rows[i].Model) }))
	return t
}

func preparePairs(r *analysis.Run) analysis.Calculation {
	var rows []PairRow
	var names [][2]tranche.Name
	for _, row := range r.Table(pairsSheet).Rows() {
		if p, both := readPair(r, row); row.OK() {
			rows = append(rows, p)
			names = append(names, both)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return func() (err error) {
		for i, p := range rows {
			rows[i].Pair, err = tranche.JointDefault(r.Context, names[i][0], names[i][1], p.Years, p.Model, tranche.Options{})
			if cmp.Or(err, r.Context.Err()) != nil {
				return cmp.Or(err, r.Context.Err())
			}
		}
		t := PairTable(pairsTable, "How the defaults of two names by the Horizon go together.", "ID", rows)
		t.Columns = append(t.Columns,
			report.Number("Clayton theta", func(i int) float64 { return cmp.Or(rows[i].Model.Theta, report.Blank) }),
			report.Text("PDs", func(i int) string { return rows[i].Basis }))
		r.Add(report.Page{Tables: []report.Table{t}})
		r.Headline("Pairs of names", "Pairs worked out", report.InCounts.Of(float64(len(rows))))
		return nil
	}
}

func readPair(r *analysis.Run, row sheets.Row) (p PairRow, names [2]tranche.Name) {
	p = PairRow{ID: row.Text(pairID), Years: r.Years(row, pairHorizon), Model: pairModel.Read(row, true), Basis: "as entered"}
	if p.Years <= 0 || p.Years > 100 {
		row.Errorf(pairHorizon, "The Horizon is not within 100 years after the valuation date. Correct either.")
	}
	for i := range names {
		p.Names[i] = row.Text(pairNames[i])
		switch {
		case !row.Blank(pairPDs[i]):
			names[i].Hazard = curve.FlatHazard(-math.Log1p(-row.Number(pairPDs[i])) / p.Years)
		case p.Names[i] == "":
			row.Errorf(pairPDs[i], "The row has neither %s nor %s. Enter one of them.", pairPDs[i].Name, pairNames[i].Name)
		default:
			if credit, ok := FindCredit(r, row, pairNames[i], pairPDs[i]); ok && credit.Reaches(row, pairHorizon, p.Names[i], p.Years) {
				names[i].Hazard = credit.Hazard
			}
		}
	}
	if row.Blank(pairPDs[0]) && row.Blank(pairPDs[1]) {
		p.Basis = "risk-neutral"
	} else if row.Blank(pairPDs[0]) || row.Blank(pairPDs[1]) {
		p.Basis = "one as entered, one risk-neutral"
	}
	switch strength := pairModel.Strength(p.Model); {
	case row.Blank(pairTarget):
		pairModel.Require(row, p.Model)
	case !row.Blank(strength):
		row.Errorf(pairTarget, "The row has both a Default correlation and a %s, and each gives the other. Clear one.", strength.Name)
	case row.OK():
		var err error
		p.Model, err = tranche.MatchDefaultCorrelation(names[0], names[1], p.Years, p.Model, row.Number(pairTarget))
		if errors.Is(err, tranche.ErrTooLow) {
			row.Errorf(pairTarget, "The Default correlation is lower than this copula can give two names with these PDs. Raise it, or change the Copula.")
		} else if err != nil {
			row.Errorf(pairTarget, "The Default correlation is higher than two names with these PDs can have. Lower it.")
		}
	}
	return p, names
}
