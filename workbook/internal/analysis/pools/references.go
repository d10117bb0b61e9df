package pools

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
)

const (
	book   = "McNeil, Frey and Embrechts, Quantitative Risk Management (2015)"
	thesis = "Nore (2010)"
)

// reference builds a case row by row.
type reference struct{ analysis.Reference }

func (ref *reference) row(format string, args ...any) { ref.Input += fmt.Sprintf(format+"\n", args...) }

func (ref *reference) want(table, where, column string, want, tolerance float64) {
	ref.Figures = append(ref.Figures, analysis.Expect(table, where, column, want, tolerance))
}

func newReference(name, source string, rate float64, input string) *reference {
	return &reference{analysis.Reference{Name: name, Source: source, Input: fmt.Sprintf("[Settings]\nRisk-free rate = %v\nScenarios = 10000\n%s\n", rate, input)}}
}

func references() []analysis.Reference {
	var all []analysis.Reference
	for _, ref := range []*reference{methodCase(), copulaCase(), ownCorrelationCase(), lossCase(), basketCase(), sellerCase(), impliedCase(), pairCase(), dynamicCase()} {
		all = append(all, ref.Reference)
	}
	return all
}

var (
	itraxxPoints = []float64{0, 0.03, 0.06, 0.09, 0.12, 0.22}
	bookRhos     = []float64{0.219, 0.042, 0.148, 0.223, 0.305}
)

const itraxxTrades = "[Pool]\nPool,Count,Hazard rate\nP,125,0.007\n[Trades]\nID,Type,Reference,Maturity,Coupon (bp),Attach,Detach,Method,Copula,Correlation,Degrees of freedom,Clayton theta"

// structure adds the five tranches, with the upfront of the first and the spreads of the rest in per cent.
func (ref *reference) structure(name string, model func(i int) string, percents ...float64) {
	for i, want := range percents {
		id := name + " " + Points(itraxxPoints[i], itraxxPoints[i+1])
		ref.row("%s,tranche,P,5,500,%v,%v,%s", id, itraxxPoints[i], itraxxPoints[i+1], model(i))
		if i == 0 {
			ref.want("Prices", "ID="+id, "Upfront", want/100, 1e-6)
		} else {
			ref.want("Prices", "ID="+id, "Par spread (bp)", 100*want, 0.01)
		}
	}
}

func bookModel(method string) func(int) string {
	return func(i int) string { return fmt.Sprint(method, ",Gaussian,", bookRhos[i]) }
}

func methodCase() *reference {
	ref := newReference("Tranches by the exact, normal and large pool methods", book+", Table 12.3, recomputed by quadrature to two more digits", 0, itraxxTrades)
	ref.structure("Large pool", bookModel("large pool"), 30.6570, 0.7950, 0.5331, 0.3639, 0.1803)
	ref.structure("Normal", bookModel("normal"), 29.3828, 1.5140, 0.6642, 0.4171, 0.1979)
	ref.structure("Exact", bookModel("exact"), 28.3741, 1.5530, 0.6720, 0.4196, 0.1982)
	return ref
}

func ownCorrelationCase() *reference {
	ref := newReference("Tranches with a correlation for each name, and under the double-NIG copula", "Independent recomputation by quadrature, of "+book+", equation 12.17 and Example 12.4", 0.03,
		"[Pool]\nPool,Count,Hazard rate,Correlation\nP,125,0.007\nQ,75,0.007,0.15\nQ,50,0.007,0.45\n[Trades]\nID,Type,Reference,Copula,Correlation,NIG alpha,NIG beta,Maturity,Attach,Detach")
	for _, c := range []struct {
		name, model string
		spreads     [4]float64
		tolerances  [4]float64 // half of the last digit
	}{
		{
			name:       "Own",
			model:      "Q,Gaussian,,,",
			spreads:    [4]float64{1203.77, 277.73, 114.11, 14.95},
			tolerances: [4]float64{0.005, 0.005, 0.005, 0.005},
		},
		{
			name:       "Symmetric",
			model:      "P,double-NIG,0.3,0.5,0",
			spreads:    [4]float64{1244.1, 135.5, 61.05, 26.61},
			tolerances: [4]float64{0.05, 0.05, 0.005, 0.005},
		},
		{
			name:       "Skewed",
			model:      "P,double-NIG,0.3,0.6,-0.2",
			spreads:    [4]float64{1253.9, 121.3, 55.78, 25.71},
			tolerances: [4]float64{0.05, 0.05, 0.005, 0.005},
		},
	} {
		for i, points := range [4][2]float64{{0, 0.03}, {0.03, 0.06}, {0.06, 0.09}, {0.12, 0.22}} {
			id := c.name + " " + Points(points[0], points[1])
			ref.row("%s,tranche,%s,5,%v,%v", id, c.model, points[0], points[1])
			ref.want("Prices", "ID="+id, "Par spread (bp)", c.spreads[i], c.tolerances[i])
		}
	}
	return ref
}

