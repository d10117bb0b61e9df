package capital

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

const inputsTable = "Capital inputs"

// tracedFacility is a facility that the trace can follow, with all that is known of it.
type tracedFacility struct {
	capital.Exposure
	legs         *capital.Legs
	exchangeRate float64
	scale        float64 // the scaling factor of IRB weights
}

// coveredAverage gives the mean of a figure over the guaranteed legs, weighted by their shares.
func (s *tracedFacility) coveredAverage(figure func(*capital.Leg) float64) float64 {
	mean := 0.0
	for i := range s.legs.Covered {
		leg := &s.legs.Covered[i]
		mean += leg.Share / s.legs.Guaranteed() * figure(leg)
	}
	return mean
}

// input is a figure that the formula starts from and that the Capital table does not show.
type input struct {
	key, name string
	unit      report.Unit
	words     []string // the value is an index into these, if there are any
	// of gives NaN where the value is the usual one: that in the Capital column
	// orElse, if it is named, and otherwise usual.
	of     func(*tracedFacility) float64
	orElse string
	usual  float64
	scope  scope
}

// scope says which facilities an input is for.
type scope uint8

const (
	forFormula scope = iota
	forStandardised
	forBoth
)

func (s scope) takes(a capital.Approach) bool {
	return s != forStandardised && needsPD(a) || s != forFormula && a == capital.Standardised
}

// floorsAs gives the transaction whose maturity floor holds: a short derivative with no collateral has a loan's.
func (s *tracedFacility) floorsAs() capital.Transaction {
	if s.Transaction == capital.Derivative && s.Maturity < 1 && s.Collateral[capital.Financial] == 0 && (s.Details == nil || !s.Details.Collateralised) {
		return capital.Loan
	}
	return s.Transaction
}

// unruledWeight gives the unsecured weight of a standardised facility, where no single parameter does.
func (s *tracedFacility) unruledWeight() float64 {
	switch {
	case s.legs.Rule() != "":
		return none
	case s.legs.Split != nil:
		return s.legs.Split.Unsecured.RiskWeight
	}
	return s.legs.Own.RiskWeight
}

// lentGrowth gives by how much the haircut on securities lent has raised the amount that is weighed, as a share of the obligor's EAD.
func (s *tracedFacility) lentGrowth() float64 {
	if s.Haircut == 0 || s.legs.Split == nil || s.legs.Own.EAD == 0 {
		return none
	}
	weighed := s.legs.Split.Unsecured.EAD + s.legs.Split.Property.EAD
	for _, share := range s.legs.Secured {
		weighed += share * s.legs.Own.EAD
	}
	return when(weighed > s.legs.Own.EAD*(1+s.Haircut/2), s.Haircut)
}

var (
	none    = math.NaN()
	noOrYes = []string{"no", "yes"}
)

func when(condition bool, x float64) float64 {
	if condition {
		return x
	}
	return none
}

func securedInput(key, name string, kind int) input {
	return input{key: key, name: "Share secured by " + name, unit: report.InPercent, of: func(s *tracedFacility) float64 {
		return when(s.legs.Secured[kind] > 0, s.legs.Secured[kind])
	}}
}

