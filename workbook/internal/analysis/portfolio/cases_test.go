package portfolio_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	stressResults = "Stress results"
	contributions = "Contributions"
	horizonValues = "Horizon values"
	migrationMode = "Loss mode=migration"
)

// likeLoans makes a book of like rows. Each # in a row stands for the number of its fifth of the book.
func likeLoans(header string, count int, row string) string {
	text := "[Obligors]\nID," + header + "\n"
	for i := range count {
		text += fmt.Sprintf("L%d,%s\n", i+1, strings.ReplaceAll(row, "#", fmt.Sprint(1+5*i/count)))
	}
	return text
}

// quick runs the portfolio models alone.
func quick(t *testing.T, text string, overrides ...string) analysistest.Result {
	t.Helper()
	settings := []string{"Analyses=portfolio", "Scenarios=1000", "Confidence levels=99.9%", "Analytic time limit=0.0001"}
	return analysistest.Run(t, text, append(settings, overrides...)...).NoErrors()
}

func wantEL(r analysistest.Result, want, tolerance float64) {
	r.Near(measures, "Model=Simulation; Measure=EL", "Value", want, tolerance)
}

func wantES(r analysistest.Result, want float64) {
	r.Near(measures, "Model=Simulation; Measure=ES", "Value", want, 4*simulated(r, "ES", "Std error"))
}

func TestTheHeadlineELIsExact(t *testing.T) {
	r := quick(t, likeLoans("PD,LGD,EAD", 20, "0.001,0.5,100"))
	wantEL(r, 1, 1e-12)
	r.Near("Summary", "Figure=Expected loss", "Value", 1, 1e-12)
	r.Near(measures, "Model=Simulation; Measure=Economic capital", "Value", simulated(r, "VaR", "Value")-1, 1e-12)
}

func TestFacilitiesOfOneNameOrGroupDefaultTogether(t *testing.T) {
	const fiveNames = 1996.864655 // the exact ES
	settings := []string{"Asset correlation=0.2", "Scenarios=5000"}
	for _, column := range []string{"Borrower name", "Group"} {
		text := likeLoans(column+",PD,LGD,EAD", 100, "Client #,0.005,0.5,100")
		r := quick(t, text, settings...)
		wantES(r, fiveNames)
		r.Near("Top names", "Obligor=Client 3", "EAD", 2000, 0)
		r.Near("Concentration", "Basis=Obligors by EAD", "Names", 5, 0)
		quick(t, text, "Default together=Obligor").Near("Concentration", "Basis=Obligors by EAD", "Names", 100, 0)
	}
	r := quick(t, `[Obligors]
ID,Obligor,Name,Group,PD,LGD,EAD
a,C1,Smith,,1%,1,1
b,C2,Smith,G,1%,1,2
c,,smith,,1%,1,4
d,C3,Jones,g,2%,1,8
e,,unknown,none,1%,1,16
f,,unknown,none,1%,1,32
g,,Loan,,1%,1,64
h,,Loan,,3%,1,128`)
	for obligor, ead := range map[string]float64{"C1": 5, "C2": 2, "C3": 8, "e": 16, "f": 32, "Loan": 192} {
		r.Near("Contributions by obligor", "Obligor="+obligor, "EAD", ead, 0)
	}
	r.Near("Contributions by group", "Group=G", "EAD", 10, 0)
	r.Issue(issue.Warning, "Obligors!C8", `"Loan"`, "PDs differ")
}

func TestARowWithACountIsAPool(t *testing.T) {
	r := quick(t, "[Obligors]\nID,PD,LGD,EAD,Count,Correlation\nPool,0.02,0.45,1000000000,100000,0.08", "Scenarios=10000")
	const vasicek = 49_213_466
	r.Near(measures, "Model=Simulation; Measure=VaR", "Value", vasicek, 4*simulated(r, "VaR", "Std error"))
	r.Near(measures, "Model=ASRF + granularity; Measure=VaR", "Value", vasicek, 0.001*vasicek)
	r.Near("Concentration", "Basis=Obligors by EAD", "Effective number of names", 100_000, 1e-4)
	run(t, "[Obligors]\nID,Obligor,PD,LGD,EAD,Count\na,X,1%,1,9,10\nb,X,1%,1,1,20").Issue(issue.Error, "Obligors!F3", "Count differs")
}

