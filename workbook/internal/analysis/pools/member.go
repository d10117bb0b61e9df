package pools

import (
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/firm"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	standardRecovery = 0.4
	// modelYears is how far the curve of a process or a firm is worked out.
	modelYears = 51
)

// Credit is the risk-neutral default risk of a name.
type Credit struct {
	Hazard   curve.Hazard
	Recovery float64
	Curve    *market.CreditCurve // that the hazard comes from, if it does
	Process  *market.Intensity   // likewise
	Reach    float64             // the years up to which the hazard holds
}

// Member is a row of a pool: Count names that are alike.
type Member struct {
	Credit
	Name     string // may be ""
	Count    int
	Notional float64 // of each name
	Row      sheets.Row

	Correlation *float64 // nil leaves the name to the trade's correlation

	drift   float64            // of a firm's distance to default
	weights map[string]float64 // by the factor's key
	bare    bool               // the row says nothing of its hazard
}

// FindCredit gives the name in a cell from CDS quotes, Bond quotes or Intensities,
// or else records an error there. instead is the column that could take its place.
func FindCredit(r *analysis.Run, row sheets.Row, c, instead *schema.Column) (Credit, bool) {
	name := row.Text(c)
	quoted, listed := market.FindCurve(r, name)
	if quoted != nil {
		return Credit{Hazard: quoted.Hazard, Recovery: quoted.Recovery, Curve: quoted, Reach: math.Inf(1)}, true
	}
	if !listed {
		var process *market.Intensity
		processes, _ := market.Intensities.Get(r)
		process, listed = processes.Find(name)
		if process != nil && process.Rates != nil {
			row.Errorf(c, "The hazard rate of %s moves with interest rates, which pools and pairs do not allow for. Use a Name with no Rate loading, or enter a %s.", name, instead.Name)
			return Credit{}, false
		}
		if process != nil {
			reach := min(process.Reach(), modelYears)
			if hazard, err := process.Hazard(1, reach); err == nil {
				return Credit{Hazard: hazard, Recovery: process.Recovery, Process: process, Reach: reach}, true
			}
		}
	}
	if listed {
		row.Errorf(c, "The credit curve of %s could not be built. Correct the errors in its rows, and any on Curve, first.", name)
	} else {
		row.Errorf(c, "%s is not a Name on CDS quotes, Bond quotes or Intensities. Correct it, add it there, or enter a %s.", name, instead.Name)
	}
	return Credit{}, false
}

// Reaches records an error at the cell unless the hazard holds for that many years.
func (c Credit) Reaches(row sheets.Row, cell *schema.Column, name string, years float64) bool {
	if years > c.Reach {
		row.Errorf(cell, "The survival curve of %s runs for only %.3g years. Shorten the %s.", name, c.Reach, cell.Name)
	}
	return !(years > c.Reach)
}

func readMember(r *analysis.Run, t *sheets.Table, row sheets.Row) *Member {
	m := &Member{
		Credit: Credit{Recovery: standardRecovery, Reach: math.Inf(1)},
		Name:   row.Text(memberName), Count: row.Int(memberCount), Notional: row.Number(memberNotional), Row: row,
	}
	switch isFirm := !row.Blank(memberAssets) || !row.Blank(memberBarrier) || !row.Blank(memberVolatility); {
	case isFirm && !row.Blank(memberHazard):
		row.Errorf(memberHazard, "The row has both a Hazard rate and a firm's Assets, Barrier or Asset volatility. Clear one or the other.")
	case isFirm:
		m.readFirm(r)
	case !row.Blank(memberHazard):
		m.Hazard = curve.FlatHazard(row.NumberOr(memberHazard, 0))
	case m.Name == "":
		m.bare = true
	default:
		if credit, ok := FindCredit(r, row, memberName, memberHazard); ok {
			m.Credit = credit
		}
	}
	if m.Curve != nil && math.Abs(row.NumberOr(memberRecovery, m.Recovery)-m.Recovery) > 1e-9 {
		row.Warnf(memberRecovery, "The curve of %s was fitted with a Recovery of %s. With this one its default risk stays the same, so its spreads no longer match its quotes. Clear the cell, unless the contract fixes the recovery.",
			m.Name, report.InPercent.Of(m.Recovery))
	}
	m.Recovery = row.NumberOr(memberRecovery, m.Recovery)
	if row.Has(MemberCorrelation) {
		m.Correlation = new(row.Number(MemberCorrelation))
	}
	for _, w := range t.Members(memberWeights) {
		if row.Has(w.Column) {
			if m.weights == nil {
				m.weights = make(map[string]float64)
			}
			m.weights[spelling.NameKey(w.Label)] = row.Number(w.Column)
		}
	}
	return m
}

// readFirm gives the row the curve of a first passage, with assets that grow at the five-year zero rate.
func (m *Member) readFirm(r *analysis.Run) {
	row := m.Row
	for _, c := range []*schema.Column{memberAssets, memberBarrier, memberVolatility} {
		if row.Blank(c) {
			row.Errorf(c, "A firm needs Assets, Barrier and Asset volatility, and %s is blank. Enter it.", c.Name)
		}
	}
	riskFree, ok := market.Discount.Get(r)
	f := firm.Firm{Assets: row.Number(memberAssets), Debt: row.Number(memberBarrier), Volatility: row.Number(memberVolatility), Drift: riskFree.Zero(5)}
	if f.Assets <= f.Debt {
		row.Errorf(memberAssets, "The Assets are not above the Barrier, so the name is in default already. Correct either, or delete the row.")
	} else if !ok {
		row.Errorf(memberAssets, "A firm's curve needs the risk-free rate, which is in error. Correct that first.")
	}
	if !row.OK() {
		return
	}
	var times, rates []float64
	before := 0.0
	const perYear = 48
	for i := 1.0; i <= modelYears*perYear; i++ {
		cumulative := max(-math.Log1p(-min(f.FirstPassagePD(i/perYear), 1-1e-15)), before)
		times = append(times, i/perYear)
		rates = append(rates, (cumulative-before)*perYear)
		before = cumulative
	}
	var err error
	m.Hazard, err = curve.FromHazardRates(times, rates)
	if err != nil {
		row.Errorf(memberAssets, "The firm has no survival curve: %v. Check its row.", err)
	}
	m.Reach = modelYears
	m.drift = f.Drift/f.Volatility - f.Volatility/2
}
