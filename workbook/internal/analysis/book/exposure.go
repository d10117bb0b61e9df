package book

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// reader puts one cell, which holds a valid value, into an exposure.
type reader struct {
	column *schema.Column
	read   func(sheets.Row, *capital.Exposure)
}

func number(c *schema.Column, field func(*capital.Exposure) *float64) reader {
	return reader{c, func(row sheets.Row, e *capital.Exposure) { *field(e) = row.Number(c) }}
}

func yes(c *schema.Column, field func(*capital.Exposure) *bool) reader {
	return reader{c, func(row sheets.Row, e *capital.Exposure) { *field(e) = row.Flag(c) }}
}

// chosen reads a Choice whose first option has the value first.
func chosen[T ~uint8](c *schema.Column, first T, field func(*capital.Exposure) *T) reader {
	names := c.ChoiceNames()
	return reader{c, func(row sheets.Row, e *capital.Exposure) { *field(e) = first + T(slices.Index(names, row.Text(c))) }}
}

// rated reads an external rating. One that cannot be read counts as unrated: see StepOf.
func rated(c *schema.Column, field func(*capital.Exposure) *capital.Step) reader {
	steps := make(map[string]capital.Step)
	return reader{c, func(row sheets.Row, e *capital.Exposure) {
		label := row.Text(c)
		step, seen := steps[label]
		if !seen {
			step, _ = StepOf(label)
			steps[label] = step
		}
		*field(e) = step
	}}
}

// StepOf reads an agency's rating or a credit quality step.
func StepOf(label string) (step capital.Step, ok bool) {
	const lowest = 6
	if digit := strings.TrimPrefix(spelling.Fold(label), "cqs"); len(digit) == 1 && '1' <= digit[0] && digit[0] <= '6' {
		return capital.Step(digit[0] - '0'), true
	}
	if _, worst, ok := grade.Parse(label); ok {
		return capital.Step(min(max(worst.Letter(), 1), lowest)), true
	}
	if grade.IsDefault(label) {
		return lowest, true
	}
	return 0, spelling.Fold(label) == "" || spelling.Fold(label) == "na" || grade.IsWithdrawn(label)
}

// ClassName gives the name of a class as the column Asset class has it.
func ClassName(c capital.Class) string { return AssetClass.Choices[c].Name }

// ApproachName gives the name of an approach as the column Approach has it.
func ApproachName(a capital.Approach) string { return Approach.Choices[a].Name }

// readers lists how to read the columns that the sheet has, but for times.
func readers(t *sheets.Table) []reader {
	type exposure = *capital.Exposure
	kinds, classes := CollateralType.ChoiceNames(), AssetClass.ChoiceNames()
	all := []reader{
		number(LGD, func(e exposure) *float64 { return &e.LGD }),
		number(EAD, func(e exposure) *float64 { return &e.EAD }),
		number(Drawn, func(e exposure) *float64 { return &e.Drawn }),
		number(Undrawn, func(e exposure) *float64 { return &e.Undrawn }),
		number(CCF, func(e exposure) *float64 { return &e.CCF }),
		number(ELBE, func(e exposure) *float64 { return &e.ELBE }),
		number(Provisions, func(e exposure) *float64 { return &e.Provisions }),
		number(LTV, func(e exposure) *float64 { return &e.LTV }),
		number(CollateralHaircut, func(e exposure) *float64 { return &e.Security.Haircut }),
		number(ExposureHaircut, func(e exposure) *float64 { return &e.Haircut }),
		number(Guaranteed, func(e exposure) *float64 { return &e.Guarantee.Amount }),
		number(GuarantorPD, func(e exposure) *float64 { return &e.Guarantee.PD }),
		number(GuarantorLGD, func(e exposure) *float64 { return &e.Guarantee.LGD }),
		yes(LargeFinancial, func(e exposure) *bool { return &e.LargeFinancial }),
		yes(Transactor, func(e exposure) *bool { return &e.Transactor }),
		yes(Infrastructure, func(e exposure) *bool { return &e.Infrastructure }),
		yes(IncomeProducing, func(e exposure) *bool { return &e.IncomeProducing }),
		yes(Unhedged, func(e exposure) *bool { return &e.Unhedged }),
		yes(OutsideUK, func(e exposure) *bool { return &e.OutsideUK }),
		yes(CollateralMismatch, func(e exposure) *bool { return &e.Security.CurrencyMismatch }),
		yes(GuarantorLarge, func(e exposure) *bool { return &e.Guarantee.LargeFinancial }),
		yes(CreditDerivative, func(e exposure) *bool { return &e.Guarantee.CreditDerivative }),
		chosen(AssetClass, capital.Corporate, func(e exposure) *capital.Class { return &e.Class }),
		chosen(Approach, capital.Advanced, func(e exposure) *capital.Approach { return &e.Approach }),
		chosen(Seniority, capital.Senior, func(e exposure) *capital.Seniority { return &e.Seniority }),
		chosen(Slot, capital.Strong, func(e exposure) *capital.Slot { return &e.Slot }),
		chosen(UndrawnType, capital.Commitment, func(e exposure) *capital.Item { return &e.Item }),
		chosen(Transaction, capital.Loan, func(e exposure) *capital.Transaction { return &e.Transaction }),
		chosen(Quality, capital.StrongGradeA, func(e exposure) *capital.Quality { return &e.Quality }),
		chosen(Property, capital.Residential, func(e exposure) *capital.Property { return &e.Property }),
		chosen(CollateralInstrument, capital.Cash, func(e exposure) *capital.Instrument { return &e.Security.Instrument }),
		rated(ExternalRating, func(e exposure) *capital.Step { return &e.Step }),
		rated(GuarantorRating, func(e exposure) *capital.Step { return &e.Guarantee.Step }),
		rated(CollateralRating, func(e exposure) *capital.Step { return &e.Security.Step }),
		{Revolving, func(row sheets.Row, e exposure) { e.NotRevolving = !row.Flag(Revolving) }},
		{GuarantorClass, func(row sheets.Row, e exposure) {
			e.Guarantee.Class = capital.Class(slices.Index(classes, row.Text(GuarantorClass)))
		}},
		{CollateralValue, func(row sheets.Row, e exposure) {
			kind := slices.Index(kinds, row.Text(CollateralType))
			if row.Text(CollateralType) == homes {
				kind, e.Property = capital.RealEstate, cmp.Or(e.Property, capital.Residential)
			}
			if 0 <= kind && kind < capital.CollateralKinds {
				e.Collateral[kind] += row.Number(CollateralValue)
			}
		}},
	}
	for kind, c := range collateralByKind {
		all = append(all, reader{c, func(row sheets.Row, e exposure) { e.Collateral[kind] += row.Number(c) }})
	}
	return slices.DeleteFunc(all, func(r reader) bool { return !t.Has(r.column) })
}