func TestAGuaranteedAmountIsLostOnlyWithItsGuarantor(t *testing.T) {
	const header = "PD,LGD,EAD,Guaranteed amount,Guarantor class,Guarantor PD,Guarantor LGD"
	wantEL(quick(t, likeLoans(header, 20, "0.05,0.45,100,100,sovereign,0.0005,0.45")), 0.45, 1e-12)
	wantEL(quick(t, likeLoans(header, 1, "0.05,0.45,100,100,corporate,0.2,0.9")), 0.05*45, 1e-12)

	r := quick(t, likeLoans(header, 2, "0.05,0.45,100,60,sovereign,0.001,0.2")+"[Stress]\nScenario,PD multiplier\nDouble,2")
	const el = 0.05*0.45*40 + 0.001*0.2*60
	r.Near(contributions, "ID=L2", "EL", el, 1e-12)
	r.Near(contributions, "ID=L2", "EAD", 100, 0)
	r.Near(stressResults, "Scenario=Double", "EL", 4*el, 1e-12)
	if got, want := total(r, contributions, "VaR contribution"), simulated(r, "VaR", "Value"); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("the VaR contributions add up to %g, and VaR is %g", got, want)
	}

	r = quick(t, likeLoans(header, 1, "0.05,0.45,100,100,sovereign,,"))
	wantEL(r, 0.05*45, 1e-12)
	r.Issue(issue.Warning, "Obligors!A2", "the guarantor has no PD")

	// Cash takes the half that the guarantee leaves.
	wantEL(quick(t, "[Obligors]\nID,PD,EAD,Financial collateral,Guaranteed amount,Guarantor PD,Guarantor LGD\nA,5%,100,50,50,0.1%,30%"), 0.001*0.3*50, 1e-12)
}

func TestLoansRunOffOrRenew(t *testing.T) {
	short := likeLoans("PD,LGD,EAD,Maturity", 20, "0.02,0.5,100,0.25")
	pdTo := func(years float64) float64 { return 1 - math.Pow(0.98, years) }
	r := quick(t, short+"[Stress]\nScenario,PD multiplier\nTriple,3", "Horizon=5")
	wantEL(r, 1000*pdTo(0.25), 1e-10)
	r.Near("Loss by year", "Year=2", "ES", 0, 0)
	r.Near(stressResults, "Scenario=Triple", "EL", 1000*(1-math.Pow(0.94, 0.25)), 1e-10)
	wantEL(quick(t, short, "Horizon=5", "Maturing loans=renew"), 1000*pdTo(5), 1e-10)
	wantEL(quick(t, short), 20, 1e-10)
	wantEL(quick(t, short, "Maturing loans=run off"), 1000*pdTo(0.25), 1e-10)

	// The integral of a falling balance against the density of default.
	rate := -math.Log(0.98)
	linear := likeLoans("PD,LGD,EAD,Maturity,Repayment", 1, "0.02,1,100,4,linear")
	r = quick(t, linear, "Horizon=5")
	wantEL(r, 100*(1-pdTo(4)/(4*rate)), 1e-3)
	r.Near("Loss by year", "Year=1", "EL", 100*(1-0.75*0.98-pdTo(1)/(4*rate)), 1e-3)
	r.Near(measures, "Model=Simulation; Measure=VaR", "Value", 87.5, 0.1)

	rising := likeLoans("PD,LGD,EAD,Maturity", 1, "0.02,1,100,3") + "[Repayment schedules]\nID,Time,Balance\nL1,1,300\nL1,2,50"
	wantEL(quick(t, rising, "Horizon=3"), 100*pdTo(1)+300*(pdTo(2)-pdTo(1))+50*(pdTo(3)-pdTo(2)), 1e-9)
}

func TestAFacilityInDefaultLosesItsELBE(t *testing.T) {
	const header = "[Obligors]\nID,PD,LGD,EAD,Defaulted,ELBE,LGD SD\nB,0.01,0.5,10,,,\n"
	wantEL(quick(t, header+"A,,0.6,1000,yes,0.5,"), 500.05, 1e-10)
	r := quick(t, header+"A,,0.6,1000,yes,,0.25")
	r.Near(measures, "Model=Simulation; Measure=Economic capital", "Value", 397, 15)
	r.Issue(issue.Note, "Obligors!A3", "only where an LGD SD")
}

