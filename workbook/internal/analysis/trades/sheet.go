package trades

import (
	"slices"

	"creditsheet/calc/bond"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// The types of trade.
const (
	bondType         = "bond"
	cdsType          = "CDS"
	binaryCDSType    = "binary CDS"
	basketType       = "basket"
	binaryBasketType = "binary basket"
	indexType        = "index"
	trancheType      = "tranche"
)

// The columns that all types of trade share.
var (
	tradeID = &schema.Column{
		Name: "ID", Also: []string{"Trade ID", "Trade", "Deal ID", "Deal"}, Required: true, Unique: true, Help: "Identifies the trade.",
	}
	tradeType = &schema.Column{
		Name: "Type", Also: []string{"Trade type", "Product", "Instrument"}, Kind: schema.Choice, Required: true,
		Choices: []schema.Option{
			{Name: bondType, Also: []string{"fixed-coupon bond", "coupon bond", "corporate bond"}},
			{Name: cdsType, Also: []string{"credit default swap", "single-name CDS"}},
			{Name: binaryCDSType, Also: []string{"digital CDS", "binary", "digital"}},
			{Name: basketType, Also: []string{"k-th to default", "n-th to default", "basket CDS"}},
			{Name: binaryBasketType, Also: []string{"digital basket"}},
			{Name: indexType, Also: []string{"index swap", "index CDS", "CDS index"}},
			{Name: trancheType, Also: []string{"CDO", "CDO tranche", "index tranche"}},
		},
		Help: "What is traded. A binary trade pays the whole Notional at a default, whatever is recovered.",
	}
	tradeReference = &schema.Column{
		Name: "Reference", Also: []string{"Reference entity", "Name", "Issuer", "Underlying", "Pool"}, Required: true,
		Help: "A Name on CDS quotes, Bond quotes, Intensities or Pool; or, for a basket, index or tranche, a Pool.",
	}
	tradeMaturity = &schema.Column{
		Name: "Maturity", Also: []string{"Maturity date", "Tenor", "Term", "End date", "Years"}, Kind: schema.Time, Range: schema.Between(0, 100).ExceptMin(), Required: true,
		Help: "A date or a tenor such as 5Y gives real dates and market conventions. Plain years, such as 5, give equal periods as in textbooks.",
	}
	tradeNotional = &schema.Column{
		Name: "Notional", Also: []string{"Nominal", "Face value", "Face", "Principal", "Amount"}, Kind: schema.Amount, Range: schema.Positive, Default: "1",
		Help: "The size of the trade. Side gives its direction.",
	}
	tradeSide = &schema.Column{
		Name: "Side", Also: []string{"Buy/Sell", "Direction"}, Kind: schema.Choice, Default: "buy",
		Choices: []schema.Option{
			{Name: "buy", Also: []string{"buyer", "bought", "b", "buy protection", "protection buyer"}},
			{Name: "sell", Also: []string{"seller", "sold", "s", "sell protection", "protection seller"}},
		},
		Help: "Whether you buy or sell the protection, or the bond.",
	}
	tradeCoupon = &schema.Column{
		Name: "Coupon (bp)", Also: []string{"Running coupon", "Running spread", "Contract spread", "Spread", "Premium"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "The yearly premium of a swap, or the coupon of a bond. If blank, none is paid.",
	}
	tradeCounterparty = &schema.Column{
		Name: "Counterparty", Also: []string{"Seller", "Protection seller"},
		Help: "For a CDS or binary CDS: the Name of a seller of protection that can default. If blank, the seller is safe.",
	}
)

// The columns of single-name trades. Frequency serves pool trades too.
var (
	tradeDate = &schema.Column{
		Name: "Trade date", Also: []string{"Start date", "Effective date", "Issue date"}, Kind: schema.Date,
		Help: "For a seasoned CDS or bond whose Maturity is a tenor: the day from which the tenor counts. If blank, the valuation date.",
	}
	tradeFrequency = &schema.Column{
		Name: "Frequency", Also: []string{"Coupon frequency", "Coupons per year"}, Kind: schema.Choice, Choices: market.Frequencies,
		Help: "How often a bond, or any other trade in plain years, pays. If blank, a bond is annual and all else quarterly.",
	}
	tradeSource = &schema.Column{
		Name: "Curve source", Kind: schema.Choice, Choices: schema.Options(cdsSource, bondSource, intensitySource, poolSource),
		Help: "The sheet to take the Reference from, where several have that name. If blank, the first of these that has it; but bonds prefer Bond quotes, and callable ones Intensities.",
	}
	recoveryRules = schema.Enum[bond.RecoveryRule]{
		schema.Is(bond.Face, "face", "face value", "recovery of face", "recovery of face value", "RF", "RFV", "par"),
		schema.Is(bond.Treasury, "treasury", "recovery of treasury", "RT"),
		schema.Is(bond.MarketValue, "market value", "market", "recovery of market", "recovery of market value", "RM", "RMV"),
	}
	tradeRule = &schema.Column{
		Name: "Recovery rule", Also: []string{"Recovery model", "Recovery type"}, Kind: schema.Choice, Default: "face",
		Choices: recoveryRules.Options(),
		Help: "The amount to which a bond's recovery rate applies: its face value, the value of the same bond without default risk, " +
			"or its price just before default.",
	}
	tradeCallPrice = &schema.Column{
		Name: "Call price", Kind: schema.Number, Range: schema.Between(10, 1000),
		Help: "Per 100 of face value: the price at which the issuer may redeem a bond on a coupon date. If blank, it cannot.",
	}
	tradeFirstCall = &schema.Column{
		Name: "First call", Also: []string{"First call date", "Call date", "Callable from"}, Kind: schema.Time, Range: schema.Between(0, 100),
		Help: "The first day on which a bond may be called. If blank, its next coupon date.",
	}
)

// tradeRecovery is declared only to be warned of. As a Family it gets no column
// in the templates, and takes any number of such columns.
var tradeRecovery = &schema.Column{
	Name: "Recovery",
	Help: "Not used, with a warning; nor is a column Recovery rate or LGD. A trade takes the Recovery of its Reference, from CDS quotes, Bond quotes, Intensities or Pool.",
	Family: func(header string) (string, bool) {
		label := spelling.Fold(header)
		return label, slices.Contains([]string{"recovery", "recoveryrate", "lgd", "lossgivendefault"}, label)
	},
}

// Sheet holds the trades.
var Sheet = &schema.Sheet{
	Name: "Trades", Also: []string{"Trade", "Deals", "Trade list"},
	Help: "Bonds and credit derivatives to price, one row per trade.",
	Columns: slices.Concat(
		[]*schema.Column{tradeID, tradeType, tradeReference, tradeMaturity, tradeNotional, tradeSide, tradeCoupon},
		poolColumns,
		[]*schema.Column{tradeCounterparty, tradeDate, tradeFrequency, tradeSource, tradeRule, tradeCallPrice, tradeFirstCall, tradeRecovery}),
}
