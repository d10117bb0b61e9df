package book

import (
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// Regime chooses the capital rules.
var Regime = &schema.Column{
	Name: "Regime", Also: []string{"Capital regime", "Regulatory regime", "Framework"}, Kind: schema.Choice, Default: "Basel III",
	Choices: regimes.options(),
	Help:    "The capital rules. They also give the supervisor's values where the book has none of its own.",
}

// The methods for protection.
var (
	CollateralMethod = &schema.Column{
		Name: "Collateral method", Kind: schema.Choice, Choices: schema.Options("comprehensive", simpleMethod), Default: "comprehensive",
		Help: "For financial collateral under the standardised approach. Comprehensive takes it off the exposure after haircuts; simple gives the covered part the collateral's weight.",
	}
	SharedProtection = &schema.Column{
		Name: "Shared protection", Kind: schema.Choice, Choices: []schema.Option{option(HighestWeightFirst), option("pro rata", "pro rata, by exposure")}, Default: HighestWeightFirst,
		Help: "How an item that covers several facilities is shared out. Pro rata goes by exposure. Real estate is always shared pro rata.",
	}
)

// Choices of those settings.
const (
	simpleMethod       = "simple"
	HighestWeightFirst = "highest weight first"
)

// UsesSimpleMethod reports whether the setting Collateral method says simple.
func UsesSimpleMethod(r *analysis.Run) bool {
	return r.Settings.Given(CollateralMethod) && r.Settings.Text(CollateralMethod) == simpleMethod
}

// ExchangeRates holds the setting for each currency in which a regime states thresholds.
var ExchangeRates = map[string]*schema.Column{"EUR": exchangeRate("Euro", "EUR"), "GBP": exchangeRate("Sterling", "GBP")}

func exchangeRate(name, currency string) *schema.Column {
	return &schema.Column{
		Name: name + " exchange rate", Also: []string{name + " rate"}, Kind: schema.Number, Range: schema.Positive,
		Help: "Units of the book's currency to one " + currency + ", for the thresholds of retail, SMEs and large corporates. Needed if Currency is another.",
	}
}

// RuleSettings has a setting for each parameter that is an option or is unconfirmed.
var RuleSettings = func() (settings []*schema.Column) {
	for _, p := range capital.Parameters(capital.BaselII) { // it has no phase-ins, and so one line for each
		if p.Help == "" {
			continue
		}
		c := &schema.Column{Name: p.Name, Help: p.Help + ifBlank(p.Name), Kind: schema.Rate, Range: schema.Fraction}
		switch {
		case p.Unit == capital.Switch:
			c.Kind = schema.Flag
			c.Range = schema.Range{}
		case p.Unit == capital.Number:
			c.Kind = schema.Number
			c.Range = schema.Between(0, 10).ExceptMin()
		case strings.Contains(strings.ToLower(p.Name), "weight") || p.Value > 1:
			c.Range = schema.Between(0, 12.5)
		}
		settings = append(settings, c)
	}
	return settings
}()

// ruleValues holds each parameter's final value under each regime, as a user would type it.
var ruleValues = func() map[string][]string {
	values := make(map[string][]string)
	for k, regime := range capital.Regimes() {
		for _, p := range capital.Parameters(regime) {
			values[p.Name] = append(values[p.Name][:k], Spell(p))
		}
	}
	return values
}()

func ifBlank(name string) string {
	if values := ruleValues[name]; len(slices.Compact(slices.Clone(values))) > 1 {
		return " If blank, by Regime: " + strings.Join(values, ", ") + "."
	}
	return " If blank: " + ruleValues[name][0] + "."
}

// Spell gives a parameter's value as a user would type it.
func Spell(p capital.Parameter) string {
	switch p.Unit {
	case capital.Switch:
		return report.YesNo(p.Value != 0)
	case capital.Rate:
		return report.Level(p.Value)
	}
	return report.InFull.Of(p.Value).String()
}

// ChosenRegime gives the setting Regime.
func ChosenRegime(r *analysis.Run) capital.Regime {
	return regimes.Value(r.Settings.Text(Regime))
}

// RuleOptions gives the rules that the settings choose. The valuation date and
// the exchange rate are asked for only once they matter.
func RuleOptions(r *analysis.Run) capital.Options {
	o := capital.Options{Regime: ChosenRegime(r), SimpleCollateral: UsesSimpleMethod(r), Overrides: make(map[string]float64)}
	for _, c := range RuleSettings {
		if r.Settings.Has(c) {
			o.Overrides[c.Name] = r.Settings.Number(c)
		}
	}
	// A user who names neither a date nor a regime gets the rules in their final form, which no day changes.
	if r.Settings.Given(analysis.ValuationDate) || r.Settings.Given(Regime) {
		o.Year = func() int { return r.ValuationDate().Year() }
	}
	o.ExchangeRate = func() float64 {
		rate, known := ExchangeRate(r, o.Regime)
		if !known {
			r.Log.Warnf(r.Settings.Place(analysis.Currency), "%s states its limits for retail, SMEs and large corporates in %s, but the book is in %s, so they are compared one for one. Add the setting %s.",
				o.Regime, o.Regime.Currency(), r.Settings.Text(analysis.Currency), ExchangeRates[o.Regime.Currency()].Name)
		}
		return rate
	}
	return o
}

// ExchangeRate gives the units of the book's currency to one of the regime's.
// If it is not known, it is 1. A book with no Currency is in the regime's.
func ExchangeRate(r *analysis.Run, regime capital.Regime) (rate float64, known bool) {
	currency := strings.ToUpper(r.Settings.Text(analysis.Currency))
	setting := ExchangeRates[regime.Currency()]
	same := map[string][]string{"EUR": {"EUR", "EURO", "EUROS", "€"}, "GBP": {"GBP", "STERLING", "£"}}[regime.Currency()]
	if slices.Contains(same, currency) {
		return 1, true
	}
	if r.Has(RatesSheet) && !r.Settings.Has(setting) {
		converter, _ := Rates.Get(r)
		if rate, known := converter.Rate(regime.Currency()); known {
			return rate, true
		}
	}
	return r.Settings.NumberOr(setting, 1), currency == "" || r.Settings.Has(setting)
}

// NewRules is capital.New for options from RuleOptions.
func NewRules(o capital.Options) *capital.Rules {
	rules, err := capital.New(o)
	if err != nil {
		panic(err) // the settings are made from the table of parameters, and have ranges
	}
	return rules
}

// AssetCorrelation gives the function for a facility's Basel asset correlation at
// a one-year PD. It follows the class, turnover and Regime, but applies no PD floor.
func (b *Book) AssetCorrelation(r *analysis.Run) func(i int, pd float64) float64 {
	rules := b.supervisor(r)
	return func(i int, pd float64) float64 {
		terms := &b.Facilities[i].Terms
		obligor := capital.NewExposure()
		obligor.Class = terms.Class
		obligor.Turnover = terms.Turnover
		obligor.LargeFinancial = terms.LargeFinancial
		return rules.Correlation(&obligor, pd)
	}
}

// supervisor gives the rules from which the book takes what it lacks.
func (b *Book) supervisor(r *analysis.Run) *capital.Rules {
	if b.rules == nil {
		b.rules = NewRules(RuleOptions(r))
	}
	return b.rules
}
