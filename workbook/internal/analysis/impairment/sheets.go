package impairment

import (
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// The sheet Macro scenarios.
var (
	scenarioName = &schema.Column{
		Name: "Scenario", Also: []string{"Scenario name"}, Required: true,
		Help: "The scenario's name. Rows named History give the macro variables of the years of the Default history.",
	}
	scenarioYear = &schema.Column{
		Name: "Year", Kind: schema.Count, Range: schema.Between(0, 9999), Required: true,
		Help: "Such as 2027, or 1. Every scenario starts with the same one, which stands for the twelve months from the Valuation date.",
	}
	scenarioWeight = &schema.Column{
		Name: "Weight", Also: []string{"Probability", "Scenario weight", "Probability weight"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The scenario's probability, on any one of its rows. A scenario with none is shown and projected, but not weighted.",
	}
	scenarioFactor = &schema.Column{
		Name: "Factor", Also: []string{"Systematic factor"}, Kind: schema.Number, Range: schema.Between(-10, 10),
		Help: "The state of the cycle in standard deviations: 2 is a bad year, and -1 a good one. If blank, it is fitted to the macro variables, or the year is long run.",
	}
	scenarioIndex = &schema.Column{
		Name: "Collateral index", Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "The value of collateral other than financial at the end of the year, where today is 1. If blank, that of the year before.",
	}
	scenarioProfit = &schema.Column{
		Name: "Profit", Also: []string{"Pre-provision profit"}, Kind: schema.Amount,
		Help: "The year's profit before impairment and tax, for the projection. If blank, the setting Pre-provision profit.",
	}
	macroVariables = &schema.Column{
		Name: "<variable>", Kind: schema.Rate, Family: variableOfHeader,
		Help: "Any further column is a macro variable, such as GDP growth, from which a blank Factor is fitted. Columns named Comment, Note or Source are not.",
	}

	// ScenariosSheet is the sheet Macro scenarios.
	ScenariosSheet = &schema.Sheet{
		Name: "Macro scenarios", ByNameOnly: true, NoDefaults: true, NoFilter: true,
		Help:    "The paths of the economy over which ECL is weighted. One row per scenario and year.",
		Columns: []*schema.Column{scenarioName, scenarioYear, scenarioWeight, scenarioFactor, scenarioIndex, scenarioProfit, macroVariables},
	}
)

var remarkWords = spelling.WordSet("comment comments note notes remark remarks source description narrative")

func variableOfHeader(header string) (label string, ok bool) {
	return header, !slices.ContainsFunc(spelling.HeaderWords(header), func(word string) bool { return remarkWords[word] })
}

// The sheet PD curves.
var (
	curveName     = &schema.Column{Name: "Curve", Also: []string{"Rating", "ID"}, Required: true, Help: "The ID of a facility, or a Rating."}
	curveScenario = &schema.Column{Name: "Scenario", Help: "The macro scenario in which these PDs hold as they stand. If blank, they are long run, and each scenario shifts them."}
	curvePDs      = &schema.Column{
		Name: "1Y, 2Y, ...", Kind: schema.Rate, Range: schema.Fraction, Family: tenorOfHeader,
		Help: "The cumulative real-world PD over that many whole years. The hazard rate is constant across a gap, and the last one goes on.",
	}

	curvesSheet = &schema.Sheet{
		Name: "PD curves", ByNameOnly: true, NoDefaults: true, NoFilter: true,
		Help:    "Your own term structures of PD for ECL. They come before the transition matrix and a facility's PD.",
		Columns: []*schema.Column{curveName, curveScenario, curvePDs},
	}
)

// tenorOfHeader reads 5Y, 60M, Year 5 and a bare 5 alike.
func tenorOfHeader(header string) (label string, ok bool) {
	if words := spelling.HeaderWords(header); len(words) == 2 && words[0] == "year" {
		header = words[1]
	}
	if spelling.IsDigits(header) {
		header += "Y"
	}
	tenor, ok := parse.Tenor(header)
	return tenor.String(), ok && tenor.Years > 0 && tenor.Years <= impairment.MaxYears
}

// The sheet Provision matrix.
var (
	bandSegment = &schema.Column{Name: "Segment", Required: true, Help: "A Segment of the book. Its facilities then need no PD or LGD."}
	bandFrom    = &schema.Column{Name: "From days", Kind: schema.Count, Range: schema.NonNegative, Required: true, Help: "The rate holds from this many Days past due. Each segment starts at 0."}
	bandRate    = &schema.Column{Name: "Loss rate", Kind: schema.Rate, Range: schema.Fraction, Required: true, Help: "The lifetime loss, as a share of the exposure."}

	provisionSheet = &schema.Sheet{
		Name: "Provision matrix", ByNameOnly: true, NoDefaults: true, NoFilter: true,
		Help:    "Loss rates by days past due, for trade and lease receivables under the simplified approach.",
		Columns: []*schema.Column{bandSegment, bandFrom, bandRate},
	}
)

func overlayFilter(of *schema.Column) *schema.Column {
	return &schema.Column{Name: of.Name, Also: of.Also, Help: "Only the facilities that have this " + of.Name + ". A blank matches all."}
}

// The sheet Overlays.
var (
	overlayName       = &schema.Column{Name: "Overlay", Required: true, Help: "What the adjustment is for. Rows with one name are reported together."}
	overlayID         = &schema.Column{Name: book.ID.Name, Also: []string{"Loan ID", "Facility ID", "Facility"}, Help: "Only the facility that has this ID. A blank matches all."}
	overlaySegment    = overlayFilter(book.Segment)
	overlaySector     = overlayFilter(book.Sector)
	overlayCountry    = overlayFilter(book.Country)
	overlayRating     = overlayFilter(book.Rating)
	overlayMultiplier = &schema.Column{Name: "Multiplier", Kind: schema.Rate, Range: schema.Between(0, 100), Default: "1", Help: "1.1 adds a tenth of the ECL of each facility that the row matches."}
	overlayAmount     = &schema.Column{Name: "Amount", Kind: schema.Amount, Default: "0", Help: "An amount in the reporting currency, shared among those facilities by EAD. It may be negative."}

	overlaysSheet = &schema.Sheet{
		Name: "Overlays", ByNameOnly: true, NoDefaults: true, NoFilter: true,
		Help:    "Management's adjustments to the modelled ECL. Rows add up, and never compound.",
		Columns: []*schema.Column{overlayName, overlayID, overlaySegment, overlaySector, overlayCountry, overlayRating, overlayMultiplier, overlayAmount},
	}
)

var ownSheets = []*schema.Sheet{ScenariosSheet, curvesSheet, provisionSheet, overlaysSheet}

// startingSheets are those whose data turn expected credit loss on.
var startingSheets = append(slices.Clip(ownSheets), book.SchedulesSheet)