var inputs = []input{
	{key: "pdGiven", name: "PD given", unit: report.InPercent, orElse: "PD used", of: func(s *tracedFacility) float64 { return when(s.PD != s.legs.Own.PD, s.PD) }},
	{key: "lgdGiven", name: "LGD given", unit: report.InPercent, orElse: "LGD used", of: func(s *tracedFacility) float64 {
		return when(s.legs.Own.Approach == capital.Advanced && s.LGD != s.legs.Own.LGD, s.LGD)
	}},
	{key: "addOn", name: "LGD add-on for the portfolio floor", unit: report.InPercent, of: func(s *tracedFacility) float64 {
		return when(s.legs.Notes.Has(capital.AverageLGDFloor), s.legs.Own.LGD-s.LGD)
	}},
	{key: "mGiven", name: "Maturity given", unit: report.InYears, orElse: "Maturity used", of: func(s *tracedFacility) float64 {
		return when(s.legs.Notes.Has(capital.MaturityFloor|capital.MaturityCap), s.Maturity)
	}},
	{key: "deal", name: book.Transaction.Name, words: book.Transactions.Names(), of: func(s *tracedFacility) float64 { return when(s.floorsAs() != capital.Loan, float64(s.Transaction)) }},
	{key: "sales", name: "Turnover in the regime's currency (m)", unit: report.InNumbers, usual: none, of: func(s *tracedFacility) float64 {
		return when(s.legs.Notes.Has(capital.SMECorrelation), s.Turnover/s.exchangeRate)
	}},
	{key: "large", name: "Large financial", words: noOrYes, of: func(s *tracedFacility) float64 { return when(s.LargeFinancial && s.IsFinancial(), 1) }},
	{key: "transactor", name: "Transactor", words: noOrYes, of: func(s *tracedFacility) float64 { return when(s.Transactor, 1) }},
	{key: "abroad", name: "Outside UK", words: noOrYes, of: func(s *tracedFacility) float64 { return when(s.OutsideUK, 1) }},
	{key: "rank", name: "Seniority", words: book.Seniorities.Names(), of: func(s *tracedFacility) float64 { return when(s.Seniority != capital.Senior, float64(s.Seniority)) }},
	securedInput("cash", "financial collateral", capital.Financial),
	securedInput("receivables", "receivables", capital.Receivables),
	securedInput("estate", "real estate", capital.RealEstate),
	securedInput("physical", "other collateral", capital.OtherPhysical),
	{key: "elbe", name: "ELBE", unit: report.InPercent, usual: none, of: func(s *tracedFacility) float64 {
		return when(s.Defaulted && s.legs.Own.Approach == capital.Advanced, s.ELBE)
	}},
	{key: "support", name: "Supporting factor", unit: report.InNumbers, usual: 1, scope: forBoth, of: func(s *tracedFacility) float64 {
		factor := s.legs.SMEFactor * s.legs.InfrastructureFactor
		return when(factor != 1, factor)
	}},
	{key: "covered", name: "Share guaranteed", unit: report.InPercent, of: func(s *tracedFacility) float64 { return when(s.legs.Guaranteed() > 0, s.legs.Guaranteed()) }},
	{key: "coveredWeight", name: "Guarantor's risk weight", unit: report.InPercent, of: func(s *tracedFacility) float64 {
		return when(s.legs.Guaranteed() > 0, s.coveredAverage(func(l *capital.Leg) float64 { return l.RiskWeight }))
	}},
	{key: "coveredLoss", name: "Guarantor's loss rate", unit: report.InPercent, of: func(s *tracedFacility) float64 {
		return when(s.legs.Guaranteed() > 0, s.coveredAverage(func(l *capital.Leg) float64 { return l.LossRate }))
	}},
	{key: "growth", name: "Haircut on securities lent", unit: report.InPercent, of: (*tracedFacility).lentGrowth},
	{key: "onProperty", name: "Correlation of retail on property", words: noOrYes, of: func(s *tracedFacility) float64 { return when(s.legs.Notes.Has(capital.MortgageCorrelation), 1) }},
	{key: "weightAddOn", name: "Add-on for the floor on UK mortgages", unit: report.InPercent, of: func(s *tracedFacility) float64 {
		return when(s.legs.Notes.Has(capital.WeightFloor), s.legs.Own.RiskWeight-s.legs.Own.K/capital.Ratio*s.scale)
	}},
	{key: "override", name: "Weight by the override", unit: report.InPercent, usual: none, of: func(s *tracedFacility) float64 {
		return when(s.Details != nil && s.Details.Overridden, s.legs.Own.RiskWeight)
	}},
	{key: "ownWeight", name: "Weight that no single rule gives", unit: report.InPercent, usual: none, scope: forStandardised, of: (*tracedFacility).unruledWeight},
	{key: "lent", name: "Amount added for securities lent", unit: report.InMoney, scope: forStandardised, of: func(s *tracedFacility) float64 { return s.lentGrowth() * s.legs.Own.EAD }},
}

func (in *input) show(x float64) report.Value {
	switch {
	case math.IsNaN(x):
		return report.Value{}
	case in.words != nil:
		return report.Words(in.words[int(x)])
	}
	return in.unit.Of(x)
}

// unusualInputs holds only the facilities and the inputs that have something
// to say, so that a plain book is not copied.
type unusualInputs struct {
	facilities []int32
	values     [][]float64 // by input; nil for one that is usual throughout
}

func (a *Assessment) unusualInputs(r *analysis.Run) unusualInputs {
	u := unusualInputs{values: make([][]float64, len(inputs))}
	s := &tracedFacility{exchangeRate: 1}
	for _, p := range a.Rules.Used() {
		if p.Name == "Scaling factor" {
			s.scale = p.Value
		}
	}
	if a.Book.Has(book.Turnover) {
		s.exchangeRate, _ = book.ExchangeRate(r, a.Rules.Regime())
	}
	plain := !slices.ContainsFunc(book.CapitalColumns, a.Book.Has)
	for i := range a.Legs {
		legs := &a.Legs[i]
		if !forBoth.takes(legs.Own.Approach) || plain && legs.Notes == 0 {
			continue
		}
		a.Exposure(i, &s.Exposure)
		s.legs = legs
		row := len(u.facilities)
		for k := range inputs {
			if !inputs[k].scope.takes(legs.Own.Approach) {
				continue
			}
			if x := inputs[k].of(s); !math.IsNaN(x) {
				for len(u.values[k]) < row {
					u.values[k] = append(u.values[k], none)
				}
				u.values[k] = append(u.values[k], x)
				u.facilities = append(u.facilities[:row], int32(i))
			}
		}
	}
	return u
}

// at gives an input in a row of the table, or NaN.
func (u unusualInputs) at(k, row int) float64 {
	if row < 0 || row >= len(u.values[k]) {
		return none
	}
	return u.values[k][row]
}

func (u unusualInputs) table(b *book.Book) report.Table {
	t := report.NewTable(inputsTable,
		"The inputs to a facility's risk weight that the Capital sheet does not show. Capital trace reads from here. A blank cell, "+
			"or a facility that is not listed, means that the usual value applies.",
		len(u.facilities), report.Text("ID", func(i int) string { return b.Facilities[u.facilities[i]].ID }))
	for k := range inputs {
		if u.values[k] != nil {
			t.Columns = append(t.Columns, report.Mixed(inputs[k].name, func(i int) report.Value { return inputs[k].show(u.at(k, i)) }))
		}
	}
	return t
}
