package book

import (
	"iter"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// detailColumns are the columns of Obligors that fill capital.Details.
var detailColumns = []*schema.Column{
	Country, SovereignRating, exportScore, TreatedAsSovereign, OwnCurrency, ExternalRating2, ExternalRating3, ShortRating,
	tradeFinance, PayrollLoan, PriorLiens, EqualLiens, qualifyingProperty, treatedAsHome, preSold, WeightOverride,
}

// detailReader decodes what the standardised approach asks of only some facilities.
type detailReader struct {
	countries *countries
	regime    capital.Regime
	ratings   steps
	shared    map[capital.Details]*capital.Details // so that equal details take memory once
}

func (b *Book) newDetailReader(r *analysis.Run) *detailReader {
	return &detailReader{countries: &b.countries, regime: ChosenRegime(r), ratings: make(steps), shared: make(map[capital.Details]*capital.Details)}
}

func (d *detailReader) read(row sheets.Row) capital.Details {
	details := d.countries.named(row.Text(Country)).details
	if row.Has(SovereignRating) {
		details.SovereignStep = d.ratings.of(row.Text(SovereignRating))
	}
	details.HasExportScore = row.Has(exportScore)
	details.ExportScore = uint8(row.Int(exportScore))
	details.TreatedAsSovereign = row.Flag(TreatedAsSovereign)
	details.OwnCurrency = ownCurrencies.Value(row.Text(OwnCurrency))
	details.OtherSteps = [2]capital.Step{d.ratings.of(row.Text(ExternalRating2)), d.ratings.of(row.Text(ExternalRating3))}
	if row.Has(ShortRating) {
		details.ShortStep, _ = ShortStepOf(row.Text(ShortRating), d.regime)
	}
	details.TradeFinance = row.Flag(tradeFinance)
	details.PayrollLoan = row.Flag(PayrollLoan)
	details.PriorLiens = row.NumberOr(PriorLiens, 0)
	details.EqualLiens = row.NumberOr(EqualLiens, 0)
	details.NotQualifying = row.Has(qualifyingProperty) && !row.Flag(qualifyingProperty)
	details.TreatedAsHome = row.Flag(treatedAsHome)
	details.PreSold = row.Flag(preSold)
	details.Overridden = row.Has(WeightOverride)
	details.Override = row.NumberOr(WeightOverride, 0)
	return details
}

// keep gives the details a place in memory, or nil if they say nothing.
func (d *detailReader) keep(details capital.Details) *capital.Details {
	const maxShared = 10_000
	if details == (capital.Details{}) {
		return nil
	}
	if kept := d.shared[details]; kept != nil {
		return kept
	}
	kept := new(details)
	if len(d.shared) < maxShared {
		d.shared[details] = kept
	}
	return kept
}

// amend changes one facility's details, which others may share.
func (f *Facility) amend(change func(*capital.Details)) {
	var details capital.Details
	if f.Terms.Details != nil {
		details = *f.Terms.Details
	}
	change(&details)
	f.Terms.Details = &details
}

// readDetails gives each facility its details. It needs the obligors numbered.
func (b *Book) readDetails(r *analysis.Run) {
	if slices.ContainsFunc(detailColumns, b.Has) {
		reader := b.newDetailReader(r)
		for i := range b.Facilities {
			f := &b.Facilities[i]
			f.Terms.Details = reader.keep(reader.read(f.Source))
		}
	}
	if b.Has(ShortRating) {
		b.spreadShortRatings()
	}
	for _, set := range b.NettingSets {
		if set.Collateral > 0 {
			b.Facilities[set.Facility].amend(func(d *capital.Details) { d.Collateralised = true })
		}
	}
}

// spreadShortRatings tells each claim on a bank the worst short-term rating of that bank's other facilities (CRR Art. 120(3)).
func (b *Book) spreadShortRatings() {
	worst := make([]capital.Step, b.Obligors)
	for i := range b.Facilities {
		if f := &b.Facilities[i]; f.Terms.Details != nil {
			worst[f.Obligor] = max(worst[f.Obligor], f.Terms.Details.ShortStep)
		}
	}
	for i := range b.Facilities {
		if f := &b.Facilities[i]; f.Terms.Class == capital.Bank && worst[f.Obligor] > 0 {
			f.amend(func(d *capital.Details) { d.ObligorShort = worst[f.Obligor] })
		}
	}
}

// shortSteps gives the step of each short-term rating in the Basel texts (CRE21.16),
// and in the EU and the UK, which put most of S&P's and Fitch's one step lower (Regulation 2016/1799).
var shortSteps = map[string]struct{ basel, europe capital.Step }{
	"A1+": {1, 1}, "A1": {1, 2}, "A2": {2, 3}, "A3": {3, 3},
	"F1+": {1, 1}, "F1": {1, 2}, "F2": {2, 3}, "F3": {3, 3},
	"P1": {1, 1}, "P2": {2, 2}, "P3": {3, 3},
	"NP": {4, 4}, "B": {4, 4}, "C": {4, 4}, "D": {4, 4},
}

// ShortStepOf reads an agency's short-term rating or a credit quality step.
func ShortStepOf(label string, regime capital.Regime) (step capital.Step, ok bool) {
	steps, named := shortSteps[strings.NewReplacer("-", "", " ", "").Replace(strings.ToUpper(label))]
	switch {
	case named && (regime == capital.BaselII || regime == capital.BaselIII):
		return steps.basel, true
	case named:
		return steps.europe, true
	}
	if step, isStep := stepByNumber(label); isStep {
		return step, true
	}
	return 0, saysUnrated(label)
}

// DetailFaults yields each cell of a row's standardised terms that cannot be used, with its message.
func DetailFaults(row sheets.Row, regime capital.Regime) iter.Seq2[*schema.Column, string] {
	return func(yield func(*schema.Column, string) bool) {
		if row.Term(OriginalMaturity).IsDate() && !yield(OriginalMaturity, originalIsDate) {
			return
		}
		if row.Has(WeightOverride) && row.Blank(WeightReason) &&
			!yield(WeightOverride, "The Risk weight override has no reason. Enter the rule or the decision that it follows under Risk weight reason.") {
			return
		}
		if !row.Has(ShortRating) {
			return
		}
		if _, ok := ShortStepOf(row.Text(ShortRating), regime); !ok {
			yield(ShortRating, `The Short-term rating "`+row.Text(ShortRating)+`" is not an agency's. Enter one such as A-1+, P-2 or F3, or a step from 1 to 6, or leave it blank.`)
		}
	}
}

const originalIsDate = "The Original maturity is a date, which does not say how long the term was. Enter years, or a tenor such as 3M."
