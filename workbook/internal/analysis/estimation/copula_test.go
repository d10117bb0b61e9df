package estimation_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

func outsideSeries(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../../../../../shared/outside/series/" + name)
	if err != nil {
		t.Skip("the series in ../shared/outside are absent")
	}
	return string(data)
}

func TestCopulasOfNineStocks(t *testing.T) {
	r := analysistest.Run(t, "[Returns]\n"+outsideSeries(t, "nine-stocks-monthly-returns.csv")+
		"\n[Return sectors]\nName,Sector\nAXP,F\nJPM,F\nTRV,F\nIBM,T\nINTC,T\nMSFT,T\nBA,I\nCAT,I\nMMM,I\n[Tail pairs]\nName A,Name B\nAXP,JPM").NoErrors()
	for column, want := range map[string]float64{"Degrees of freedom": 6.361, "Lower": 5.175, "Upper": 8.165, "Log-likelihood": 439.822} {
		r.Near("Copula fit", "Copula=t; Group=All", column, want, 5e-4)
	}
	r.Near("Copula fit", "Copula=t; Group=All", "AIC", 2*37-2*439.822, 1e-3)
	r.Near("Copula fit", "Copula=Gaussian", "Log-likelihood", 377.124, 5e-4)
	r.Near("Copula fit", "Copula=Clayton", "Log-likelihood", 268.1265, 5e-5)
	r.Near("Copula fit", "Copula=Clayton", "Theta", 0.4086, 5e-5)
	for sector, want := range map[string]float64{"F": 7.011, "T": 6.619, "I": 5.842} {
		r.Near("Copula fit", "Group="+sector, "Degrees of freedom", want, 5e-4)
	}
	r.Near("Joint tails", "", "Kendall tau", 2/math.Pi*math.Asin(0.55063), 5e-6)
	r.Near("Joint tails", "", "t tail dependence", 0.18547, 5e-6)
}

func TestJointTailOfTwoIndices(t *testing.T) {
	var returns strings.Builder
	var before []string
	for _, line := range strings.Fields(outsideSeries(t, "equity-fx-2000-2012.csv"))[1:] {
		cells := strings.Split(line, ",")
		change := func(column int) float64 {
			from, _ := strconv.ParseFloat(before[column], 64)
			to, _ := strconv.ParseFloat(cells[column], 64)
			return math.Log(to / from)
		}
		if before != nil {
			fmt.Fprintf(&returns, "%s,%v,%v\n", cells[0], change(1), change(3))
		}
		before = cells
	}
	r := analysistest.Run(t, "[Returns]\nDate,FTSE,SMI\n"+returns.String()+
		"[Tail pairs]\nName A,Name B,Threshold A,Threshold B,Stress A,Stress B\nFTSE,SMI,1.5%,1.5%,4%,4%").NoErrors()
	for column, want := range map[string][2]float64{
		"Exceedances A": {306, 0}, "Exceedances B": {266, 0}, "Theta": {2.1580, 5e-5}, "Shape A": {0.1565, 5e-5}, "Shape B": {0.0694, 5e-5},
		"Scale A": {0.008554, 5e-7}, "Scale B": {0.009764, 5e-7}, "Log-likelihood": {568.222, 5e-4}, "Joint probability": {0.004848, 5e-7},
	} {
		r.Near("Joint tails", "", column, want[0], want[1])
	}
}

// twoNames makes B's return of A's and of an independent normal one.
func twoNames(dates int, second func(first, other float64) float64) string {
	random := rand.New(rand.NewPCG(3, 4))
	var b strings.Builder
	b.WriteString("[Returns]\nDate,A,B\n")
	for date := range dates {
		first := random.NormFloat64()
		fmt.Fprintf(&b, "%d,%.5f,%.5f\n", date+1, first/20, second(first, random.NormFloat64())/20)
	}
	return b.String()
}

func related(first, other float64) float64 { return first + other }

func TestACopulaThatCannotBeFittedLeavesTheSectorModel(t *testing.T) {
	for input, want := range map[string][2]string{
		twoNames(12, related): {"Returns!A1", "too few dates: 12"},
		twoNames(40, func(first, _ float64) float64 { return 2 * first }): {"Returns!C1", "A and B move exactly together"},
	} {
		r := analysistest.Run(t, input).NoErrors()
		r.Issue(issue.Warning, want[0], want[1])
		r.Lacks("Copula fit")
		r.Number("Estimated sector correlations", "Sector=A", "B")
	}
}

func TestFitsOnABoundSaySo(t *testing.T) {
	// B moves against A, and is calm when A is not.
	r := analysistest.Run(t, twoNames(150, func(first, other float64) float64 { return other/(1+first*first) - 0.3*first })+"[Tail pairs]\nName A,Name B\nA,B").NoErrors()
	r.Issue(issue.Warning, "Returns!A1", "bound of 200 degrees of freedom")
	r.Issue(issue.Warning, "Returns!A1", "Clayton copula ended on its bound")
	r.Issue(issue.Warning, "Tail pairs!A2", "Theta of 1")
	if r.Cell("Copula fit", "Copula=t", "Upper") != (report.Value{}) || !strings.Contains(r.Cell("Copula fit", "Copula=t", "Note").Text, "on a bound") {
		t.Error("the t copula has an upper limit, or no note")
	}
}

func TestBadTailPairs(t *testing.T) {
	r := analysistest.Run(t, twoNames(60, related)+"[Tail pairs]\nName A,Name B,Threshold A,Stress A,Stress B\nA,C\nA,a\nA,B,,10%\nA,B,5%,4%,50%\nB,A")
	r.Issue(issue.Error, "Tail pairs!B2", "C has no returns")
	r.Issue(issue.Error, "Tail pairs!B3", "Both names")
	r.Issue(issue.Error, "Tail pairs!E4", "no Stress B")
	r.Issue(issue.Error, "Tail pairs!D5", "below the threshold")
	r.Issue(issue.Warning, "Tail pairs!C6", "on 6 of 60 dates")
	if r.Cell("Joint tails", "Name A=B", "Theta") != (report.Value{}) {
		t.Error("six exceedances give a Theta")
	}
	analysistest.Run(t, "[Tail pairs]\nName A,Name B\nA,B").Issue(issue.Error, "Tail pairs!A1", "needs a Returns sheet")
}
