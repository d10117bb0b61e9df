package book

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// decode makes a facility of each row.
func (b *Book) decode(r *analysis.Run) {
	b.Facilities = make([]Facility, b.Len())
	readers := slices.DeleteFunc(termReaders(), func(t termReader) bool { return !b.Has(t.column) })
	protection := newProtectionReader(r, b.Table)
	defaults := b.newDefaultReader(r)
	for i, row := range b.Rows() {
		f := &b.Facilities[i]
		f.ID = row.Text(ID)
		f.Source = row
		f.Terms = capital.NewExposure()
		f.Terms.Approach = notChosen
		f.Terms.Defaulted = defaults.isDefaulted(row)
		for _, reader := range readers {
			if row.Has(reader.column) {
				reader.read(row, &f.Terms)
			}
		}
		settleAmounts(&f.Terms)
		settleApproach(&f.Terms)
		protection.read(f)
	}
	defaults.report()
	b.pastDueDefaults = defaults.pastDue
}

// settleAmounts makes the amounts say which of them the exposure rests on.
func settleAmounts(e *capital.Exposure) {
	switch {
	case !math.IsNaN(e.Drawn):
	case math.IsNaN(e.EAD):
		e.Drawn = 0
	default:
		e.Undrawn = 0 // nothing says how much of the EAD is undrawn
	}
}

// notChosen stands for the Approach until the cell is read.
const notChosen = capital.Approach(math.MaxUint8)

// settleApproach gives a facility that names no approach the one that its columns suit.
func settleApproach(e *capital.Exposure) {
	switch {
	case e.Approach != notChosen:
	case e.Class.IsStandardisedOnly():
		e.Approach = capital.Standardised
	case !math.IsNaN(e.LGD) || e.Class.IsRetail():
		e.Approach = capital.Advanced
	case e.Slot != capital.NoSlot:
		e.Approach = capital.Slotting
	default:
		e.Approach = capital.Foundation
	}
}

// termReader puts one cell, which holds a valid value, into a facility's terms.
type termReader struct {
	column *schema.Column
	read   func(sheets.Row, *capital.Exposure)
}

func number(c *schema.Column, field func(*capital.Exposure) *float64) termReader {
	return termReader{c, func(row sheets.Row, e *capital.Exposure) { *field(e) = row.Number(c) }}
}

func yes(c *schema.Column, field func(*capital.Exposure) *bool) termReader {
	return termReader{c, func(row sheets.Row, e *capital.Exposure) { *field(e) = row.Flag(c) }}
}

func chosen[T ~uint8](c *schema.Column, kinds Enum[T], field func(*capital.Exposure) *T) termReader {
	return termReader{c, func(row sheets.Row, e *capital.Exposure) { *field(e) = kinds.Value(row.Text(c)) }}
}

// steps remembers the credit quality step of each external rating that was met.
type steps map[string]capital.Step

// of counts a rating that cannot be read as unrated: see StepOf.
func (s steps) of(label string) capital.Step {
	step, seen := s[label]
	if !seen {
		step, _ = StepOf(label)
		s[label] = step
	}
	return step
}

// checked reads a rating on a sheet beside the book, where one that cannot be read is an error.
func (s steps) checked(row sheets.Row, c *schema.Column) capital.Step {
	label := row.Text(c)
	step := s.of(label)
	if step == 0 && label != "" && !saysUnrated(label) {
		row.Errorf(c, NoRating, c.Name, label)
	}
	return step
}

// NoRating is the message for a column's name and a rating in it that cannot be read.
const NoRating = `The %s "%s" is not an agency's long-term rating. Enter one such as BBB+ or Baa1, or a step from 1 to 6, or leave it blank.`

// termReaders lists how to read each column that stands for one of a facility's terms.
func termReaders() []termReader {
	type exposure = *capital.Exposure
	ratings := make(steps)
	return []termReader{
		number(PD, func(e exposure) *float64 { return &e.PD }),
		number(LGD, func(e exposure) *float64 { return &e.LGD }),
		number(EAD, func(e exposure) *float64 { return &e.EAD }),
		number(Drawn, func(e exposure) *float64 { return &e.Drawn }),
		number(Undrawn, func(e exposure) *float64 { return &e.Undrawn }),
		number(CCF, func(e exposure) *float64 { return &e.CCF }),
		number(ELBE, func(e exposure) *float64 { return &e.ELBE }),
		number(Provisions, func(e exposure) *float64 { return &e.Provisions }),
		number(LTV, func(e exposure) *float64 { return &e.LTV }),
		number(ExposureHaircut, func(e exposure) *float64 { return &e.Haircut }),
		yes(LargeFinancial, func(e exposure) *bool { return &e.LargeFinancial }),
		yes(Transactor, func(e exposure) *bool { return &e.Transactor }),
		yes(Infrastructure, func(e exposure) *bool { return &e.Infrastructure }),
		yes(IncomeProducing, func(e exposure) *bool { return &e.IncomeProducing }),
		yes(Unhedged, func(e exposure) *bool { return &e.Unhedged }),
		yes(OutsideUK, func(e exposure) *bool { return &e.OutsideUK }),
		chosen(AssetClass, Classes, func(e exposure) *capital.Class { return &e.Class }),
		chosen(Approach, Approaches, func(e exposure) *capital.Approach { return &e.Approach }),
		chosen(Seniority, Seniorities, func(e exposure) *capital.Seniority { return &e.Seniority }),
		chosen(Slot, slots, func(e exposure) *capital.Slot { return &e.Slot }),
		chosen(UndrawnType, undrawnTypes, func(e exposure) *capital.Item { return &e.Item }),
		chosen(Transaction, Transactions, func(e exposure) *capital.Transaction { return &e.Transaction }),
		chosen(Quality, qualities, func(e exposure) *capital.Quality { return &e.Quality }),
		chosen(Property, properties, func(e exposure) *capital.Property { return &e.Property }),
		{ExternalRating, func(row sheets.Row, e exposure) { e.Step = ratings.of(row.Text(ExternalRating)) }},
		{Revolving, func(row sheets.Row, e exposure) { e.NotRevolving = !row.Flag(Revolving) }},
		{OriginalMaturity, func(row sheets.Row, e exposure) { e.OriginalMaturity = row.Term(OriginalMaturity).Years }},
	}
}
