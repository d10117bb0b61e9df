package book

import (
	"creditsheet/calc/saccr"
	"creditsheet/workbook/internal/schema"
)

// DerivativeMethod chooses how the EAD of a netting set is worked out.
var DerivativeMethod = &schema.Column{
	Name: "Derivative method", Kind: schema.Choice, Default: "SA-CCR",
	Choices: []schema.Option{option("SA-CCR"), option(OriginalExposure, "original exposure method", "OEM")},
	Help:    "How the Derivatives sheet gives each netting set its EAD. Original exposure is for small derivative books in the EU and the UK.",
}

// OriginalExposure is the choice of DerivativeMethod for CRR Art. 282.
const OriginalExposure = "original exposure"

var (
	riskClasses = Enum[saccr.Class]{
		is(saccr.Rates, "rates", "interest rate", "interest rates", "IR"),
		is(saccr.FX, "FX", "foreign exchange"),
		is(saccr.Credit, "credit"),
		is(saccr.Equity, "equity", "equities"),
		is(saccr.Energy, "energy"),
		is(saccr.Electricity, "electricity", "power"),
		is(saccr.Metals, "metals", "metal"),
		is(saccr.FarmGoods, "farm goods", "agricultural", "agriculture"),
		is(saccr.OtherCommodity, "other commodity"),
	}
	hedgingSets = Enum[saccr.Hedging]{is(saccr.Basis, "basis"), is(saccr.Volatility, "volatility")}
	payoffs     = Enum[saccr.Payoff]{is(saccr.Call, "call"), is(saccr.Put, "put")}
)

const sold = "sell"

// The Derivatives sheet.
var (
	tradeID  = &schema.Column{Name: "ID", Also: []string{"Trade ID", "Deal ID"}, Required: true, Unique: true, Help: "Identifies the trade."}
	tradeSet = &schema.Column{
		Name: "Netting set", Also: []string{"Netting set ID"}, Required: true, References: ID,
		Help: "The ID of a row of Obligors that has the Transaction kind derivative and no EAD. A trade under no netting agreement needs a row of its own.",
	}
	tradeClass = &schema.Column{
		Name: "Risk class", Also: []string{"Risk category"}, Kind: schema.Choice, Choices: riskClasses.options(), Required: true,
		Help: "The kind of the trade's main risk driver.",
	}
	tradeReference = &schema.Column{
		Name: "Reference", Also: []string{"Underlying"}, Required: true,
		Help: "The currency of a rates trade, a pair such as EUR/USD, a name, an index or a commodity. For a basis trade, its two risk drivers.",
	}
	tradeNotional = &schema.Column{
		Name: "Notional", Also: []string{"Notional amount", "Nominal"}, Kind: schema.Amount, Range: schema.NonNegative, Required: true,
		Help: "For FX, the value of the foreign leg. For equity and commodities, the price times the number of units.",
	}
	tradeMaturity = &schema.Column{
		Name: "Maturity", Also: []string{"Maturity date", "End date", "Remaining maturity"}, Kind: schema.Time, Range: schema.Between(0, 100), Required: true,
		Help: "When the trade ends. For an option on a swap or a bond, when that swap or bond ends.",
	}
	tradeSide = &schema.Column{
		Name: "Side", Also: []string{"Direction"}, Kind: schema.Choice, Required: true,
		Choices: []schema.Option{option("buy", "bought", "long", "pay fixed"), option(sold, "sold", "short", "receive fixed")},
		Help:    "To buy is to gain when the rate, price or spread rises (pay fixed, buy protection), or to hold the option.",
	}
	tradeValue = &schema.Column{
		Name: "Value", Also: []string{"Market value", "Fair value", "MtM"}, Kind: schema.Amount, Required: true,
		Help: "Its market value to you; negative if you owe.",
	}
	tradeStart = &schema.Column{
		Name: "Start", Also: []string{"Start date"}, Kind: schema.Time, Range: schema.Between(0, 100), Default: "0",
		Help: "When a forward-starting rates or credit trade, or the swap under an option, begins.",
	}
	tradeRating = &schema.Column{
		Name: "Reference rating", Help: "The external rating or credit quality step of a credit reference. If blank, a name counts as BBB and an index as speculative.",
	}
	tradeIndex   = &schema.Column{Name: "Index", Kind: schema.Flag, Help: "Yes if the Reference of a credit or equity trade is an index."}
	tradeHedging = &schema.Column{
		Name: "Hedging set", Kind: schema.Choice, Choices: hedgingSets.options(),
		Help: "Basis trades take half the supervisory factor and volatility trades five times it, in sets of their own. Blank for all other trades.",
	}
	tradeOption = &schema.Column{
		Name: "Option", Also: []string{"Option type"}, Kind: schema.Choice, Choices: payoffs.options(),
		Help: "A payer swaption or a cap is a call; a receiver swaption or a floor is a put. Blank if the trade is no option.",
	}
	tradeExpiry  = &schema.Column{Name: "Expiry", Also: []string{"Expiry date"}, Kind: schema.Time, Range: schema.Between(0, 100), Help: "The last day on which an option can be exercised."}
	tradeForward = &schema.Column{Name: "Forward", Also: []string{"Forward price", "Forward rate"}, Kind: schema.Number, Help: "The forward price or rate under an option, in the units of the Strike."}
	tradeStrike  = &schema.Column{Name: "Strike", Also: []string{"Strike price", "Strike rate"}, Kind: schema.Number, Help: "An option's strike. Give a rate as 5% or 0.05."}

	DerivativesSheet = &schema.Sheet{
		Name: "Derivatives", NoDefaults: true, Recognise: schema.HeadedBy(tradeSet),
		Help: "One row per derivative. The trades of a netting set give its row on Obligors an EAD.",
		Columns: []*schema.Column{
			tradeID, tradeSet, tradeClass, tradeReference, tradeNotional, tradeMaturity, tradeSide, tradeValue,
			tradeStart, tradeRating, tradeIndex, tradeHedging, tradeOption, tradeExpiry, tradeForward, tradeStrike, Currency,
		},
	}
)

