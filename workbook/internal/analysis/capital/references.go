package capital

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"

	"creditsheet/workbook/internal/analysis"
)

// bcbsWeights is the Basel Committee's illustrative risk weights, in per cent.
//
//go:embed bcbs.csv
var bcbsWeights string

// illustrative gives one of the Committee's tables. They are of the bare
// formula, and were printed to two decimals.
func illustrative(name, source, table, settings string) analysis.Reference {
	ref := analysis.Reference{Name: name, Source: source, Input: "[Settings]\nAnalyses = capital\n" + settings + "\n[Obligors]\nID,Asset class,PD,LGD,Maturity,Turnover (m),EAD\n"}
	for line := range strings.Lines(bcbsWeights) {
		f := strings.Split(strings.TrimSpace(line), ",")
		if f[0] != table {
			continue
		}
		id := strings.TrimSuffix(fmt.Sprintf("%s PD %s LGD %s sales %s", strings.ReplaceAll(f[1], "_", " "), f[2], f[3], f[5]), " sales ")
		weight, _ := strconv.ParseFloat(f[6]+"e-2", 64) // one that does not parse fails its comparison
		ref.Input += id + "," + strings.Join(f[1:6], ",") + ",100\n"
		ref.Figures = append(ref.Figures, analysis.Expect("Capital", "ID="+id, "Risk weight", weight, 1e-4))
	}
	return ref
}

const workedBook = `
[Settings]
Analyses = capital
Valuation date = 2027-06-30
Regime = %s

[Obligors]
ID,Asset class,Approach,PD,LGD,EAD,Drawn,Undrawn,Maturity,Turnover (m),Large financial,Collateral type,Collateral value,Slot,Defaulted,ELBE,Provisions,External rating,LTV,Guaranteed amount,Guarantor class,Guarantor PD
corporate,,,0.01,0.45,1000
floors,,,0.0001,0.1,1000,,,0.5
SME,,,0.01,0.45,1000,,,,20
large bank,bank,F-IRB,0.001,,1000,,,,,yes
undrawn,,F-IRB,0.01,,,600,400
secured,,F-IRB,0.01,,1000,,,,,,real estate,1000
guaranteed,,,0.01,0.45,1000,,,,,,,,,,,,,,400,bank,0.001
slotted,project finance,slotting,,,1000,,,2,,,,,good
defaulted,,,,0.45,1000,,,,,,,,,yes,0.35,400
mortgage,residential mortgage,,0.0001,0.01,1000,,,,,,,,,,,,,1.1
rated,,standardised,,,1000,,,,,,,,,,,100,BBB+
`

// worked gives cases of each approach. The constants are risk weights from an
// evaluation of the formula with SciPy, named after PD, LGD or what else is special.
func worked() []analysis.Reference {
	const (
		lgd45, lgd40, lgd28 = 0.923168013921, 0.820593790152, 0.574415653106 // at a PD of 1%
		atFloors, sales20   = 0.062318990426, 0.789040518336
		safeBank, largeBank = 0.296539933390, 0.400675306200 // at a PD of 0.1%
		source              = "Independent recomputation from the regime's rules, with the IRB formula evaluated in SciPy"
	)
	var refs []analysis.Reference
	for _, regime := range []struct {
		name string
		rwa  map[string]float64
	}{
		{"Basel II", map[string]float64{"corporate": 1060 * lgd45, "large bank": 1060 * safeBank, "undrawn": 900 * 1.06 * lgd45, "slotted": 954, "defaulted": 1325}},
		{"CRR", map[string]float64{"SME": 1060 * sales20 * 0.7619, "large bank": 1060 * largeBank, "secured": 1060 * lgd45 * (0.45 - 0.1/1.4) / 0.45, "slotted": 700, "defaulted": 1250}},
		{"Basel III", map[string]float64{"floors": 1000 * atFloors, "SME": 1000 * sales20, "undrawn": 760 * lgd40, "secured": 1000 * lgd28, "guaranteed": 600*lgd45 + 400*safeBank, "rated": 675}},
		{"CRR3", map[string]float64{"corporate": 1000 * lgd45, "SME": 1000 * sales20 * 0.7619, "large bank": 1000 * largeBank, "slotted": 700}},
		{"UK 3.1", map[string]float64{"floors": 1000 * atFloors, "mortgage": 100, "defaulted": 1250}},
	} {
		ref := analysis.Reference{Name: "Regulatory capital under " + regime.name, Source: source, Input: fmt.Sprintf(workedBook, regime.name)}
		for line := range strings.Lines(workedBook) {
			id, _, _ := strings.Cut(line, ",")
			if want, ok := regime.rwa[id]; ok {
				ref.Figures = append(ref.Figures, analysis.Expect("Capital", "ID="+id, "RWA", want, 1e-6))
			}
		}
		refs = append(refs, ref)
	}
	return refs
}

func outputFloor() analysis.Reference {
	ref := analysis.Reference{
		Name: "Output floor, and expected loss against provisions", Source: "Independent recomputation from CRR Art. 159 and 465(1)",
		Input: "[Settings]\nAnalyses = capital\nValuation date = 2026-12-31\nRegime = CRR3\n[Obligors]\nID,PD,LGD,EAD,Maturity,External rating,Provisions,ELBE\n" +
			"safe,0.0005,0.25,10000,1,BBB,0\ndefaulted,1,0.4,100,1,,45,0.4\n",
	}
	const standardised = 7500 + 55
	for _, f := range []struct {
		measure string
		want    float64
	}{{"Standardised RWA", standardised}, {"Floored RWA", 0.55 * standardised}, {"Shortfall", 1.25}, {"Excess", 5}, {"Tier 2 credit", 0.006 * 623.18990426}} {
		ref.Figures = append(ref.Figures, analysis.Expect("Capital summary", "Measure="+f.measure, "Value", f.want, 1e-6))
	}
	return ref
}

func references() []analysis.Reference {
	return append(append([]analysis.Reference{
		illustrative("IRB risk weights of Basel II", "Basel Committee on Banking Supervision, International Convergence of Capital Measurement and Capital Standards (2006), Annex 5",
			"basel2-annex5", "Regime = Basel II\nScaling factor = 1"),
		illustrative("IRB risk weights of Basel III", "Basel Committee on Banking Supervision, the Basel Framework, CRE99.2 (2023)", "cre99-2023", ""),
	}, worked()...), outputFloor())
}
