package forms

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/capital"
)

// column is a Column with its rule. value gives NaN where there is nothing to report.
type column struct {
	Column
	value func(*tally) float64
}

// nothing is the value of a cell with no figure.
var nothing = math.NaN()

// always reports a sum even if it is 0.
func always(code, label string, m measure) column {
	return column{Column{code, label, Amount}, func(t *tally) float64 { return t.amounts[m] }}
}

// ifAny leaves out a sum that does not apply.
func ifAny(code, label string, m measure) column {
	return column{Column{code, label, Amount}, func(t *tally) float64 {
		if t.amounts[m] == 0 {
			return nothing
		}
		return t.amounts[m]
	}}
}

// negative reports a column with a minus sign. It subtracts from 0, as negating would give -0.
func negative(c column) column {
	return column{Column{c.Code, "(-) " + c.Label, Negative}, func(t *tally) float64 { return 0 - c.value(t) }}
}

// notCovered is a column of the form for which the book has no input.
func notCovered(code, label string) column {
	return column{Column{code, label, Amount}, func(*tally) float64 { return nothing }}
}

// average reports factor × sum / weight, where there is any weight.
func average(code, label string, unit Unit, sum, weight measure, factor float64) column {
	return column{Column{code, label, unit}, func(t *tally) float64 {
		if t.amounts[weight] == 0 {
			return nothing
		}
		return factor * t.amounts[sum] / t.amounts[weight]
	}}
}

func obligors(code string) column {
	return column{Column{code, "Number of obligors", Count}, func(t *tally) float64 { return float64(t.obligors) }}
}

// requirementColumns gives the columns of C 08.01 and C 08.02.
func requirementColumns(l Layout) []column {
	const lfe = "Of which: large and unregulated financials"
	var byCCF, doubleDefault []column
	if l.CRR3 {
		byCCF = []column{ifAny("0101", "Off balance sheet, at a modelled conversion factor", offModelledCCF)}
		for _, c := range ccfColumns {
			byCCF = append(byCCF, ifAny(c.code, fmt.Sprintf("Off balance sheet, at %.0f%%", 100*c.ccf), c.measure))
		}
	} else {
		doubleDefault = []column{notCovered("0220", "Subject to double default")}
	}
	return slices.Concat([]column{
		average(gradePD, "PD of the grade or pool (%)", Fraction, pdSum, gradedWeight, 1),
		always("0020", "Original exposure pre conversion factors", original),
		ifAny("0030", lfe, originalLFE),
		negative(ifAny("0040", "Substitution: guarantees", guarantees)),
		negative(ifAny("0050", "Substitution: credit derivatives", derivatives)),
		negative(notCovered("0060", "Substitution: other funded protection")),
		negative(ifAny("0070", "Total outflows", outflows)),
		ifAny("0080", "Total inflows", inflows),
		always("0090", "Exposure after substitution, pre conversion factors", substituted),
		ifAny("0100", "Of which: off balance sheet", substitutedOff),
	}, byCCF, []column{
		always("0110", "Exposure value", exposure),
		ifAny("0120", "Of which: off balance sheet", exposureOff),
		ifAny("0130", "Of which: counterparty credit risk", exposureCCR),
		ifAny("0140", lfe, exposureLFE),
		notCovered("0150", "In own LGDs: guarantees"),
		notCovered("0160", "In own LGDs: credit derivatives"),
		notCovered("0170", "In own LGDs: other funded protection"),
		notCovered("0171", "Cash on deposit"),
		notCovered("0172", "Life insurance policies"),
		notCovered("0173", "Instruments held by a third party"),
		ifAny("0180", "Eligible financial collateral", collateral+capital.Financial),
		ifAny("0190", "Real estate collateral", collateral+capital.RealEstate),
		ifAny("0200", "Other physical collateral", collateral+capital.OtherPhysical),
		ifAny("0210", "Receivables", collateral+capital.Receivables),
	}, doubleDefault, []column{
		average("0230", "Exposure weighted average LGD (%)", Fraction, nonLFELGDSum, nonLFEWeight, 1),
		average("0240", "Average LGD (%) of large and unregulated financials", Fraction, lfeLGDSum, lfeWeight, 1),
		average("0250", "Exposure weighted average maturity (days)", Days, maturitySum, maturityWeight, l.DaysInYear),
		always("0255", "Risk weighted exposure amount pre supporting factors", rwaBeforeFactors),
		negative(ifAny("0256", "SME supporting factor", smeRelief)),
		negative(ifAny("0257", "Infrastructure supporting factor", infrastructureRelief)),
		always("0260", rwaAfterFactors, rwa),
		ifAny("0270", lfe, rwaLFE),
		always("0280", "Expected loss amount", expectedLoss),
		negative(provisionsColumn("0290")),
		obligors("0300"),
		always("0310", "Risk weighted exposure amount pre credit derivatives", rwaBeforeDerivatives),
	})
}

