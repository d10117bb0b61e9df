package book

import (
	"cmp"
	"regexp"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/calc/saccr"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// derivativeReader checks the rows of Derivatives and Netting sets, and decodes them.
type derivativeReader struct {
	run     *analysis.Run
	regime  capital.Regime
	options saccr.Options
	money   *sideConverter
	ratings steps
}

func newDerivativeReader(r *analysis.Run) *derivativeReader {
	d := &derivativeReader{run: r, regime: ChosenRegime(r), money: newSideConverter(r, Currency), ratings: make(steps)}
	isBasel := d.regime == capital.BaselII || d.regime == capital.BaselIII
	d.options = saccr.Options{OriginalExposure: r.Settings.Text(DerivativeMethod) == OriginalExposure, EUBuckets: !isBasel}
	if isBasel && d.options.OriginalExposure {
		r.Settings.Warnf(DerivativeMethod, "%s has no original exposure method, so the CRR's method is applied. Choose SA-CCR, or correct the Regime.", d.regime)
	}
	return d
}

// nettingSet decodes the trades of one set, and its row on Netting sets if it has one.
func (d *derivativeReader) nettingSet(trades, agreement []sheets.Row) (set saccr.NettingSet, ok bool) {
	ok = true
	firstOnReference := make(map[referenceKey]saccr.Trade)
	for _, row := range trades {
		trade := d.trade(row)
		if row.OK() {
			checkAgreement(row, trade, firstOnReference)
		}
		set.Trades = append(set.Trades, trade)
		ok = ok && row.OK()
	}
	if agreement != nil {
		d.readAgreement(agreement[0], &set)
		ok = ok && agreement[0].OK()
	}
	return set, ok
}

func (d *derivativeReader) trade(row sheets.Row) saccr.Trade {
	t := saccr.Trade{
		Class:     riskClasses.Value(row.Text(tradeClass)),
		Hedging:   hedgingSets.Value(row.Text(tradeHedging)),
		Reference: spelling.NameKey(row.Text(tradeReference)),
		Index:     row.Flag(tradeIndex),
		Notional:  d.money.convert(row, tradeNotional),
		Value:     d.money.convert(row, tradeValue),
		Start:     max(d.run.Years(row, tradeStart), 0), // a trade that has begun starts today (CRE52.34)
		Maturity:  d.run.Years(row, tradeMaturity),
		Sold:      row.Text(tradeSide) == sold,
		Payoff:    payoffs.Value(row.Text(tradeOption)),
	}
	switch {
	case t.Maturity < 0:
		row.Errorf(tradeMaturity, "The trade ended before the valuation date. Correct the date, or delete the row.")
	case t.Start > t.Maturity:
		row.Errorf(tradeStart, "The trade starts after its Maturity. Both count from the valuation date: a 10-year swap that starts in 1 year has a Maturity of 11.")
	}
	if !row.Has(tradeClass) || !row.Has(tradeReference) {
		return t
	}
	d.readReference(row, &t)
	d.readOption(row, &t)
	return t
}

var (
	currencyForm = regexp.MustCompile(`^[A-Z]{3}$`)
	pairForm     = regexp.MustCompile(`^([A-Z]{3})[ /.:_-]*([A-Z]{3})$`)
)

// readReference spells each currency and each pair in one way, so that their trades offset.
func (d *derivativeReader) readReference(row sheets.Row, t *saccr.Trade) {
	if t.Index && t.Class != saccr.Credit && t.Class != saccr.Equity {
		row.Warnf(tradeIndex, "Index has no effect outside credit and equity. Clear it, or correct the Risk class.")
	}
	code := parse.CurrencyCode(row.Text(tradeReference))
	switch {
	case t.Class == saccr.Credit:
		t.Step = d.referenceStep(row)
	case t.Hedging == saccr.Basis || d.options.OriginalExposure:
	case t.Class == saccr.Rates && currencyForm.MatchString(code):
		t.Reference = code
	case t.Class == saccr.Rates && !strings.Contains(t.Reference, "inflation"):
		row.Warnf(tradeReference, `The Reference "%s" is no currency, so the trade offsets only those with the same text. Enter its currency, such as EUR, or "EUR inflation".`, row.Text(tradeReference))
	case t.Class == saccr.FX:
		if currencyForm.MatchString(code) {
			code += d.money.reporting
		}
		pair := pairForm.FindStringSubmatch(code)
		if pair == nil || pair[1] == pair[2] {
			row.Warnf(tradeReference, `The Reference "%s" is no pair of currencies, so the trade offsets only those with the same text. Enter a pair such as EUR/USD.`, row.Text(tradeReference))
			return
		}
		t.Reference = min(pair[1], pair[2]) + "/" + max(pair[1], pair[2])
		t.Inverted = pair[1] > pair[2]
	}
}

func (d *derivativeReader) referenceStep(row sheets.Row) int {
	if row.Blank(tradeRating) && !d.options.OriginalExposure {
		row.Warnf(tradeRating, "The credit trade has no Reference rating, so a name counts as BBB and an index as speculative. Enter the rating, or NR if there is none.")
	}
	return int(d.ratings.checked(row, tradeRating))
}

func (d *derivativeReader) readOption(row sheets.Row, t *saccr.Trade) {
	if d.options.OriginalExposure {
		t.Payoff = saccr.Linear // the method has no delta
		return
	}
	if t.Payoff == saccr.Linear {
		if row.Blank(tradeOption) && row.Has(tradeStrike) && row.Has(tradeExpiry) {
			row.Errorf(tradeOption, "The trade has a Strike and an Expiry, but no Option. Enter call or put, or clear both cells.")
		}
		return
	}
	t.Expiry = d.run.Years(row, tradeExpiry)
	t.Forward = row.Number(tradeForward)
	t.Strike = row.Number(tradeStrike)
	for _, c := range []*schema.Column{tradeExpiry, tradeForward, tradeStrike} {
		switch {
		case row.Blank(c):
			row.Errorf(c, "The option has no %s, which its delta needs. Enter it, or clear Option.", c.Name)
		case c != tradeExpiry && t.Class != saccr.Rates && row.Number(c) <= 0:
			row.Errorf(c, "The %s must be above 0, except in an option on rates. Correct the cell.", c.Name)
		}
	}
	const aDay, farApart = 1.0 / 365, 20
	switch {
	case t.Expiry <= 0:
		row.Errorf(tradeExpiry, "The option has expired. Correct the Expiry, or enter the trade that it was exercised into.")
	case t.Expiry > t.Maturity+2*aDay: // a tenor and a date may differ by leap days
		row.Errorf(tradeExpiry, "The option expires after its Maturity. Correct one of them.")
	case min(t.Forward, t.Strike) > 0 && max(t.Forward, t.Strike) > max(farApart*min(t.Forward, t.Strike), 1):
		row.Warnf(tradeStrike, "The Forward and the Strike are more than %d times apart. Check that both are in the same units.", farApart)
	}
}

type referenceKey struct {
	class saccr.Class
	name  string
}

// checkAgreement refuses a trade that describes its reference otherwise than an earlier trade of its set does.
func checkAgreement(row sheets.Row, t saccr.Trade, firstOnReference map[referenceKey]saccr.Trade) {
	if t.Class != saccr.Credit && t.Class != saccr.Equity {
		return
	}
	key := referenceKey{t.Class, t.Reference}
	first, met := firstOnReference[key]
	switch {
	case !met:
		firstOnReference[key] = t
	case first.Index != t.Index:
		row.Errorf(tradeIndex, "An earlier trade on this Reference has another value under Index. Make them agree.")
	case first.Step != t.Step:
		row.Errorf(tradeRating, "An earlier trade on this Reference has another Reference rating. Make them agree.")
	}
}

func (d *derivativeReader) readAgreement(row sheets.Row, set *saccr.NettingSet) {
	const usualAlpha = 1.4
	set.Alpha = row.Number(setAlpha)
	if set.Alpha < usualAlpha && d.regime != capital.UK31 {
		row.Warnf(setAlpha, "%s has no Alpha below 1.4. It is used all the same. Clear it, or correct the Regime.", d.regime)
	}
	set.Collateral = d.money.convert(row, setCollateral)
	if row.Blank(setCollateral) && row.NumberOr(setIndependent, 0) != 0 {
		row.Warnf(setCollateral, "Collateral held is blank, and so 0, though there is Independent collateral, which is a part of it. Enter the whole amount.")
	}
	if row.Has(setCallDays) {
		set.Margin = &saccr.Margin{
			DaysAtRisk:      daysAtRisk(row, len(set.Trades)),
			Threshold:       d.money.convert(row, setThreshold),
			MinimumTransfer: d.money.convert(row, setMinimumTransfer),
			Independent:     d.money.convert(row, setIndependent),
		}
		return
	}
	if row.Blank(setCallDays) && cmp.Or(row.NumberOr(setDaysAtRisk, 0), row.Number(setThreshold), row.Number(setMinimumTransfer)) != 0 {
		row.Warnf(setCallDays, "The netting set has margin terms but no Call days, so it counts as unmargined. Enter the days between calls, or clear those terms.")
	}
}

// daysAtRisk gives the margin period of risk (CRR Art. 285(2) to (5)).
func daysAtRisk(row sheets.Row, trades int) float64 {
	const manyTrades = 5000
	least := 9 + row.Number(setCallDays)
	days := row.NumberOr(setDaysAtRisk, least)
	if days < least {
		row.Warnf(setDaysAtRisk, "Days at risk must be at least 9 + Call days, so %v are used. Correct or clear the cell.", least)
	}
	if trades > manyTrades && row.Blank(setDaysAtRisk) {
		row.Warnf(setDaysAtRisk, "A netting set of over 5,000 trades needs 19 + Call days as its Days at risk, unless it is with a "+
			"central counterparty, but %v are used. Enter the Days at risk.", least)
	}
	return max(days, least)
}
