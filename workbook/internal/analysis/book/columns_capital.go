package book

import (
	"creditsheet/workbook/internal/schema"
)

func option(name string, also ...string) schema.Option { return schema.Option{Name: name, Also: also} }

func choice(name, help string, also []string, options ...schema.Option) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Choice, Choices: options, Help: help}
}

func amount(name, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Amount, Range: schema.NonNegative, Help: help}
}

func fraction(name, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Rate, Range: schema.Fraction, Help: help}
}

func flag(name, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Flag, Help: help}
}

// The obligor and the approach.
var (
	AssetClass = choice("Asset class", "The regulatory class. If blank, corporate.", []string{"Exposure class", "Class", "Basel class", "IRB class", "Regulatory class"},
		Classes.options()...)
	Approach = choice("Approach", "If blank: standardised for a class with no IRB weight, else A-IRB where there is an LGD, else slotting where there is a Slot, else F-IRB.", []string{"Regulatory approach", "IRB approach", "Capital approach"},
		Approaches.options()...)
	Group = &schema.Column{
		Name: "Group", Also: []string{"Group ID", "Connected group", "Client group", "Parent"},
		Help: "Connected clients, who share one turnover and one total owed for the SME rules, and default together in VaR and ES. If blank, the Obligor.",
	}
	Turnover       = amount("Turnover (m)", "The group's annual sales in millions, or its total assets where sales say little. If blank, it is neither an SME nor large.", "Sales (m)", "Annual sales (m)", "Annual turnover (m)", "Group turnover (m)", "Revenue (m)")
	LargeFinancial = flag("Large financial", "Yes for a large regulated, or any unregulated, financial institution. Its correlation is multiplied by 1.25.", "Large financial institution", "LFE", "LFSE")
	Transactor     = flag("Transactor", "Yes for a QRRE facility that was repaid in full at each due date for 12 months. If blank, a revolver.")
	Infrastructure = flag("Infrastructure", "Yes if the facility qualifies for the infrastructure supporting factor.", "Qualifying infrastructure")
	Slot           = choice("Slot", "The supervisory category of specialised lending.", []string{"Slotting category", "Supervisory category"},
		slots.options()...)
	ELBE       = fraction("ELBE", "The best estimate of loss on a defaulted A-IRB facility, as a share of EAD. If blank, the LGD, which leaves no capital. VaR and ES take it as the facility's loss.", "Best estimate of expected loss", "BEEL")
	Provisions = amount("Provisions", "Specific provisions and other value adjustments.", "Provision", "Specific provisions", "Impairment", "Loss allowance")
)

// The facility.
var (
	Seniority = choice("Seniority", "The rank of the claim: subordinated debt and covered bonds have rules of their own. If blank, senior.", nil,
		Seniorities.options()...)
	UndrawnType = choice("Undrawn type", "Sets the supervisory CCF. If blank, a commitment; then, where the rules allow no CCF of "+
		"your own, a CCF in the row is taken as the supervisory one.",
		[]string{"Commitment type", "Off-balance-sheet type", "CCF type"},
		undrawnTypes.options()...)
	Revolving   = flag("Revolving", "No for a commitment that does not revolve: from Basel III on it may not use its own CCF. If blank, it may.")
	Transaction = choice("Transaction kind", "Sets the maturity floor and the holding period of collateral. Repo and the choices "+
		"after it are netting sets. If blank, a loan.", nil,
		Transactions.options()...)
	OriginalMaturity = &schema.Column{
		Name: "Original maturity", Also: []string{"Original term"}, Kind: schema.Time, Range: schema.Between(0, 100),
		Help: "The original term, in years or as a tenor, for short claims on banks and short commitments. If blank, the term counts as long.",
	}
)