// The columns of C 08.02 that number a grade and give its PD.
const (
	gradeNumber = "0005"
	gradePD     = "0010"
)

func gradeColumns(l Layout) []column {
	number := notCovered(gradeNumber, "Obligor grade (row number)")
	number.Unit = Count
	return append([]column{number}, requirementColumns(l)...)
}

// rangeCodes are the codes that a form by PD range gives its columns. A column with no code is left out.
type rangeCodes struct {
	onBalance, offBalance, ccf, exposure string
	pd, obligors, lgd, maturity          string
	rwa, density, el                     string
}

// rangeColumns gives the columns of a form by PD range, but for the last: see provisionsColumn.
func rangeColumns(codes rangeCodes, rwaLabel string) []column {
	return slices.DeleteFunc([]column{
		always(codes.onBalance, "On-balance sheet exposures", onBalance),
		always(codes.offBalance, "Off-balance-sheet exposures pre-conversion factors", offBalance),
		average(codes.ccf, "Exposure weighted average conversion factors", Fraction, offConverted, offBalance, 1),
		always(codes.exposure, "Exposure value post conversion factors and post CRM", exposure),
		average(codes.pd, "Exposure weighted average PD (%)", Fraction, pdSum, gradedWeight, 1),
		obligors(codes.obligors),
		average(codes.lgd, "Exposure weighted average LGD (%)", Fraction, lgdSum, gradedWeight, 1),
		average(codes.maturity, "Exposure weighted average maturity (years)", Years, maturitySum, maturityWeight, 1),
		always(codes.rwa, rwaLabel, rwa),
		average(codes.density, "Density of risk weighted exposure amount", Fraction, rwa, exposure, 1),
		always(codes.el, "Expected loss amount", expectedLoss),
	}, func(c column) bool { return c.Code == "" })
}

func provisionsColumn(code string) column {
	return always(code, "Value adjustments and provisions", provisions)
}

const rwaAfterFactors = "Risk weighted exposure amount after supporting factors"

func corepRangeColumns(Layout) []column {
	codes := rangeCodes{
		onBalance: "0010", offBalance: "0020", ccf: "0030", exposure: "0040",
		pd: "0050", obligors: "0060", lgd: "0070", maturity: "0080",
		rwa: "0090", el: "0100",
	}
	return append(rangeColumns(codes, rwaAfterFactors), negative(provisionsColumn("0110")))
}

func euColumns(Layout) []column {
	codes := rangeCodes{
		onBalance: "b", offBalance: "c", ccf: "d", exposure: "e",
		pd: "f", obligors: "g", lgd: "h", maturity: "i",
		rwa: "j", density: "k", el: "l",
	}
	return append(rangeColumns(codes, rwaAfterFactors), negative(provisionsColumn("m")))
}

func baselColumns(Layout) []column {
	codes := rangeCodes{
		onBalance: "a", offBalance: "b", ccf: "c", exposure: "d",
		pd: "e", obligors: "f", lgd: "g", maturity: "h",
		rwa: "i", density: "j", el: "k",
	}
	return append(rangeColumns(codes, "RWA"), provisionsColumn("l"))
}