func copulaCase() *reference {
	ref := newReference("Tranches under the Gaussian, double-t and Clayton copulas", "Independent recomputation by quadrature, on the pool of "+book+", Table 12.3", 0.03, itraxxTrades)
	all := func(model string) func(int) string { return func(int) string { return model } }
	ref.structure("Gaussian", all(",Gaussian,0.2"), 27.9273, 2.8140, 0.9157, 0.3361, 0.0615)
	ref.structure("Double-t", all(",double-t,0.25,4"), 29.0386, 1.7210, 0.6257, 0.3595, 0.1852)
	ref.structure("Clayton", all(",Clayton,,,1"), 31.3123, 2.7722, 0.6607, 0.1517, 0.0119)
	ref.row("Simulated,tranche,P,5,500,0,0.03,simulation,Gaussian,0.2")
	ref.Figures = append(ref.Figures, analysis.Figure{Table: "Prices", Where: "ID=Simulated", Column: "Value", Want: 0.279273, StdErrors: 4})
	return ref
}

func lossCase() *reference {
	ref := newReference("Expected tranche losses", thesis+", Figure 4.10, corrected, and "+book+", Figure 12.2, both recomputed by quadrature", 0,
		"[Pool]\nPool,Count,Hazard rate,Recovery\nP,100,0.0725706928348354,0.4\nQ,1000,0.0512932943875505,0.5\n[Trades]\nID,Type,Reference,Maturity,Attach,Detach,Correlation")
	points := []float64{0, 0.03, 0.08, 0.12, 0.15, 1}
	for _, c := range []struct {
		rho      float64
		percents []float64
	}{{0, []float64{94.5983, 27.0835, 0.1967}}, {0.3, []float64{62.1608, 27.0450, 11.9615, 6.6210, 0.3598}}, {0.7, []float64{33.3655, 19.0341, 13.0680, 10.3073, 1.6652}}} {
		for i, want := range c.percents {
			id := fmt.Sprint(Points(points[i], points[i+1]), " at ", c.rho)
			ref.row("%s,tranche,P,1,%v,%v,%v", id, points[i], points[i+1], c.rho)
			ref.want("Pool trades", "ID="+id, "Expected loss", want/100, 1e-6)
		}
	}
	// Independent names hardly reach the two top tranches. These losses are sums over the binomial distribution.
	ref.row("12-15%% at 0,tranche,P,1,0.12,0.15,0\n15-100%% at 0,tranche,P,1,0.15,1,0")
	ref.want("Pool trades", "ID=12-15% at 0", "Expected loss", 1.357422e-6, 1e-12)
	ref.want("Pool trades", "ID=15-100% at 0", "Expected loss", 3.3924e-11, 1e-15)
	for i, left := range []float64{3.3759, 13.7128, 18.3880} {
		ref.row("Layer %d,tranche,Q,1,%d%%,%d%%,0.080329", i+1, 2*i, 2*i+2)
		ref.want("Pool trades", fmt.Sprint("ID=Layer ", i+1), "Expected loss", 1-left/20, 5e-6)
	}
	return ref
}

func basketCase() *reference {
	ref := newReference("Binary baskets, and a tranche of five names", thesis+", Figures 4.5 and 4.7 and appendix C.4, recomputed by quadrature", 0.05,
		"[Pool]\nPool,Count,Hazard rate,Recovery\nP,100,0.1\nQ,100,0.3\nFive,5,0.1,0.6\n[Trades]\nID,Type,Reference,Maturity,First,Last,Correlation,Copula,Degrees of freedom,Attach,Detach,Frequency")
	for i, c := range []struct {
		terms           string
		want, tolerance float64
	}{
		{"P,1,1,5,0", 4.879108, 1e-6}, {"P,1,1,5,0.1", 4.414543, 1e-6}, {"P,1,1,5,0.5", 2.737179, 1e-6}, {"P,1,1,5,0.9", 1.182191, 1e-6}, {"P,1,1,20,0.5", 6.494100, 1e-6},
		{"P,1,1,5,0.1,t,4", 3.5530, 1e-4}, {"P,1,30,100,0.3", 0.6742, 1e-4}, {"Q,1,30,100,0.9", 14.3323, 1e-4},
	} {
		ref.row("B%d,binary basket,%s", i+1, c.terms)
		ref.want("Prices", fmt.Sprint("ID=B", i+1), "Value", c.want, c.tolerance)
	}
	ref.row("T,tranche,Five,5,,,0.9,,,0,0.03,semi-annual")
	ref.want("Prices", "ID=T", "Protection leg", 7.233513/15, 1e-7)
	ref.want("Prices", "ID=T", "Annuity", 43.582447/15, 1e-7)
	return ref
}