// The Netting sets sheet.
var (
	setID = &schema.Column{
		Name: "ID", Also: []string{"Netting set", "Netting set ID"}, Required: true, Unique: true, References: ID,
		Help: "The ID of the netting set's row on Obligors.",
	}
	setCallDays = &schema.Column{
		Name: "Call days", Kind: schema.Count, Range: schema.Between(1, 250),
		Help: "The business days between margin calls: 1 for daily, 5 for weekly. Blank if the counterparty posts no variation margin.",
	}
	setDaysAtRisk = &schema.Column{
		Name: "Days at risk", Also: []string{"Margin period of risk", "MPOR"}, Kind: schema.Count, Range: schema.Between(1, 1000),
		Help: "The margin period of risk, in business days. It is at least 9 + Call days, which is also the value if blank.",
	}
	setThreshold = &schema.Column{
		Name: "Threshold", Kind: schema.Amount, Range: schema.NonNegative, Default: "0", Help: "The exposure below which you cannot call for margin.",
	}
	setMinimumTransfer = &schema.Column{
		Name: "Minimum transfer", Also: []string{"Minimum transfer amount", "MTA"}, Kind: schema.Amount, Range: schema.NonNegative, Default: "0",
		Help: "The least amount that you can call for.",
	}
	setCollateral = &schema.Column{
		Name: "Collateral held", Kind: schema.Amount, Default: "0",
		Help: "All collateral that you hold less what you have posted, after haircuts. It includes the Independent collateral.",
	}
	setIndependent = &schema.Column{
		Name: "Independent collateral", Also: []string{"NICA"}, Kind: schema.Amount, Default: "0",
		Help: "The part of Collateral held that is no variation margin, such as initial margin.",
	}
	setAlpha = &schema.Column{
		Name: "Alpha", Kind: schema.Number, Range: schema.Between(1, 10), Default: "1.4",
		Help: "Multiplies the exposure. UK 3.1 has 1 for non-financial counterparties and pension schemes.",
	}

	NettingSetsSheet = &schema.Sheet{
		Name: "Netting sets", NoDefaults: true, Recognise: schema.HeadedBy(setCallDays, setCollateral),
		Help:    "The margin agreement and the collateral of each netting set on Derivatives that has either.",
		Columns: []*schema.Column{setID, setCallDays, setDaysAtRisk, setThreshold, setMinimumTransfer, setCollateral, setIndependent, setAlpha, Currency},
	}
)