// Collateral and guarantees.
var (
	CollateralType = choice("Collateral type", "The kind of collateral. For several kinds, use the four columns such as Financial collateral.", nil,
		append(collateralTypes.options(), option(noCollateral, "unsecured"))...)
	CollateralValue       = amount("Collateral value", "Its value before haircuts.", "Collateral amount")
	financialCollateral   = amount("Financial collateral", "The value of financial collateral, beside any under Collateral value.")
	receivablesCollateral = amount("Receivables collateral", "The value of receivables pledged, beside any under Collateral value.")
	realEstateCollateral  = amount("Real estate collateral", "The value of real estate pledged, beside any under Collateral value.")
	physicalCollateral    = amount("Other physical collateral", "The value of other physical collateral, beside any under Collateral value.")
	CollateralInstrument  = choice("Collateral instrument", "Sets the haircut of financial collateral. If blank, cash, or a value that is net of haircuts already.", nil,
		instruments.options()...)
	CollateralRating   = &schema.Column{Name: "Collateral rating", Help: "The external rating of a bond given as collateral."}
	CollateralMaturity = &schema.Column{
		Name: "Collateral maturity", Kind: schema.Time, Range: schema.Between(0, 100), Help: "The remaining life of a bond given as collateral. If blank, the highest haircut applies.",
	}
	CollateralMismatch = flag("Collateral currency mismatch", "Yes if the financial collateral is in another currency than the facility.")
	CollateralHaircut  = fraction("Collateral haircut", "The whole haircut of the financial collateral, in place of the supervisory one.", "Haircut")
	ExposureHaircut    = fraction("Exposure haircut", "By how much the exposure grows against its collateral, where securities are lent.")

	Guaranteed     = amount("Guaranteed amount", "The amount under an eligible guarantee or credit derivative. That part takes the guarantor's weight, if it is lower.", "Guarantee amount")
	GuarantorClass = choice("Guarantor class", "The guarantor's asset class.", nil, guarantorClasses.options()...)
	GuarantorPD    = &schema.Column{
		Name: "Guarantor PD", Kind: schema.Rate, Range: schema.Fraction.ExceptMax(), Help: "The guarantor's real-world one-year PD. If blank, the guarantor takes its standardised weight.",
	}
	GuarantorLGD     = fraction("Guarantor LGD", "Your own LGD for a claim on the guarantor, where A-IRB is permitted. If blank, the supervisory LGD.")
	GuarantorRating  = &schema.Column{Name: "Guarantor rating", Help: "The guarantor's external rating. If blank, unrated."}
	GuarantorLarge   = flag("Guarantor large financial", "Yes if the guarantor is a large regulated, or any unregulated, financial institution.")
	CreditDerivative = flag("Credit derivative", "Yes if the Guaranteed amount is covered by a credit derivative. Returns show credit derivatives apart from guarantees.")
)

