package portfolio

import (
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	varianceSector = &schema.Column{Name: "Sector", Also: []string{"Industry"}, Required: true, Unique: true, Help: "A Sector of the book, or the sector of a column of weights."}
	variance       = &schema.Column{
		Name: "Variance", Also: []string{"Sector variance"}, Kind: schema.Rate, Range: schema.Between(0, 100), Required: true,
		Help: "The variance of the sector's default rate over its mean: the square of its relative volatility. 0 makes its obligors independent.",
	}
	variancesSheet = &schema.Sheet{
		Name: "Sector variances", Also: []string{"Sector variance", "CreditRisk+ sectors"},
		Help:    "Turns the CreditRisk+ model on: one row for each of its independent sectors.",
		Columns: []*schema.Column{varianceSector, variance},
	}
)

// readVariances gives the sectors of CreditRisk+, or nil if there are none or they are in error.
func (in *input) readVariances(s *sectors) *portfolio.Sectors {
	errors := in.Log.Errors()
	t := in.Table(variancesSheet)
	if t == nil {
		return nil
	}
	var out portfolio.Sectors
	var labels []string
	for _, row := range t.Rows() {
		label := row.Text(varianceSector)
		if row.OK() && slices.ContainsFunc(labels, func(other string) bool { return spelling.Fold(other) == spelling.Fold(label) }) {
			row.Errorf(varianceSector, `The sector "%s" is repeated in another spelling. Delete one of the rows.`, label)
		}
		labels = append(labels, label)
		out.Variances = append(out.Variances, row.Number(variance))
	}
	if t.Len() > 0 {
		out.Weights = in.poissonWeights(s, s.find(in.Log, labels, "the "+t.Name+" sheet"))
	}
	if !t.OK() || in.Log.Errors() > errors {
		in.Report.Stopped = append(in.Report.Stopped, "CreditRisk+")
		return nil
	}
	return &out
}

// poissonWeights gives the obligors' weights on the sectors with these indexes.
func (in *input) poissonWeights(s *sectors, indexes []int) [][]portfolio.Weight {
	if k := slices.Index(s.names, ""); k >= 0 {
		in.Log.Warnf(s.places[k], "Facilities with no Sector default independently under CreditRisk+. The first is in this row. Give each a Sector if they should not.")
	}
	all := make([][]portfolio.Weight, len(s.weights))
	rescaled := false
	for o, weights := range s.weights {
		row := in.book.Row(int(s.rows[o]))
		total := 0.0
		for _, w := range weights {
			total += w.Value
			if w.Value < 0 {
				in.Log.Errorf(row.Place(s.column), "CreditRisk+ takes no negative weight, as this row has. Correct it, or remove the Sector variances sheet.")
			}
		}
		if total > 1+1e-9 && !rescaled {
			rescaled = true
			row.Notef(s.column, "Weights that add up to more than 100%%, as here, are scaled down to that for CreditRisk+.")
		}
		for _, w := range weights {
			if indexes[w.Factor] >= 0 {
				all[o] = append(all[o], portfolio.Weight{Factor: indexes[w.Factor], Value: w.Value / max(total, 1)})
			}
		}
	}
	return all
}