func TestAPDOfZeroIsAWarningOrTakesTheFloor(t *testing.T) {
	text := likeLoans("Rating,LGD,EAD", 20, "AA,0.5,100") + portfolio.CreditMetricsMarket
	quick(t, text).Issue(issue.Warning, "Obligors!B2", "a PD of 0 to 20 facilities")
	wantEL(quick(t, text, "Portfolio PD floor=0.03%"), 0.3, 1e-12)
}

func TestAMultiplierWorksOnTheOneYearPD(t *testing.T) {
	text := likeLoans("PD,LGD,EAD", 20, "0.1,0.5,100") + "[Stress]\nScenario,PD multiplier\nS,3"
	for _, years := range []float64{0.5, 5} {
		quick(t, text, fmt.Sprint("Horizon=", years)).Near(stressResults, "Scenario=S", "EL", 1000*(1-math.Pow(0.7, years)), 1e-9)
	}
}

func TestANotchIsANotch(t *testing.T) {
	const stress = "[Stress]\nScenario,Notches\nOne,1\nThree,3\n"
	loans := func(rating string) string { return likeLoans("Rating,LGD,EAD", 20, rating+",0.5,100") + stress }
	r := quick(t, loans("Baa1")+portfolio.CreditMetricsMarket)
	r.Near(stressResults, "Scenario=Three", "EL", 10.6, 1e-10)
	r.Near(stressResults, "Scenario=One", "EL", 1.8, 1e-10)
	r.Issue(issue.Warning, "Stress!B2", "changes nothing")
	quick(t, loans("BBB")+"[PD scale]\nRating,PD\nBBB,0.2%\nBBB-,0.35%\nBB+,0.6%\nBB,1%").Near(stressResults, "Scenario=One", "EL", 3.5, 1e-10)
	quick(t, loans("2")+"[PD scale]\nRating,PD\n1,0.1%\n2,0.5%\n3,2%\n4,7%").Near(stressResults, "Scenario=One", "EL", 20, 1e-10)
}

func TestAShockUnderClaytonMovesTheFrailty(t *testing.T) {
	// With a theta of 1 the frailty is exponential, so its quantiles have a closed form.
	want := 0.0
	for z := -7.0; z < 7; z += 0.01 {
		frailty := -math.Log1p(-distuv.UnitNormal.CDF(-z - 1))
		want += 1000 * 0.01 * distuv.UnitNormal.Prob(z) * math.Exp(-99*frailty)
	}
	text := likeLoans("PD,LGD,EAD", 20, "0.01,0.5,100") + "[Stress]\nScenario,Factor shock\nS,1"
	for _, correlation := range []string{"0", "30%"} {
		quick(t, text, "Copula=Clayton", "Clayton theta=1", "Asset correlation="+correlation).Near(stressResults, "Scenario=S", "EL", want, 1e-5)
	}
}

func TestAStressRaisesALinkedLGD(t *testing.T) {
	// With no asset correlation the shock leaves the PD alone, and moves only the LGD.
	text := likeLoans("PD,LGD,EAD,LGD SD", 10, "0.1,0.5,100,0.1") + "[Stress]\nScenario,Factor shock\nS,2"
	r := quick(t, text, "LGD correlation=25%", "Asset correlation=0", "LGD distribution=normal")
	r.Near(stressResults, "Scenario=Base", "EL", 50, 1e-3)
	r.Near(stressResults, "Scenario=S", "EL", 100*(0.5+0.1*0.5*2), 1e-3)
}

func TestATailThatCannotBeTrustedIsAWarning(t *testing.T) {
	text := likeLoans("PD,LGD,EAD", 60, "0.01,0.5,10") + "Big,0.000001,0.5,60000"
	r := quick(t, text, "Importance sampling=no", "Scenarios=25000")
	for _, found := range r.Report.Issues {
		if found.Severity == issue.Warning && strings.Contains(found.Message, "cannot be trusted") {
			return
		}
	}
	t.Errorf("there is no warning among %v", r.Report.Issues)
}

