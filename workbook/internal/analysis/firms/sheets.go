package firms

import (
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema"
)

func amount(name, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Amount, Range: schema.Positive, Help: help}
}

func rate(name string, r schema.Range, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Rate, Range: r, Help: help}
}

var (
	volatilities = schema.Between(1e-4, 5)
	rates        = schema.Between(-0.2, 0.5)

	nameColumn = &schema.Column{
		Name: "Name", Also: []string{"Firm", "Company", "Obligor", "Issuer", "Ticker"}, Required: true,
		Help: "The firm. It also finds the firm's equity prices, CDS quotes and facilities.",
	}
	assets          = amount("Assets", "The market value of the assets. Give this and its volatility, or else Equity and its volatility, equity prices, or CDS quotes.", "Asset value", "Firm value")
	assetVolatility = rate("Asset volatility", volatilities, "The yearly volatility of the assets.", "Asset vol", "Volatility of assets")
	equity          = amount("Equity", "The market value of all shares. If Equity volatility is blank, the firm's equity prices "+
		"are scaled so that the last price equals this value.", "Market cap", "Market capitalisation", "Market capitalization", "Equity value")
	equityVolatility = rate("Equity volatility", volatilities, "The yearly volatility of the shares.", "Equity vol", "Volatility of equity")
	debt             = amount("Debt", "The face value due at the horizon, and the default point. If blank: Short-term debt and half of Long-term debt.", "Default point", "Face value", "Liabilities")
	shortDebt        = &schema.Column{Name: "Short-term debt", Also: []string{"Current liabilities", "ST debt"}, Kind: schema.Amount, Range: schema.NonNegative, Help: "Debt due within a year."}
	longDebt         = &schema.Column{Name: "Long-term debt", Also: []string{"Long-term liabilities", "LT debt"}, Kind: schema.Amount, Range: schema.NonNegative, Help: "Debt due later."}
	horizon          = &schema.Column{
		Name: "Horizon", Also: []string{"Maturity", "Years", "T"}, Kind: schema.Time, Range: schema.Between(0, maxYears).ExceptMin(), Default: "1",
		Help: "When the debt is due.",
	}
	drift    = rate("Drift", schema.Between(-1, 1), "The real-world expected return on the assets. If blank it is the risk-free rate, and the PD is risk-neutral.", "Asset drift", "Expected return", "Mu")
	flatRate = rate("Rate", rates, "The risk-free rate, continuously compounded. If blank, the Curve sheet or the setting Risk-free rate gives it.", "Risk-free rate", "Interest rate")
	shares   = &schema.Column{
		Name: "Shares", Also: []string{"Shares outstanding", "Number of shares"}, Kind: schema.Number, Range: schema.Positive,
		Help: "Multiplies the firm's equity prices. Leave it blank if those are the value of all shares.",
	}
	barrier  = amount("Barrier", "The firm defaults at first passage when its assets touch this level. If blank, the level is the debt.", "Default barrier")
	recovery = &schema.Column{
		Name: "Recovery", Also: []string{"Recovery rate"}, Kind: schema.Rate, Range: schema.Fraction, Default: "40%",
		Help: "The share of face value paid after a first-passage default. The fit to CDS quotes uses the Recovery on CDS quotes instead.",
	}
	rateMean        = rate("Rate mean", rates, "The level that a Vasicek short rate reverts to. If blank, the Rate it starts from.")
	rateSpeed       = &schema.Column{Name: "Rate speed", Kind: schema.Number, Range: schema.Between(0, 50), Help: "How fast a Vasicek short rate reverts to Rate mean, per year. Needed with Rate volatility."}
	rateVolatility  = rate("Rate volatility", schema.Between(0, 0.2), "The yearly volatility of a Vasicek short rate. If given, the debt is valued under that rate too.")
	rateCorrelation = &schema.Column{Name: "Rate correlation", Kind: schema.Rate, Range: schema.Between(-1, 1), Default: "0", Help: "The correlation of a Vasicek short rate with the assets."}

	// Sheet is the firms.
	Sheet = &schema.Sheet{
		Name: "Firms", Also: []string{"Firm", "Merton", "Structural models", "Firm data"},
		Help: "Firms for the Merton and Black-Cox models, one row per case. Each needs its debt, and its assets or its equity.",
		Columns: []*schema.Column{
			nameColumn, assets, assetVolatility, equity, equityVolatility, debt, shortDebt, longDebt, horizon, drift, flatRate,
			shares, barrier, recovery, rateMean, rateSpeed, rateVolatility, rateCorrelation,
		},
	}

	pricesLayout = panel.Layout{
		Date:   &schema.Column{Name: "Date", Also: []string{"Day", "Time", "Years"}, Kind: schema.Time, Required: true, Help: "The date, or years from any origin."},
		Name:   &schema.Column{Name: "Name", Also: nameColumn.Also, Help: "A firm on the Firms sheet. Required, unless each firm has a column of its own."},
		Value:  amount("Equity", "The market value of all shares, or the price of one if the firm has Shares or Equity on the Firms sheet.", "Price", "Share price", "Equity price", "Close", "Value", "Market cap", "Equity value"),
		Across: &schema.Column{Name: "A column for each name", Kind: schema.Amount, Range: schema.Positive, Family: panel.AnyHeader, Help: "In place of Name and Equity: one row per date, and a column headed by each firm's name."},
	}
	datedDebt = amount("Debt", "The default point on that date, if the sheet has a Name column. For a blank, and on the last "+
		"date, the debt on the Firms sheet is used.", "Default point")
	pricesSheet = &schema.Sheet{
		Name: "Equity prices", Also: []string{"Share prices", "Stock prices", "Equity history", "Market caps"},
		Help:      "Equity values by date. They give the assets and asset volatility of firms on the Firms sheet that lack them.",
		Columns:   []*schema.Column{pricesLayout.Date, pricesLayout.Name, pricesLayout.Value, datedDebt, pricesLayout.Across},
		Recognise: func([]string) bool { return false }, // it is of no use alone
	}

	tableDistance = &schema.Column{
		Name: "Distance to default", Also: []string{"Distance", "DD"}, Kind: schema.Number, Range: schema.Between(-100, 1000), Required: true, Unique: true,
		Help: "A distance to default over one year.",
	}
	tableFrequency = &schema.Column{
		Name: "Default frequency", Also: []string{"Frequency", "EDF", "Default rate", "PD"}, Kind: schema.Rate, Range: schema.Fraction, Required: true,
		Help: "The share of firms at that distance that defaulted within a year.",
	}
	frequencySheet = &schema.Sheet{
		Name: "Default frequencies", Also: []string{"Default frequency", "Distance to default", "EDF", "EDF table", "DD table"},
		Help:    "Your own table from distance to default to the real-world default frequency, for the firms on the Firms sheet.",
		Columns: []*schema.Column{tableDistance, tableFrequency},
	}

	frequencyDistance = &schema.Column{
		Name: "Frequency distance", Kind: schema.Choice, Choices: schema.Options("full", simple), Default: "full",
		Help: "The distance that the Default frequencies sheet is read at: the full one over a year, with the drift, or the simple ln(assets / debt) / volatility.",
	}
	pdModel = &schema.Column{
		Name: "Firm PD", Also: []string{"Firm PD model"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: merton}, {Name: firstPassage, Also: []string{"Black-Cox"}}, {Name: frequency, Also: []string{"frequency", "EDF"}}},
		Help:    "Which of a firm's PDs the book takes when PD source is firm. If blank, the default frequency if there is a table of them, and else Merton's.",
	}
)

const (
	maxYears = 100

	simple       = "simple"
	merton       = "Merton"
	firstPassage = "first passage"
	frequency    = "default frequency"
)
