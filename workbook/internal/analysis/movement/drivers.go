package movement

import (
	"slices"

	"creditsheet/calc/attribution"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// driver is a group of inputs that change together. It counts from 0.
type driver uint8

// noDriver stands for input that bears on no figure.
const noDriver driver = attribution.MaxDrivers

func (d driver) set() attribution.Set {
	if d == noDriver {
		return 0
	}
	return 1 << d
}

// drivers says which driver each part of the input belongs to.
type drivers struct {
	ofColumn  func(*schema.Column) driver // of the book
	ofSetting func(*schema.Column) driver
	ofSheet   func(*schema.Sheet) driver
	size      driver // with it, new facilities come and gone ones go

	// datedFacility reports whether the year of the Valuation date may bear on a facility's figure.
	datedFacility func(*book.Facility) bool
}

// exposureColumns say how much a facility owes, and for how long. The ID and the Currency go with them, as its schedule does.
var exposureColumns = []*schema.Column{
	book.ID, book.EAD, book.Drawn, book.Undrawn, book.Limit, book.CCF, book.ECLCCF, book.UndrawnType, book.Currency,
	book.Maturity, book.ExpectedLife, book.Repayment, book.PrepaymentRate, book.EIR, book.Coupon,
}

// idleColumns bear neither on RWA nor on the ECL of a given stage.
var idleColumns = []*schema.Column{
	book.WrittenOff, book.ChangeReason, book.WeightReason, book.Correlation, book.LGDSD, book.CCFSD,
	book.Watchlist, book.Forborne, book.StageOverride, book.OriginationRating, book.OriginationPD, book.OriginationDate,
}

// isIdleSetting holds for a setting whose whole effect is in the cells of the book already, or that has none on a facility.
func isIdleSetting(c *schema.Column) bool {
	return slices.Contains(sheets.ReadingSettings, c) || slices.Contains(solvency.Module.Settings, c) ||
		slices.Contains([]*schema.Column{PreviousFile, PreviousDate, book.ControlTotal, analysis.Scenarios, analysis.Seed, analysis.ConfidenceLevels}, c)
}

// isIdleSheet holds for a sheet whose whole effect is in the cells of the book already.
func isIdleSheet(s *schema.Sheet) bool {
	return slices.Contains([]*schema.Sheet{book.Customers, schema.ValueMap, book.DerivativesSheet, book.NettingSetsSheet}, s)
}

// changes gives, for each facility that is in both books, the drivers that may have changed its figure.
// A driver too many costs only time, as its share comes out as 0.
func (p *periods) changes(live []sheets.Pair, d drivers) []attribution.Set {
	changed := make([]attribution.Set, len(live))
	if p.opening.isEmpty() {
		return changed
	}
	mark := func(of driver, differs func(sheets.Pair) bool) {
		for i, pair := range live {
			if changed[i]&of.set() != of.set() && isInBoth(pair) && differs(pair) {
				changed[i] |= of.set()
			}
		}
	}
	opening := p.opening.input()
	closing := p.closing.input()
	ratesDiffer := p.sheetDiffers(book.RatesSheet)
	for _, c := range book.Sheet.Columns {
		differs := sheets.CellsDiffer(opening, closing, c)
		if differs == nil {
			continue
		}
		mark(d.ofColumn(c), differs)
		if ratesDiffer && c.Kind == schema.Amount { // the cells are converted, and a change of rate may hide one of amount
			mark(d.ofColumn(c), p.inEither(period.IsConverted))
		}
	}
	for _, c := range closing.Format().Settings {
		switch {
		case c == analysis.ValuationDate && p.yearDiffers():
			mark(d.ofSetting(c), p.inEither(func(in period, i int) bool { return d.datedFacility(&in.Book.Facilities[i]) }))
		case c != analysis.ValuationDate && c != closing.Format().Selection && sheets.SettingDiffers(opening, closing, c):
			mark(d.ofSetting(c), everyFacility)
		}
	}
	for _, s := range closing.Format().Sheets {
		if of := d.ofSheet(s); of != noDriver && s != book.Sheet && p.sheetDiffers(s) {
			mark(of, p.reach(s))
		}
	}
	return changed
}

func everyFacility(sheets.Pair) bool { return true }

// yearDiffers reports whether the phase-ins may differ. The other effects of the Valuation date are in each facility's own times.
func (p *periods) yearDiffers() bool {
	return p.opening.date.Year() != p.closing.date.Year() || p.opening.dated != p.closing.dated
}

func (p *periods) sheetDiffers(s *schema.Sheet) bool {
	if s == book.RatesSheet {
		return book.RatesDiffer(p.opening.Period, p.closing.Period)
	}
	return sheets.SheetDiffers(p.opening.input(), p.closing.input(), s)
}

// reach gives the test of whether a sheet may bear on a facility.
func (p *periods) reach(s *schema.Sheet) func(sheets.Pair) bool {
	switch s {
	case book.ProtectionSheet:
		return p.inEither(func(in period, i int) bool { return len(in.Book.Facilities[i].Protection) > 0 })
	case book.RatesSheet:
		// Thresholds of the rules are converted too, for retail and by turnover.
		return p.inEither(func(in period, i int) bool {
			terms := &in.Book.Facilities[i].Terms
			return in.IsConverted(i) || terms.Class.IsRetail() || terms.Turnover >= 0
		})
	}
	return everyFacility
}

func (p *periods) inEither(holds func(in period, facility int) bool) func(sheets.Pair) bool {
	return func(pair sheets.Pair) bool {
		return holds(p.opening, int(pair.Opening)) || holds(p.closing, int(pair.Closing))
	}
}
