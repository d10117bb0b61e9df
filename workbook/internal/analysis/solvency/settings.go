package solvency

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// The risks that are not calculated here.
var (
	marketRWA = &schema.Column{
		Name: "Market RWA", Kind: schema.Amount, Range: schema.NonNegative, Default: "0", Help: "12.5 times the charge for market risk. It counts in Total RWA.",
	}
	otherRWA = &schema.Column{
		Name: "Other RWA", Kind: schema.Amount, Range: schema.NonNegative, Default: "0",
		Help: "RWA that is neither calculated nor in Market RWA: for CVA, for settlement, and for operational risk if that has no sheet.",
	}
)

// rate declares a share of RWA. Its range refuses a 2 that was meant as 2%.
func rate(name, help string, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Rate, Range: schema.Between(0, 0.2), Default: "0", Help: help}
}

// The settings of own funds.
var (
	cet1 = &schema.Column{
		Name: "CET1 capital", Also: []string{"CET1", "Common equity tier 1", "Common equity tier 1 capital"}, Kind: schema.Amount,
		Help: "Common equity tier 1, after all deductions. Give it to get Capital ratios and Large exposures.",
	}
	at1 = &schema.Column{
		Name: "AT1 capital", Also: []string{"AT1", "Additional tier 1", "Additional tier 1 capital"}, Kind: schema.Amount, Range: schema.NonNegative, Default: "0",
		Help: "Additional tier 1, after deductions.",
	}
	tier2 = &schema.Column{
		Name: "Tier 2 capital", Also: []string{"Tier 2"}, Kind: schema.Amount, Range: schema.NonNegative, Default: "0",
		Help: "Tier 2, after deductions and with the provisions that count in it.",
	}
	leverageExposure = &schema.Column{
		Name: "Leverage exposure", Also: []string{"Total exposure measure"}, Kind: schema.Amount, Range: schema.Positive,
		Help: "The total exposure measure. If blank, there is no leverage ratio.",
	}
	interimProfit = &schema.Column{
		Name: "Interim profit", Kind: schema.Amount,
		Help: "Profit after tax that is not yet counted in CET1. If blank, there is no Distributable amount.",
	}
	pillar2      = rate("Pillar 2 requirement", "As a share of RWA. It is met 56.25% from CET1 and 75% from Tier 1.", "P2R", "Pillar 2A")
	gsiiBuffer   = rate("G-SII buffer", "The buffer rate of a global systemically important institution.", "G-SIB buffer")
	osiiBuffer   = rate("O-SII buffer", "The buffer rate of another systemically important institution.", "D-SIB buffer")
	systemicRisk = rate("Systemic risk buffer", "As a share of all RWA. UK 3.1 has none.")
	homeRate     = rate("Home countercyclical rate", "The countercyclical buffer rate for facilities that have no Country. The Countries sheet gives the others.")

	ownFunds = []*schema.Column{cet1, at1, tier2, leverageExposure, interimProfit, pillar2, homeRate, gsiiBuffer, osiiBuffer, systemicRisk}
)

// The settings of large exposures.
var (
	bankAllowance = &schema.Column{
		Name: "Bank exposure allowance", Kind: schema.Amount, Range: schema.NonNegative,
		Help: "What may be lent to a bank where that exceeds 25% of Tier 1. If blank: EUR 150m, GBP 130m under UK 3.1, and 0 under Basel II and III.",
	}
	deductProperty = &schema.Column{
		Name: "Deduct property from large exposures", Kind: schema.Flag,
		Help: "Whether qualifying property lowers a large exposure, by up to 55% of its value. If blank, only under CRR and CRR3.",
	}
	exemptGroups = &schema.Column{
		Name: "Exempt groups", List: true, Help: "Groups that your supervisor exempts from the limit on large exposures, such as your own parent. Part them by semicolons.",
	}
	gsiiGroups = &schema.Column{
		Name: "G-SII groups", List: true, Help: "For a bank with a G-SII buffer: the groups that are G-SIIs too, whose limit is 15% of Tier 1. Part them by semicolons.",
	}
)

var ownFundsSheet = &schema.Sheet{
	Name: "Own funds", Settings: ownFunds, Auxiliary: true,
	Help: "The bank's capital and the rates that it must meet. Each is a setting, and may stand on Settings instead, but not on both sheets.",
	Columns: []*schema.Column{
		{
			Name: schema.SettingName.Name, Kind: schema.Choice, Required: true, Help: "The name of a setting of own funds.",
			Choices: spelling.Each(ownFunds, func(c *schema.Column) schema.Option { return schema.Option{Name: c.Name} }),
		},
		{Name: schema.SettingValue.Name, Kind: schema.Amount, Required: true, Help: "An amount in the book's currency, or a rate with its per cent sign."},
	},
}

// OfferedSettings are those that a template with an Own funds sheet lists on Settings.
var OfferedSettings = []*schema.Column{marketRWA, otherRWA, deductProperty, exemptGroups}

// BlankOwnFunds gives an Own funds sheet that names each setting, for a template.
func BlankOwnFunds() string {
	names := spelling.Each(ownFunds, func(c *schema.Column) string { return c.Name })
	return "[Own funds]\nSetting,Value\n" + strings.Join(names, "\n") + "\n"
}

func givesAny(r *analysis.Run, settings ...*schema.Column) bool {
	return slices.ContainsFunc(settings, r.Settings.Given)
}
