package estimation

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"creditsheet/workbook/internal/analysis"
)

const (
	textbook = "McNeil, Frey and Embrechts, Quantitative Risk Management (2015)"

	fitTable = "Default model fit"
)

func references() []analysis.Reference {
	return append([]analysis.Reference{defaultModels(), violationTests(), knownFactors(), twoGradeMarket()}, driverReferences()...)
}

func defaultModels() analysis.Reference {
	input := "[Default history]\nYear,Rating,Obligors,Defaults,PD,Correlation\n"
	for t, defaults := range [][2]int{{4, 9}, {12, 14}, {7, 15}, {31, 27}, {18, 12}, {2, 6}, {9, 17}, {5, 5}, {24, 22}, {8, 16}} {
		input += fmt.Sprintf("%d,BB,1000,%d,0.005,0.1\n%[1]d,B,200,%[3]d,0.07,0.1\n", 2001+t, defaults[0], defaults[1])
	}
	fit := func(method, column string, want, tolerance float64) analysis.Figure {
		return analysis.Expect(fitTable, "Rating=BB; Method="+method, column, want, tolerance)
	}
	return analysis.Reference{
		Name: "PD and correlation from default counts", Source: "Independent recomputation by quadrature and direct search (SciPy), on invented counts", Input: input,
		Figures: []analysis.Figure{
			fit("Moments", "PD", 0.012, 1e-12), fit("Moments", "Default correlation", 0.005787163682, 1e-11),
			fit("Moments on rates", "Asset correlation", 0.06924982, 5e-9),
			fit("Vasicek on rates", "PD", 0.01202952, 5e-9), fit("Vasicek on rates", "Asset correlation", 0.08103342, 5e-9),
			fit("Vasicek", "PD", 0.011997, 5e-7), fit("Vasicek", "Asset correlation", 0.066182, 5e-7),
			fit("Beta", "PD", 0.01200146, 2e-8), fit("Beta", "Default correlation", 0.00548647, 2e-8),
			fit("GLMM", "PD", 0.01196776, 2e-8), fit("GLMM", "Log-likelihood", -1136.61349356, 1e-7),
			analysis.Expect("GLMM parameters", "Rating=B; Method=GLMM", "Mu", -1.5066555, 2e-7), analysis.Expect("GLMM parameters", "Rating=B; Method=GLMM", "Mu std error", 0.08955, 1e-5),
			analysis.Expect("GLMM parameters", "Rating=B; Method=GLMM", "Sigma", 0.2468782, 2e-7), analysis.Expect("GLMM parameters", "Rating=B; Method=GLMM", "Sigma std error", 0.06399, 1e-5),
			analysis.Expect("PD backtest by year", "Rating=BB; Year=2004", "P-value", 0.0069599469, 1e-10), analysis.Expect("PD backtest", "Rating=BB", "P-value", 0.0032754677, 1e-10),
		},
	}
}

func violationTests() analysis.Reference {
	ref := analysis.Reference{Name: "Score and Kupiec tests of VaR", Source: "Independent recomputation from the violation counts of " + textbook + ", Table 9.1"}
	var b strings.Builder
	b.WriteString("[Backtest]\nModel,Period,Loss,VaR,Level\n")
	for _, c := range []struct {
		violations           int
		level, score, kupiec float64
	}{{violations: 116, level: 0.95, score: 1.2874, kupiec: 1.5964}, {violations: 43, level: 0.99, score: 4.9431, kupiec: 18.6249}, {violations: 17, level: 0.99, score: -0.8073, kupiec: 0.6934}} {
		for t := range 2065 {
			fmt.Fprintf(&b, "M%d,%d,%d,0,%v\n", c.violations, t, c.violations-t, c.level)
		}
		where := fmt.Sprintf("Model=M%d; Test=", c.violations)
		ref.Figures = append(ref.Figures, analysis.Expect(backtestTable, where+"Score", "Statistic", c.score, 5e-5), analysis.Expect(backtestTable, where+"Kupiec", "Statistic", c.kupiec, 5e-5))
	}
	ref.Input = b.String()
	return ref
}

// knownFactors builds returns from orthogonal patterns of equal size: each is the
// sum of one common to all and one of its own. Any two then have a correlation of 1/2.
func knownFactors() analysis.Reference {
	input := "[Return sectors]\nName,Sector\nA,One\nB,One\nC,Two\nD,Two\nE,Two\n[Returns]\nDate,A,B,C,D,E"
	for t := range uint(8) {
		pattern := func(k uint) float64 { return 1 - 2*float64(bits.OnesCount(t&k)%2) }
		input += fmt.Sprintf("\n%d", t+1)
		for k := uint(2); k <= 6; k++ {
			input += fmt.Sprintf(",%v%%", float64(k)*(pattern(1)+pattern(k)))
		}
	}
	return analysis.Reference{
		Name: "Sector correlation and loadings from returns", Source: "Closed form for the method of " + textbook + ", section 11.5.1, on returns that all have a correlation of one half", Input: input,
		Figures: []analysis.Figure{
			analysis.Expect(sectorMatrixTable, "Sector=One", "Two", 0.5/math.Sqrt(3.0/4*2/3), 1e-12),
			analysis.Expect(loadingTable, "Name=A", "R-squared", 3.0/4, 1e-12), analysis.Expect(loadingTable, "Name=E", "Loading", math.Sqrt(2.0/3), 1e-12),
			analysis.Expect(sectorTable, "Sector=Two", "Net of own share", 0.5, 1e-12),
		},
	}
}

// twoGradeMarket has second-year targets worked forward from PDs of 3% and 12%.
func twoGradeMarket() analysis.Reference {
	return analysis.Reference{
		Name: "Transition matrix adjusted to market PDs", Source: "Worked out from the definition, on an invented matrix of two grades",
		Input: "[Transition matrix]\nFrom,A,B,D\nA,0.891,0.099,0.01\nB,0.19,0.76,0.05\n[Market ratings]\nRating,Tenor,PD\nA,1,0.02\nA,2,0.05822\nB,1,0.1\nB,2,0.1918",
		Figures: []analysis.Figure{
			analysis.Expect(impliedMatrixTable, "From=A", "B", 0.098, 1e-10), analysis.Expect(impliedMatrixTable, "From=B", "A", 0.18, 1e-10),
			analysis.Expect(impliedFitTable, "Rating=A; Years=2", "Forward PD", 0.03, 1e-10), analysis.Expect(impliedFitTable, "Rating=B; Years=2", "Forward PD", 0.12, 1e-10),
		},
	}
}