func bondBook(count int, row string) string {
	return likeLoans("Rating,LGD,EAD,Maturity,Coupon,LGD SD,Rate type,Repayment", count, row) + portfolio.CreditMetricsMarket
}

func TestMoreDefaultsNeverLowerTheLoss(t *testing.T) {
	r := quick(t, bondBook(50, "BB,0.25,100,20,0.03,,,")+"[Stress]\nScenario,PD multiplier\nS,5", migrationMode)
	r.Near(stressResults, "Scenario=S", "EL", 59.36937, 1e-3)
	r.Near(horizonValues, "ID=L1", "D", r.Number(horizonValues, "ID=L1", "CCC"), 0)
}

func TestTheExpectedValueTakesInALinkedLGD(t *testing.T) {
	r := quick(t, bondBook(2, "B,0.45,100,5,0.08,0.25,,"), migrationMode, "LGD correlation=0.3", "Asset correlation=0.2")
	r.Near(horizonValues, "ID=L1", "Mean", 20626.105/200, 1e-4)
	wantEL(r, 0, 1e-9)
	r.Near(contributions, "ID=L1", "EL", r.Number(horizonValues, "ID=L1", "B")-20626.105/200, 1e-4)
}

func TestCouponsBeforeADefaultAreKept(t *testing.T) {
	quick(t, bondBook(1, "B,0.5,100,5,0.08,,,"), migrationMode, "Horizon=5").Near(horizonValues, "ID=L1", "Mean", 121.7542656, 1e-4)
}

func TestFloatingAndAmortisingLoansAreValuedByTheirPayments(t *testing.T) {
	// A loan that pays the best grade's rate is worth par in that grade, with the year's coupon.
	quick(t, bondBook(1, "A,0.5,100,5,3.6%,,floating,"), migrationMode).Near(horizonValues, "ID=L1", "AAA", 103.6, 1e-10)
	quick(t, bondBook(1, "A,0.5,90,3,10%,,,linear"), migrationMode).Near(horizonValues, "ID=L1", "BB", 39+36/1.0555+33/(1.0602*1.0602), 1e-10)
}

func TestAGuaranteedBondMigratesAsItsGuarantor(t *testing.T) {
	const header = "Rating,LGD,EAD,Maturity,Coupon,Guaranteed amount,Guarantor PD"
	figures := func(row string) (mean, sd float64) {
		r := quick(t, likeLoans(header, 1, row)+portfolio.CreditMetricsMarket, migrationMode)
		return r.Number(horizonValues, "ID=L1", "Mean"), r.Number(horizonValues, "ID=L1", "SD")
	}
	mean, sd := figures("B,0.5,100,5,6%,100,0.17999%")
	wantMean, wantSD := figures("BBB,0.5,100,5,6%,,")
	if !(math.Abs(mean-wantMean) < 1e-3 && math.Abs(sd-wantSD) < 1e-3) {
		t.Errorf("the mean and SD are %g and %g, want %g and %g", mean, sd, wantMean, wantSD)
	}
}

func TestNotchesWithOnlyTheBooksGrades(t *testing.T) {
	const header, stress = "[Obligors]\nID,Rating,PD,LGD,EAD\n", "[Stress]\nScenario,Notches\nOne,1\n"
	// Grade 3 lies between 1% and 4%, at 2%.
	quick(t, header+"a,2,1%,1,100\nb,4,4%,1,1000\n"+stress).Near(stressResults, "Scenario=One", "EL", 2+40, 1e-10)
	quick(t, header+"a,A,0.1%,1,100\nb,BBB,0.2%,1,100\n"+stress).Issue(issue.Warning, "Stress!B2", "leads below BBB")
}

func TestACommaOrAFullStopDoesNotPartAName(t *testing.T) {
	r := quick(t, "[Obligors]\nID,Name,PD,LGD,EAD\na,Acme Ltd,1%,1,4\nb,\"Acme, Ltd.\",1%,1,2\nc,Unit 1.1,1%,1,8\nd,Unit 11,1%,1,16")
	r.Near("Contributions by obligor", "Obligor=Acme Ltd", "EAD", 6, 0)
	r.Near("Contributions by obligor", "Obligor=Unit 11", "EAD", 16, 0)
}