func sellerCase() *reference {
	ref := newReference("Binary CDS from a seller that can default", thesis+", section 4.1, recomputed by quadrature", 0.05,
		"[Pool]\nPool,Name,Hazard rate\nP,Reference,0.1\nP,Seller,0.05\n[Trades]\nID,Type,Reference,Maturity,Counterparty,Correlation")
	for i, want := range []float64{0.090635, 0.084663, 0.080168} {
		ref.row("S%d,binary CDS,Reference,1,Seller,%v", i+1, []float64{0, 0.5, 0.9}[i])
		ref.want("Prices", fmt.Sprint("ID=S", i+1), "Value", want, 1e-6)
	}
	return ref
}

func impliedCase() *reference {
	ref := newReference("Compound and base correlations, and the implied copula", book+", the iTraxx quotes of Table 12.4, recomputed by quadrature", 0,
		"[Tranche quotes]\nPool,Maturity,Attach,Detach,Spread (bp),Upfront")
	for _, c := range []struct {
		pool                   string
		index                  float64
		quotes, compound, base [5]float64
	}{
		{
			pool:     "2004",
			index:    42,
			quotes:   [5]float64{27.6, 168, 70, 43, 20},
			compound: [5]float64{22.88, 5.01, 15.33, 22.66, 30.65},
			base:     [5]float64{22.88, 32.68, 39.40, 44.48, 57.98},
		},
		{
			pool:     "2006",
			index:    26,
			quotes:   [5]float64{14.5, 62, 18, 7, 3},
			compound: [5]float64{18.62, 7.90, 14.12, 17.25, 23.54},
			base:     [5]float64{18.62, 28.82, 36.77, 43.72, 61.37},
		},
		{
			pool:     "2008",
			index:    150,
			quotes:   [5]float64{46.5, 570, 370, 230, 145},
			compound: [5]float64{51.14, 85.55, 95.34, 2.88, 17.56},
			base:     [5]float64{51.14, 63.44, 70.10, 76.06, 89.09},
		},
	} {
		ref.row("iTraxx %s,5,0,1,%v\niTraxx %[1]s,5,0,0.03,,%[3]v%%", c.pool, c.index, c.quotes[0])
		for i, detach := range itraxxPoints[1:] {
			if i > 0 {
				ref.row("iTraxx %s,5,%v,%v,%v", c.pool, itraxxPoints[i], detach, c.quotes[i])
			}
			where := fmt.Sprintf("Pool=iTraxx %s; Detach=%v", c.pool, detach)
			ref.want(impliedTable, where, "Compound", c.compound[i]/100, 1e-4)
			ref.want(impliedTable, where, "Base", c.base[i]/100, 1e-4)
		}
	}
	ref.want(impliedTable, "Pool=iTraxx 2004; Detach=0.06", "Second root", 0.8796, 1e-4)
	ref.want(impliedTable, "Pool=iTraxx 2006; Detach=0.06", "Second root", 0.987, 1e-3)
	hazards := []float64{0.0001, 0.003, 0.006, 0.012, 0.025, 0.04, 0.08, 0.2, 0.7}
	for k, want := range []float64{17.6422, 27.5600, 37.7165, 12.7387, 1.4375, 1.9009, 0.3394, 0.3340, 0.3308} {
		ref.want(copulaTable, fmt.Sprint("Pool=iTraxx 2004; Hazard rate=", hazards[k]), "Probability", want/100, 1e-6)
	}
	return ref
}

