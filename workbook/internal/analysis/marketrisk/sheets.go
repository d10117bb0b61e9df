package marketrisk

import (
	"creditsheet/calc/marketrisk"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// The kinds of factor.
const (
	priceKind  = "price"
	rateKind   = "rate"
	spreadKind = "spread"
	returnKind = "return"
)

func onlyByName([]string) bool { return false }

var (
	historyDate = &schema.Column{
		Name: "Date", Also: []string{"Day", "Period", "Business date"}, Kind: schema.Time, Ordinal: true, Required: true,
		Help: "The trading day, or its number. The rows may come in any order.",
	}
	historyLevels = &schema.Column{
		Name: "A column for each factor", Kind: schema.Number, Family: panel.AnyHeader,
		Help: "The factor's level on each day. Write (%) or (bp) in the header of a rate, spread or return. A blank repeats the day before, so a blank return is 0.",
	}

	// HistorySheet holds the levels of the risk factors.
	HistorySheet = &schema.Sheet{
		Name: "Market history", Also: []string{"Factor history", "Risk factor history"},
		Help:    "Daily levels of prices, exchange rates, zero rates and spreads. They give the market risk of Trades and of Market positions.",
		Columns: []*schema.Column{historyDate, historyLevels}, Recognise: onlyByName,
	}
)

var (
	factorLabel = &schema.Column{
		Name: "Factor", Also: []string{"Risk factor", "Series"}, Required: true, Unique: true,
		Help: "A header on Market history, without its unit.",
	}
	factorKind = &schema.Column{
		Name: "Kind", Also: []string{"Type"}, Kind: schema.Choice, Default: priceKind,
		Choices: []schema.Option{
			{Name: priceKind, Also: []string{"index", "equity", "FX", "exchange rate"}},
			{Name: rateKind, Also: []string{"zero rate", "interest rate", "yield"}},
			{Name: spreadKind, Also: []string{"credit spread", "CDS spread"}},
			{Name: returnKind, Also: []string{"returns"}},
		},
		Help: "A price changes by its log ratio, a rate or spread by its difference, and a return is the change itself. A factor that is not listed is a price.",
	}
	factorName = &schema.Column{
		Name: "Name", Also: []string{"Reference", "Issuer", "Curve"},
		Help: "For a spread: the Reference or Pool that it moves; if blank, the Factor itself. For a rate: leave it blank for the curve that discounts Trades.",
	}
	factorTenor = &schema.Column{
		Name: "Tenor", Also: []string{"Maturity", "Term"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(),
		Help: "The point of the curve that a rate or spread moves, such as 5Y. Moves are linear between tenors and flat beyond. If blank, the move is parallel.",
	}
	factorsSheet = &schema.Sheet{
		Name: "Market factors", Also: []string{"Market risk factors"},
		Help:    "What each column of Market history is. Only rates, spreads and returns need a row.",
		Columns: []*schema.Column{factorLabel, factorKind, factorName, factorTenor}, Recognise: onlyByName,
	}
)

var (
	positionID = &schema.Column{
		Name: "ID", Also: []string{"Position", "Position ID"}, Required: true,
		Help: "Names the position. Rows of one ID add up.",
	}
	positionFactor = &schema.Column{
		Name: "Factor", Also: []string{"Risk factor"}, Required: true,
		Help: "The header on Market history of the factor that moves it.",
	}
	positionValue = &schema.Column{
		Name: "Value", Also: []string{"Market value", "Amount"}, Kind: schema.Amount,
		Help: "On a price or a return: today's value in your own currency, negative if short.",
	}
	positionFX = &schema.Column{
		Name: "FX factor", Also: []string{"Currency factor"},
		Help: "For a price in another currency: the factor that is the price of that currency in your own. If blank, there is no currency risk.",
	}
	positionGain = &schema.Column{
		Name: "Gain per bp", Also: []string{"Gain per basis point"}, Kind: schema.Amount,
		Help: "On a rate or a spread: the gain when it rises by 1 bp, so negative for a bond that you hold.",
	}
	positionsSheet = &schema.Sheet{
		Name: "Market positions", Also: []string{"Market risk positions"},
		Help:      "Holdings that are not on Trades, by their value or their sensitivity. They need a Market history sheet.",
		Columns:   []*schema.Column{positionID, positionFactor, positionValue, positionFX, positionGain},
		Recognise: schema.HeadedBy(positionFX, positionGain),
	}
)

// method is a way to forecast, as the user knows it.
type method struct {
	schema.Option
	calc marketrisk.Method
}

// methods stand in the order of the results.
var methods = []method{
	{schema.Option{Name: "Normal", Also: []string{"variance-covariance", "VC", "parametric"}}, marketrisk.Normal},
	{schema.Option{Name: "Historical", Also: []string{"historical simulation", "HS"}}, marketrisk.Historical},
	{schema.Option{Name: "Stressed", Also: []string{"stressed VaR"}}, marketrisk.Stressed},
	{schema.Option{Name: "EWMA", Also: []string{"HS-EWMA"}}, marketrisk.EWMA},
	{schema.Option{Name: "GARCH", Also: []string{"HS-GARCH"}}, marketrisk.GARCHNormal},
	{schema.Option{Name: "GARCH-t", Also: []string{"HS-GARCH-t"}}, marketrisk.GARCHStudent},
	{schema.Option{Name: "GARCH-EVT", Also: []string{"HS-GARCH-EVT"}}, marketrisk.GARCHEVT},
	{schema.Option{Name: "Filtered", Also: []string{"HS-MGARCH", "filtered historical simulation", "FHS"}}, marketrisk.Filtered},
	{schema.Option{Name: "Filtered-EVT", Also: []string{"HS-MGARCH-EVT"}}, marketrisk.FilteredEVT},
	{schema.Option{Name: "DCC", Also: []string{"DCC-GARCH"}}, marketrisk.DCC},
	{schema.Option{Name: "Self-exciting", Also: []string{"Hawkes"}}, marketrisk.SelfExciting},
}

func methodName(m marketrisk.Method) string {
	for _, known := range methods {
		if known.calc == m {
			return known.Name
		}
	}
	return ""
}

const allMethods = "all"

var (
	levelsSetting = &schema.Column{
		Name: "Market levels", Also: []string{"Market level", "Market confidence levels"}, Kind: schema.Rate, List: true,
		Range: schema.Between(0.5, 1).ExceptMax(), Default: "97.5%, 99%",
		Help: "The levels of market VaR and ES.",
	}
	methodsSetting = &schema.Column{
		Name: "Market methods", Also: []string{"Market method"}, Kind: schema.Choice, List: true,
		Choices: append(spelling.Each(methods, func(m method) schema.Option { return m.Option }), schema.Option{Name: allMethods}),
		Default: "Normal, Historical, Stressed, GARCH-EVT, Filtered",
		Help:    "How market VaR and ES are forecast.",
	}
	windowSetting = &schema.Column{
		Name: "Market window", Kind: schema.Count, Range: schema.Between(1, 1e6), Default: "1000",
		Help: "How many of the last daily changes a forecast uses. A shorter history is used whole.",
	}
	holdingSetting = &schema.Column{
		Name: "Holding days", Kind: schema.Count, Range: schema.Between(1, 1000), Default: "1",
		Help: "Market VaR and ES are multiplied by the square root of this. A backtest is always of one day.",
	}
	weightSetting = &schema.Column{
		Name: "EWMA weight", Kind: schema.Rate, Range: schema.Between(0, 0.5).ExceptMin(), Default: "4%",
		Help: "The weight of the newest day in an exponentially weighted variance. A decay factor of 0.94 is a weight of 6%.",
	}
	tailSetting = &schema.Column{
		Name: "Tail share", Kind: schema.Rate, Range: schema.Between(0, 0.5).ExceptMin(), Default: "10%",
		Help: "The share of the Market window, its largest losses, to which an extreme-value tail is fitted.",
	}
	backtestSetting = &schema.Column{
		Name: "Backtest days", Kind: schema.Count, Range: schema.Between(0, 1e6), Default: "0",
		Help: "How many of the last days of Market history are each forecast from the days before, and tested.",
	}
	refitSetting = &schema.Column{
		Name: "Refit days", Kind: schema.Count, Range: schema.Between(1, 1e6), Default: "25",
		Help: "How often a market backtest fits its GARCH, DCC and self-exciting parameters anew.",
	}
	ownSettings = []*schema.Column{levelsSetting, methodsSetting, windowSetting, holdingSetting, weightSetting, tailSetting, backtestSetting, refitSetting}
)
