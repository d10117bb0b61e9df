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

var nothing = math.NaN()

// always reports a sum even if it is 0.
func always(code, label string, measure int) column {
	return column{Column{code, label, Amount}, func(t *tally) float64 { return t.amounts[measure] }}
}

// ifAny leaves out a sum that does not apply.
func ifAny(code, label string, measure int) column {
	return column{Column{code, label, Amount}, func(t *tally) float64 {
		if t.amounts[measure] == 0 {
			return nothing
		}
		return t.amounts[measure]
	}}
}

func negative(c column) column {
	return column{Column{c.Code, "(-) " + c.Label, Negative}, func(t *tally) float64 { return 0 - c.value(t) }}
}

// notCovered is a column of the form for which the book has no input.
func notCovered(code, label string) column {
	return column{Column{code, label, Amount}, func(*tally) float64 { return nothing }}
}

func average(code, label string, unit Unit, sum, weight int, factor float64) column {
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

// requirementColumns are those of C 08.01 and C 08.02.
func requirementColumns(l Layout) []column {
	const lfe = "Of which: large and unregulated financials"
	var byCCF, doubleDefault []column
	if l.CRR3 {
		byCCF = []column{ifAny("0101", "Off balance sheet, at a modelled conversion factor", offByCCF)}
		for i, ccf := range ccfColumns {
			byCCF = append(byCCF, ifAny(fmt.Sprintf("%04d", 102+i), fmt.Sprintf("Off balance sheet, at %.0f%%", 100*ccf), offByCCF+1+i))
		}
	} else {
		doubleDefault = []column{notCovered("0220", "Subject to double default")}
	}
	return slices.Concat([]column{
		average("0010", "PD of the grade or pool (%)", Fraction, pdSum, gradedWeight, 1),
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
		average("0230", "Exposure weighted average LGD (%)", Fraction, plainLGDSum, plainWeight, 1),
		average("0240", "Average LGD (%) of large and unregulated financials", Fraction, lfeLGDSum, lfeWeight, 1),
		average("0250", "Exposure weighted average maturity (days)", Days, maturitySum, maturityWeight, l.DaysInYear),
		always("0255", "Risk weighted exposure amount pre supporting factors", rwaBefore),
		negative(ifAny("0256", "SME supporting factor", smeRelief)),
		negative(ifAny("0257", "Infrastructure supporting factor", infrastructureRelief)),
		always("0260", "Risk weighted exposure amount after supporting factors", rwa),
		ifAny("0270", lfe, rwaLFE),
		always("0280", "Expected loss amount", expectedLoss),
		negative(always("0290", "Value adjustments and provisions", provisions)),
		obligors("0300"),
		always("0310", "Risk weighted exposure amount pre credit derivatives", rwaBeforeDerivatives),
	})
}

// gradeNumber is the column of C 08.02 that numbers its rows.
const gradeNumber = "0005"

func gradeColumns(l Layout) []column {
	number := notCovered(gradeNumber, "Obligor grade (row number)")
	number.Unit = Count
	return append([]column{number}, requirementColumns(l)...)
}

// rangeColumns gives the columns of a form by PD range, under its own codes. One whose code is "" is left out.
func rangeColumns(codes [12]string, rwaLabel string, sign func(column) column) []column {
	return slices.DeleteFunc([]column{
		always(codes[0], "On-balance sheet exposures", onBalance),
		always(codes[1], "Off-balance-sheet exposures pre-conversion factors", offBalance),
		average(codes[2], "Exposure weighted average conversion factors", Fraction, offConverted, offBalance, 1),
		always(codes[3], "Exposure value post conversion factors and post CRM", exposure),
		average(codes[4], "Exposure weighted average PD (%)", Fraction, pdSum, gradedWeight, 1),
		obligors(codes[5]),
		average(codes[6], "Exposure weighted average LGD (%)", Fraction, lgdSum, gradedWeight, 1),
		average(codes[7], "Exposure weighted average maturity (years)", Years, maturitySum, maturityWeight, 1),
		always(codes[8], rwaLabel, rwa),
		average(codes[9], "Density of risk weighted exposure amount", Fraction, rwa, exposure, 1),
		always(codes[10], "Expected loss amount", expectedLoss),
		sign(always(codes[11], "Value adjustments and provisions", provisions)),
	}, func(c column) bool { return c.Code == "" })
}

const rwaAfterFactors = "Risk weighted exposure amount after supporting factors"

// The forms.
var (
	c0801 = &Form{"C 08.01", "IRB approach to own funds requirements", requirementColumns, requirementRows}
	c0802 = &Form{"C 08.02", "IRB approach to own funds requirements: breakdown by obligor grades or pools", gradeColumns, nil}
	c0803 = &Form{"C 08.03", "IRB approach to own funds requirements: breakdown by PD ranges", func(Layout) []column {
		return rangeColumns([12]string{"0010", "0020", "0030", "0040", "0050", "0060", "0070", "0080", "0090", "", "0100", "0110"}, rwaAfterFactors, negative)
	}, rangeRows}
	euCR6 = &Form{"EU CR6", "IRB approach: credit risk exposures by exposure class and PD range", func(Layout) []column {
		return rangeColumns([12]string{"b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m"}, rwaAfterFactors, negative)
	}, euRows}
	baselCR6 = &Form{"Basel CR6", "IRB: credit risk exposures by portfolio and PD range", func(Layout) []column {
		return rangeColumns([12]string{"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"}, "RWA", func(c column) column { return c })
	}, baselRows}

	formsOf = map[Kind][]*Form{COREP: {c0801, c0802, c0803}, EUCR6: {euCR6}, BaselCR6: {baselCR6}}
)

// isCR6 reports whether the form is a disclosure: one table for all classes, with a single row for their total.
func (f *Form) isCR6() bool { return f == euCR6 || f == baselCR6 }
