package estimation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis"
)

// SampleTailReturns makes up 25 years of monthly returns of nine firms in three sectors, under a grouped t copula.
func SampleTailReturns() string {
	const firms = 9
	sectors := []struct {
		name string
		nu   float64
	}{{"Energy", 4}, {"Manufacturing", 9}, {"Real estate", 5}}
	var returns, members strings.Builder
	returns.WriteString("\n[Returns]\nDate")
	members.WriteString("\n[Return sectors]\nName,Sector\n")
	for i := range firms {
		fmt.Fprintf(&returns, ",Firm %d", i+1)
		fmt.Fprintf(&members, "Firm %d,%s\n", i+1, sectors[i%len(sectors)].name)
	}
	random := rand.New(rand.NewPCG(6, 7))
	for month := range 300 {
		economy := random.NormFloat64()
		calm := 0.0005 + 0.999*random.Float64()
		var factors, scales []float64
		for _, sector := range sectors {
			factors = append(factors, 0.8*economy+0.6*random.NormFloat64())
			scales = append(scales, math.Sqrt(sector.nu/distuv.ChiSquared{K: sector.nu}.Quantile(calm)))
		}
		returns.WriteString("\n" + time.Date(2001, time.November+time.Month(month), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
		for i := range firms {
			k := i % len(sectors)
			fmt.Fprintf(&returns, ",%.2f%%", 0.6+5*scales[k]*(0.7*factors[k]+math.Sqrt(0.51)*random.NormFloat64()))
		}
	}
	return returns.String() + "\n" + members.String()
}

func sampleCopula() string {
	return SampleTailReturns() + `[Tail pairs]
Name A,Name B,Threshold A,Threshold B,Stress A,Stress B
Firm 1,Firm 4,5%,5%,15%,15%
Firm 1,Firm 2,,,12%,12%
`
}

func copulaReferences() []analysis.Reference {
	copula := func(where, column string, want, tolerance float64) analysis.Figure {
		return analysis.Figure{Table: copulaTable, Where: where, Column: column, Want: want, Tolerance: tolerance}
	}
	pair := func(column string, want, tolerance float64) analysis.Figure {
		return analysis.Figure{Table: jointTailsTable, Where: "Name B=Firm 4", Column: column, Want: want, Tolerance: tolerance}
	}
	const student = "Copula=t; Group=All"
	return []analysis.Reference{{
		Name: "Copulas and a joint tail, fitted to returns", Source: "An independent fit with numpy and scipy to the made-up returns of the sample copula",
		Input: sampleCopula(),
		Figures: []analysis.Figure{
			copula(student, "Degrees of freedom", 5.7647, 1e-4), copula(student, "Lower", 4.7790, 1e-4), copula(student, "Upper", 7.2097, 1e-4),
			copula(student, "Log-likelihood", 422.3079, 1e-4), copula("Copula=Gaussian", "Log-likelihood", 348.4890, 1e-4),
			copula("Copula=Clayton", "Theta", 0.41483, 1e-5), copula("Group=Energy", "Degrees of freedom", 4.1033, 1e-4),
			pair("t tail dependence", 0.14113, 1e-5), pair("Theta", 1.4388, 1e-4), pair("Shape A", 0.0011, 1e-4), pair("Scale B", 0.041428, 1e-6),
			pair("Log-likelihood", -26.1635, 1e-4), pair("Joint probability", 0.004631, 1e-6),
		},
	}}
}
