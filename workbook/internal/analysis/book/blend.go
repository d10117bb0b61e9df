package book

import (
	"cmp"
	"maps"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Period is a book with the run that resolved it.
type Period struct {
	Run  *analysis.Run
	Book *Book
}

// blender makes the book of a blend from the cells of two books that have been through all stages.
type blender struct {
	sheets.Blend
	opening, closing Period
	run              *analysis.Run
	book             *Book
}

// Blend gives a book that takes some of its columns, sheets and settings from the opening period and
// the rest from the closing period, with a run of its own. Amounts are at the exchange rates of the period
// that gives the sheet Exchange rates. Nobody reads the run's issues: a facility whose row is not OK has no figures.
func Blend(opening, closing Period, plan sheets.Blend) Period {
	b := &blender{Blend: plan, opening: opening, closing: closing}
	rates := b.rates()
	b.NewSheet = func(s *schema.Sheet) bool {
		if s == RatesSheet {
			return closing.Run.Has(RatesSheet) // only its presence counts, as the rates are put in below
		}
		return plan.NewSheet(s)
	}
	b.run = closing.Run.Over(b.Input())
	Rates.Put(b.run, rates)
	b.book = &Book{Table: b.run.Table(Sheet), defaultGrades: b.defaultGrades()}
	b.convert(rates)
	b.lookUpPDs()
	b.book.decode(b.run)
	b.book.readCountries(b.run)
	b.joinProtection()
	b.book.group(b.run)
	b.book.readDetails(b.run)
	b.copyHoldings()
	b.book.complete(b.run)
	Facilities.Put(b.run, b.book)
	return Period{Run: b.run, Book: b.book}
}

func (b *blender) period(closing bool) (chosen, other Period) {
	if closing {
		return b.closing, b.opening
	}
	return b.opening, b.closing
}

// source gives the period and the facility from which a row of the blend takes a column or a sheet.
func (b *blender) source(row int, isNew bool) (Period, *Facility) {
	pair := b.Rows[row]
	if pair.TakesClosing(isNew) {
		return b.closing, &b.closing.Book.Facilities[pair.Closing]
	}
	return b.opening, &b.opening.Book.Facilities[pair.Opening]
}

// rates gives the chosen period's exchange rates, and the other period's for the currencies that it lacks.
func (b *blender) rates() Converter {
	chosen, other := b.period(b.NewSheet(RatesSheet))
	c, _ := Rates.Get(chosen.Run)
	fallback, _ := Rates.Get(other.Run)
	if !fallback.HasRates() {
		return c
	}
	merged := Converter{reporting: cmp.Or(c.reporting, fallback.reporting), rates: maps.Clone(fallback.rates)}
	maps.Copy(merged.rates, c.rates)
	return merged
}

// RatesDiffer reports whether a currency has a rate in both periods, and not the same one.
func RatesDiffer(opening, closing Period) bool {
	before, _ := Rates.Get(opening.Run)
	after, _ := Rates.Get(closing.Run)
	for code, rate := range before.rates {
		if now, known := after.rates[code]; known && now != rate {
			return true
		}
	}
	return false
}

// ReportingCurrency gives the code of the currency that a period's amounts are in, or "" if nothing says.
func (p Period) ReportingCurrency() string {
	converter, _ := Rates.Get(p.Run)
	return converter.reporting
}

// IsConverted reports whether an exchange rate may bear on a facility.
func (p Period) IsConverted(facility int) bool {
	if p.Book.itemRows != nil && len(p.Book.itemRows[facility]) > 0 || p.Book.convertsByHeader {
		return true
	}
	code := parse.CurrencyCode(p.Book.Row(facility).Text(Currency))
	return code != "" && code != p.ReportingCurrency()
}

// currencyOf gives the currency in which a row gave an amount, as convertRow takes it.
func (c Converter) currencyOf(row sheets.Row, amount *schema.Column) string {
	if row.ByDefault(amount) {
		return ""
	}
	if sheet, source := row.LookedUp(amount); sheet != nil {
		return source.Text(Currency)
	}
	naming, _ := row.Naming(amount)
	if naming.Currency != "" && c.reporting == "" {
		return ""
	}
	return cmp.Or(naming.Currency, row.Text(Currency))
}

// convert brings each amount from the rate of its own period to that of the blend.
func (b *blender) convert(rates Converter) {
	if !RatesDiffer(b.opening, b.closing) {
		return
	}
	type conversion struct {
		from     *Book
		currency string
	}
	factors := make(map[conversion]float64)
	for _, c := range Sheet.Columns {
		if c.Kind != schema.Amount || !b.book.Has(c) {
			continue
		}
		isNew := b.NewColumn(c)
		for i, row := range b.book.Rows() {
			if !row.Has(c) {
				continue
			}
			period, f := b.source(i, isNew)
			own, _ := Rates.Get(period.Run)
			key := conversion{from: period.Book, currency: own.currencyOf(f.Source, c)}
			if _, met := factors[key]; !met {
				factors[key] = rates.over(own, key.currency)
			}
			row.SetNumber(c, factors[key]*row.Number(c))
		}
	}
}

// over gives a currency's rate as a multiple of its rate in another converter, or 1 if either has none.
func (c Converter) over(other Converter, currency string) float64 {
	rate, known := c.Rate(currency)
	otherRate, otherKnown := other.Rate(currency)
	if !known || !otherKnown {
		return 1
	}
	return rate / otherRate
}

// lookUpPDs gives each PD that came from a PD scale the value that the blend's scale has.
func (b *blender) lookUpPDs() {
	scale := b.run.PeekTable(PDScale)
	if scale == nil {
		return
	}
	byGrade := make(map[string]float64)
	for _, row := range scale.Rows() {
		if row.Has(PD) {
			byGrade[spelling.CodeKey(row.Text(gradeKey))] = row.Number(PD)
		}
	}
	for _, row := range b.book.Rows() {
		if !takesPDFromScale(row) {
			continue
		}
		if pd, found := byGrade[spelling.CodeKey(row.Text(Rating))]; found {
			row.SetNumber(PD, pd)
		}
	}
}

// defaultGrades keeps the meaning that the ratings had in their own book, of whose scale a blend may show only a part.
func (b *blender) defaultGrades() map[string]bool {
	chosen, other := b.period(b.NewColumn(Rating))
	grades := make(map[string]bool)
	maps.Copy(grades, other.Book.defaultGrades)
	maps.Copy(grades, chosen.Book.defaultGrades)
	return grades
}

// joinProtection gives each item to those facilities of the blend that it covered in its own period.
func (b *blender) joinProtection() {
	isNew := b.NewSheet(ProtectionSheet)
	chosen, _ := b.period(isNew)
	if chosen.Book.items == nil {
		return
	}
	covered := make(map[int32][]int)
	for i, pair := range b.Rows {
		facility := pair.Opening
		if isNew {
			facility = pair.Closing
		}
		if facility == sheets.NoRow {
			continue
		}
		for _, item := range chosen.Book.itemRows[facility] {
			covered[item] = append(covered[item], i)
		}
	}
	delete(covered, ownColumns)
	b.book.items = b.run.Table(ProtectionSheet)
	reader := b.book.newItemReader(b.run)
	for _, item := range slices.Sorted(maps.Keys(covered)) {
		row := b.book.items.Row(int(item))
		reader.covered = covered[item]
		reader.pledge(row, reader.decode(row))
	}
	b.book.settleProperties()
}

// SharesProtection marks the facilities that have an item of protection together with others. It gives nil if there are none.
func (b *Book) SharesProtection() (marks []bool) {
	if b.items == nil {
		return nil
	}
	covers := make([]int, b.items.Len())
	for _, items := range b.itemRows {
		for _, item := range items {
			if item != ownColumns {
				covers[item]++
			}
		}
	}
	marks = make([]bool, len(b.Facilities))
	for i, items := range b.itemRows {
		marks[i] = slices.ContainsFunc(items, func(item int32) bool { return item != ownColumns && covers[item] > 1 })
	}
	return marks
}

// copyHoldings gives funds and netting sets what their own sheets said of them.
func (b *blender) copyHoldings() {
	isNew := b.NewSheet(FundAssetsSheet)
	for i := range b.book.Facilities {
		_, f := b.source(i, isNew)
		if from := f.Terms.Details; from != nil && (from.Fund != nil || from.Collateralised) {
			b.book.Facilities[i].amend(func(d *capital.Details) {
				d.Fund = from.Fund
				d.Collateralised = from.Collateralised
			})
		}
	}
}