func pairCase() *reference {
	ref := newReference("Joint default and default correlation", "Closed forms and independent recomputation by quadrature; the last two after "+book+", Figures 12.2 and 17.2", 0, `[Pairs]
ID,PD A,PD B,Copula,Correlation,Degrees of freedom,Clayton theta,Default correlation
Gaussian,0.1,0.1,,0.3
t,0.1,0.1,t,0.3,4
PD Clayton,0.1,0.1,PD Clayton,,,2
Mixed,0.1,0.2,mixed,0.4
Matched Gaussian,0.05,0.05,,,,,0.02
Matched Clayton,0.0198013266932447,0.0198013266932447,Clayton,,,,0.02`)
	ref.want(pairsTable, "ID=Gaussian", "Joint PD", 0.02161648, 1e-8)
	ref.want(pairsTable, "ID=Gaussian", "Default correlation", 0.129072, 1e-6)
	ref.want(pairsTable, "ID=t", "Joint PD", 0.028121, 1e-6)
	ref.want(pairsTable, "ID=PD Clayton", "Joint PD", 0.07088812, 1e-8)
	ref.want(pairsTable, "ID=Mixed", "Joint PD", 0.052, 1e-12)
	ref.want(pairsTable, "ID=Matched Gaussian", "Asset correlation", 0.080329, 1e-6)
	ref.want(pairsTable, "ID=Matched Clayton", "Clayton theta", 1.030644, 1e-6)
	return ref
}

func dynamicCase() *reference {
	ref := newReference("Default correlation under a common intensity, and under first passage",
		book+", Table 17.1, by its affine transform from the long-run mean; and the series for a Brownian motion in a wedge", 0, `[Intensities]
Name,Start,Mean,Speed,Volatility,Jump rate,Jump mean
Smooth,0.0505,0.0505,0.6,0.141
Jumps,0.0551333333333,0.0018,0.6,0.141,0.32,0.1
[Pool]
Pool,Name,Count,Weight Smooth,Weight Jumps,Hazard rate
Smooth,Smooth,2,1
Jumps,Jumps,2,,1
Ten,Jumps,10,,1
Firms,,2,,,0.039620076834809
[Trades]
ID,Type,Reference,Maturity,First,Copula,Factors,Correlation
Smooth,basket,Smooth,1,2,intensity,Smooth
Jumps,basket,Jumps,1,2,intensity,Jumps
Fifth,basket,Ten,5,5,intensity,Jumps
Firms,basket,Firms,5,2,Black-Cox,,0.4`)
	ref.want("Pool pairs", "Trade=Smooth", "Default correlation", 0.004192, 1e-6)
	ref.want("Pool pairs", "Trade=Jumps", "Default correlation", 0.025213, 1e-6)
	ref.want("Pool pairs", "Trade=Jumps", "PD A", 1-0.947093, 1e-6)
	ref.Figures = append(ref.Figures,
		// Five of ten names default in five years with this probability, by inclusion and exclusion. For independent names it is 0.05.
		analysis.Figure{Table: "Pool trades", Where: "ID=Fifth", Column: "Expected loss", Want: 0.6 * 0.1371623, StdErrors: 4, ErrorColumn: "Loss std error"},
		analysis.Figure{Table: "Pool pairs", Where: "Trade=Firms", Column: "Joint PD", Want: 0.0633771, StdErrors: 4, ErrorColumn: "Joint PD std error"})
	return ref
}

var errata = []analysis.Erratum{
	{Source: book, Figure: "Table 12.4, compound correlation of the 0-3% tranche in 2004", Published: "22.4%", Correct: "22.88%", Why: "Unexplained. The inputs that give the 2006 row to every digit give this."},
	{
		Source: book, Figure: "Table 12.5, implied copula of 2004", Published: "12.6%, 22.9%, 42.0%, 17.6%, ...", Correct: "17.64%, 27.56%, 37.72%, 12.74%, ...",
		Why: "Its quotes and conventions are not given. The printed probabilities add up to 99.75%, and price the 0-3% tranche at 34.3% against a quote of 27.6%.",
	},
	{
		Source: thesis, Figure: "Figure 4.10, expected loss of the 0-3% tranche at a correlation of 0.3", Published: "16.573%", Correct: "62.161%",
		Why: "Its program weighs the noise by 1 - sqrt(rho) in place of sqrt(1 - rho), and sizes tranches by their upper bound.",
	},
	{
		Source: thesis, Figure: "Figure 4.5, binary basket of the first five defaults, Gaussian copula", Published: "4.3740", Correct: "4.4145",
		Why: "The correlation is not stated. At 0.1 the shape matches, but every figure is about four standard errors too low.",
	},
}