// notChosen stands for the Approach until the cell is read.
const notChosen = capital.Standardised + 1

// Exposure reads a facility's regulatory terms into e: all but its PD and its
// Maturity, which may need other sheets or the valuation date.
func (b *Book) Exposure(i int, e *capital.Exposure) {
	*e = capital.NewExposure()
	e.Approach, e.Defaulted = notChosen, b.Facilities[i].Defaulted
	row := b.Row(i)
	for _, r := range b.readers {
		if row.Has(r.column) {
			r.read(row, e)
		}
	}
	switch {
	case !math.IsNaN(e.Drawn):
	case math.IsNaN(e.EAD):
		e.Drawn = 0
	default:
		e.Undrawn = 0 // nothing says how much of the EAD it is
	}
	switch {
	case e.Approach != notChosen:
	case e.Class == capital.Equity:
		e.Approach = capital.Standardised
	case !math.IsNaN(e.LGD) || e.Class.IsRetail():
		e.Approach = capital.Advanced
	case e.Slot != capital.NoSlot:
		e.Approach = capital.Slotting
	default:
		e.Approach = capital.Foundation
	}
	if b.groupOf != nil {
		g := &b.groups[b.groupOf[i]]
		e.Turnover, e.Group = g.turnover, g.owed
	}
}

// timeReaders lists how to read the times that the sheet has, but for Maturity.
func timeReaders(r *analysis.Run, t *sheets.Table) []reader {
	return slices.DeleteFunc([]reader{
		{OriginalMaturity, func(row sheets.Row, e *capital.Exposure) { e.OriginalMaturity = row.Term(OriginalMaturity).Years }},
		{CollateralMaturity, func(row sheets.Row, e *capital.Exposure) { e.Security.Maturity = r.Years(row, CollateralMaturity) }},
	}, func(r reader) bool { return !t.Has(r.column) })
}

// group is connected clients.
type group struct {
	turnover float64 // the highest that any of its rows gives
	owed     capital.Group
}

// connect finds the groups, which only the rules on turnover need. A Group named
// on one of an obligor's rows holds for all of them.
func (b *Book) connect() {
	ofObligor, named := slices.Repeat([]int32{-1}, b.Obligors), make(map[string]int32)
	open := func() int32 {
		b.groups = append(b.groups, group{turnover: math.NaN()})
		return int32(len(b.groups) - 1)
	}
	for i, row := range b.Rows() {
		if name := strings.ToLower(row.Text(Group)); name != "" {
			if _, ok := named[name]; !ok {
				named[name] = open()
			}
			if g := &ofObligor[b.Facilities[i].Obligor]; *g < 0 {
				*g = named[name]
			} else if *g != named[name] {
				row.Warnf(Group, "An earlier facility of this Obligor names another Group, and that one is used. Make them agree.")
			}
		}
	}
	groupOf, e := make([]int32, b.Len()), new(capital.Exposure)
	for i, row := range b.Rows() {
		of := &ofObligor[b.Facilities[i].Obligor]
		if *of < 0 {
			*of = open()
		}
		g := &b.groups[*of]
		b.Exposure(i, e)
		g.owed.Add(e)
		if groupOf[i] = *of; !row.Has(Turnover) {
			continue
		}
		turnover := row.Number(Turnover)
		if turnover < g.turnover || turnover > g.turnover {
			row.Warnf(Turnover, "An earlier facility of this Obligor or Group gives another turnover, so the highest is used for all. Enter the whole group's turnover on each row.")
		}
		if !(turnover <= g.turnover) {
			g.turnover = turnover
		}
	}
	b.groupOf = groupOf
}
