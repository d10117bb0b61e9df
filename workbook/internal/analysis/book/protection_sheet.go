package book

import (
	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/schema"
)

// itemKind is a choice of the column Kind on Protection.
type itemKind struct {
	schema.Option
	kind       capital.ProtectionKind
	instrument capital.Instrument
}

const creditDerivative = "credit derivative"

// The kinds that only an own LGD reflects. They lower no capital here, and C 08.01 shows them for A-IRB facilities.
const (
	GuaranteeInLGD       = "guarantee in own LGD"
	DerivativeInLGD      = "credit derivative in own LGD"
	ThirdPartyDeposit    = "third-party deposit"
	LifePolicy           = "life policy"
	ThirdPartyInstrument = "third-party instrument"
)

var itemKinds = func() (kinds []itemKind) {
	for _, m := range instruments {
		kinds = append(kinds, itemKind{m.Option, capital.FinancialCollateral, m.value})
	}
	kinds = append(kinds, itemKind{Option: option("financial", "financial collateral"), kind: capital.FinancialCollateral})
	for _, m := range collateralTypes {
		if m.value != capital.FinancialCollateral {
			kinds = append(kinds, itemKind{Option: m.Option, kind: m.value})
		}
	}
	return append(kinds,
		itemKind{Option: option("guarantee"), kind: capital.UnfundedProtection},
		itemKind{Option: option(creditDerivative, "CDS", "credit default swap"), kind: capital.UnfundedProtection},
		itemKind{Option: option(GuaranteeInLGD), kind: capital.OtherProtection},
		itemKind{Option: option(DerivativeInLGD), kind: capital.OtherProtection},
		itemKind{Option: option(ThirdPartyDeposit), kind: capital.OtherProtection},
		itemKind{Option: option(LifePolicy, "life insurance", "life insurance policy"), kind: capital.OtherProtection},
		itemKind{Option: option(ThirdPartyInstrument), kind: capital.OtherProtection},
		itemKind{Option: option("other"), kind: capital.OtherProtection})
}()

func term(name, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Time, Range: schema.Between(0, 100), Help: help}
}

// The Protection sheet.
var (
	itemID     = &schema.Column{Name: "ID", Also: []string{"Item", "Item ID", "Protection ID", "Collateral ID"}, Required: true, Unique: true, Help: "Identifies the item."}
	itemCovers = &schema.Column{Name: "Covers", Required: true, Help: "The ID of a facility, several IDs separated by semicolons, or an Obligor for all of its facilities."}
	itemType   = &schema.Column{
		Name: "Kind", Also: []string{"Type"}, Kind: schema.Choice, Required: true, Choices: itemOptions(),
		Help: "The kind of collateral or cover. Financial is cash, or a value that is net of haircuts already. The kinds after credit derivative lower no capital; all but other are for the return of an A-IRB facility.",
	}
	itemValue    = &schema.Column{Name: "Value", Also: []string{"Amount"}, Kind: schema.Amount, Range: schema.NonNegative, Required: true, Help: "Its value before haircuts, or the amount guaranteed."}
	itemCurrency = &schema.Column{Name: Currency.Name, Also: Currency.Also, Help: "The currency of the Value; if blank, the setting Currency. A " +
		"currency other than the facility's takes a haircut."}

	providerName    = &schema.Column{Name: "Provider", Also: []string{"Guarantor", "Issuer"}, Help: "The guarantor or the bond's issuer, for large exposures."}
	providerClass   = choice("Provider class", "The provider's asset class. If blank: sovereign for a sovereign bond, else corporate.", nil, Classes.options()...)
	ProviderRating  = &schema.Column{Name: "Provider rating", Help: "The guarantor's external rating, or the bond's own. If blank, unrated."}
	ProviderGrade   = choice("Provider grade", "The provider's Standardised grade, for an unrated bank or a listed development bank.", nil, qualities.options()...)
	providerCountry = &schema.Column{Name: "Provider country", Help: "The provider's country, as a two-letter ISO code. If blank, at home."}
	providerPD      = &schema.Column{Name: "Provider PD", Kind: schema.Rate, Range: schema.Fraction.ExceptMax(), Help: "The guarantor's real-world one-year PD, for IRB facilities. If blank, it takes its standardised weight."}
	providerLGD     = fraction("Provider LGD", "Your own LGD for a claim on the guarantor, where A-IRB is permitted. If blank, the supervisory LGD.")
	providerLarge   = flag("Provider large financial", "Yes if the guarantor is a large regulated, or any unregulated, financial institution.")

	itemMaturity = term("Maturity", "The remaining life of the protection. If blank, the facility's remaining life, or the bond's if that is shorter.", "Maturity date", "End date")
	itemOriginal = term("Original maturity", "The protection's original term. Protection that ends before the facility needs an "+
		"original term of a year or more. If blank, the term counts as long.", "Original term")
	bondMaturity    = term(CollateralMaturity.Name, "The remaining life of a bond. If blank, the highest haircut applies.")
	itemHaircut     = fraction("Haircut", "The whole haircut of financial collateral or a guarantee, in place of the supervisory one.")
	revaluationDays = &schema.Column{Name: "Revaluation days", Kind: schema.Count, Range: schema.Between(1, 3650), Default: "1", Help: "Business days between valuations. More days raise the haircut."}
	restructuring   = &schema.Column{Name: "Restructuring", Kind: schema.Flag, Default: "yes", Help: "No for a credit derivative under which restructuring is no credit event. It then counts at 60%."}

	ProtectionSheet = &schema.Sheet{
		Name: "Protection", Auxiliary: true, NoDefaults: true,
		Help: "Collateral and guarantees, one row per item. A facility may have many, and an item may cover many. The columns for them on Obligors count as further items.",
		Columns: []*schema.Column{
			itemID, itemCovers, itemType, itemValue, itemCurrency, providerName, providerClass, ProviderRating, ProviderGrade, providerCountry,
			itemMaturity, itemOriginal, bondMaturity, itemHaircut, revaluationDays, restructuring, providerPD, providerLGD, providerLarge,
		},
	}
)

func itemOptions() (options []schema.Option) {
	for _, kind := range itemKinds {
		options = append(options, kind.Option)
	}
	return options
}