// Standardised weights.
var (
	ExternalRating = &schema.Column{
		Name: "External rating", Also: []string{"Agency rating", "ECAI rating", "Credit quality step", "CQS"},
		Help: "An agency's rating, or a credit quality step from 1 to 6, for the standardised weight. If blank, unrated.",
	}
	Quality = choice("Standardised grade", "For the unrated: a bank's grade, a project's stage, a listed development bank, and the kinds of corporate, retail and equity that have weights of their own.",
		[]string{"Standardized grade", "SCRA grade", "Bank grade"},
		qualities.options()...)
	LTV = &schema.Column{
		Name: "LTV", Also: []string{"Loan to value", "LTV ratio"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "The loan as a share of the property's value. If blank, real-estate collateral gives it.",
	}
	Property = choice("Property kind", "The real estate that secures the facility. If blank: residential for a mortgage, land development for HVCRE, else commercial.", nil,
		properties.options()...)
	IncomeProducing = flag("Income-producing", "Yes if repayment depends on the property's own cash flows.")
	Unhedged        = flag("Unhedged currency", "Yes for an individual whose loan is in another currency than their income, and not hedged.", "Currency mismatch")
	OutsideUK       = flag("Outside UK", "Yes for a mortgage on a home outside the UK, which the 10% risk-weight floor of UK 3.1 leaves alone.")
)

// The obligor's country, and further ratings.
var (
	Country = &schema.Column{
		Name: "Country", Also: []string{"Country code", "Obligor country"}, CommonWord: true,
		Help: "The obligor's country, as a two-letter ISO code such as DE. It finds its row on Countries. If blank, at home.",
	}
	SovereignRating = &schema.Column{Name: "Sovereign rating", Help: "The external rating of the obligor's central government, for unrated public bodies and banks. If blank, the rating on Countries is used."}
	exportScore     = &schema.Column{
		Name: "Export credit score", Kind: schema.Count, Range: schema.Between(0, 7), Help: "The country's export credit score, for a sovereign that has no rating.",
	}
	TreatedAsSovereign = flag("Treated as sovereign", "Yes for a regional government or public body that the supervisor lists as equal to its sovereign.")
	OwnCurrency        = choice("Own currency", "Whether the facility is denominated and funded in the currency of the obligor's country. If blank, a sovereign has no relief and an unrated bank no floor.", nil,
		ownCurrencies.options()...)
	ExternalRating2 = &schema.Column{Name: "External rating 2", Help: "A second agency's rating for this facility. Of two, the higher weight counts."}
	ExternalRating3 = &schema.Column{Name: "External rating 3", Help: "A third agency's rating for this facility. Of three, the higher of the two lowest weights counts."}
	ShortRating     = &schema.Column{Name: "Short-term rating", Help: "The facility's own short-term rating, such as A-1+ or P-2, or a step from 1 to 6. For banks and corporates."}
)

// Kinds of loan, liens, funds and the override.
var (
	tradeFinance = flag("Trade finance", "Yes for a self-liquidating claim on a bank from the movement of goods across borders.")
	PayrollLoan  = flag("Payroll loan", "Yes for a retail loan that is repaid straight from a salary or a pension, on the terms of CRR Art. 123.")

	PriorLiens         = amount("Prior liens", "Other lenders' claims on the property that rank before this facility.")
	EqualLiens         = amount("Equal liens", "Other lenders' claims on the property that rank equally with this facility.")
	qualifyingProperty = &schema.Column{
		Name: "Qualifying property", Kind: schema.Flag, Default: "yes", Help: "Enter no unless the property is finished, the lien valid, the value prudent and the documents complete.",
	}
	treatedAsHome = flag("Treated as home", "Yes for a let home that is weighted as if it were not let: one owned by a person with "+
		"few properties, or social housing.")
	preSold = flag("Pre-sold", "Yes for residential land development with enough pre-sales or equity.")

	FundEquity = &schema.Column{Name: "Fund equity", Kind: schema.Amount, Range: schema.Positive, Help: "The whole fund's equity. Your share of the fund is the EAD divided by this amount."}
	FundRWA    = amount("Fund RWA", "A third party's RWA for the whole fund, which counts 1.2 times. With neither this nor Fund assets, a fund takes 1,250%.")

	WeightOverride = &schema.Column{
		Name: "Risk weight override", Kind: schema.Rate, Range: schema.Between(0, 12.5),
		Help: "Replaces the facility's own risk weight, before protection, for a rule that has no column here. No supporting factor follows.",
	}
	RollOut      = flag("Roll-out", "Yes for a standardised facility of an IRB bank that is to move to IRB. If blank, the returns show it under permanent partial use.")
	WeightReason = &schema.Column{Name: "Risk weight reason", Help: "Why the weight is overridden. An override needs one."}
)

// CapitalColumns are the columns that only regulatory capital needs.
var CapitalColumns = []*schema.Column{
	AssetClass, Approach, Turnover, LargeFinancial, Transactor, Seniority, CollateralType, CollateralValue, Slot, ELBE, Provisions, ExternalRating, LTV,
	Group, Infrastructure, UndrawnType, Revolving, Transaction, OriginalMaturity,
	Guaranteed, GuarantorClass, GuarantorPD, GuarantorLGD, GuarantorRating, GuarantorLarge, CreditDerivative,
	financialCollateral, receivablesCollateral, realEstateCollateral, physicalCollateral,
	CollateralInstrument, CollateralRating, CollateralMaturity, CollateralMismatch, CollateralHaircut, ExposureHaircut,
	Quality, Property, IncomeProducing, Unhedged, OutsideUK,
	SovereignRating, exportScore, TreatedAsSovereign, OwnCurrency, ExternalRating2, ExternalRating3, ShortRating, tradeFinance, PayrollLoan,
	PriorLiens, EqualLiens, qualifyingProperty, treatedAsHome, preSold, FundEquity, FundRWA, WeightOverride, WeightReason, RollOut,
}
