package dynamics_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
)

func TestSameDigitsOnAnyNumberOfThreads(t *testing.T) {
	const book = `
[Settings]
Scenarios = 600
Risk-free rate = 3%
[Jump diffusion]
Name,Assets,Debt,Variance,Jump rate,Jump mean,Maturities,Simulate
a,100,80,0.09,1,-0.1,1,yes
[Bubbles]
Name,Elasticity,Debt,Sweep,Steps
a,1.5,1,0.5; 2,20
[Large pools]
Name,Volatility,Correlation,Distances,Maturity
a,0.2,0.4,1; 2; 3,2
[Contagion]
Name,Start,Mean,Speed,Volatility,Contagion,Loading,Horizon
a,0.1,0.1,2,0.5,1,1,3M`
	one := analysistest.RunRequest(t, book, pipeline.Request{Threads: 1}).NoErrors()
	if one.JSON() != analysistest.RunRequest(t, book, pipeline.Request{Threads: 5}).JSON() {
		t.Error("the results differ")
	}
}

func TestJumpDiffusionBlanksGiveMerton(t *testing.T) {
	r := analysistest.Run(t, "[Jump diffusion]\nName,Assets,Debt,Drift,Variance,Rate,Default point\nF,100,70,8%,0.0625,4%\nlow,100,70,8%,0.0625,4%,60").NoErrors()
	const table = "Jump diffusion results"
	r.Near(table, "Name=F", "PD", 0.05243382, 1e-8)
	r.Near(table, "Name=F", "LGD", 0.09614872, 1e-8)
	r.Near(table, "Name=F", "Risk-neutral PD", 0.07191175, 1e-8)
	r.Near(table, "Name=F", "Implied volatility", 0.25, 1e-9)
	for _, where := range []string{"Name=F; Years=0.25", "Name=F; Years=30", "Name=low; Years=5"} {
		r.Near("Jump diffusion curves", where, "PD", r.Number("Jump diffusion curves", where, "Merton PD"), 1e-11)
		r.Near("Jump diffusion curves", where, "Spread (bp)", r.Number("Jump diffusion curves", where, "Merton spread (bp)"), 1e-6)
	}
}

func TestAJumpDiffusionPDWithoutADriftIsNotCalledRealWorld(t *testing.T) {
	r := analysistest.Run(t, "[Jump diffusion]\nName,Assets,Debt,Variance,Rate,Maturities,Drift\nbare,100,70,0.04,4%,1\nown,100,70,0.04,4%,1,8%").NoErrors()
	for name, want := range map[string]string{"bare": "risk-neutral", "own": "real-world"} {
		if got := r.Cell("Jump diffusion results", "Name="+name, "Measure").Text; got != want {
			t.Errorf("the PD of %s is called %s", name, got)
		}
	}
}

func TestJumpDiffusionRowsFailAlone(t *testing.T) {
	r := analysistest.Run(t, `[Jump diffusion]
Name,Assets,Debt,Variance,Rate,Variance jump,Jump slope,Jump rate,Rate volatility,Fit,Maturities
good,100,70,0.04,4%,,,,,,1
still,100,70,0,4%
explosive,100,70,0.04,4%,0.5,2,1
negative,100,70,0.04,-1%,,,,0.1
unquoted,100,70,0.04,4%,,,,,Assets
idle,100,70,0.04,4%,0.05,,,,,1
units,1e15,70,0.04,4%
worthless,100,70,0.04,4%,3,-50,100`)
	r.Issue(issue.Error, "Jump diffusion!D3", "hardly move")
	r.Issue(issue.Error, "Jump diffusion!G4", "below 1")
	r.Issue(issue.Error, "Jump diffusion!I5", "cannot be negative")
	r.Issue(issue.Error, "Jump diffusion!J6", "no CDS quotes")
	r.Issue(issue.Warning, "Jump diffusion!F7", "no effect", "Jump rate")
	r.Issue(issue.Error, "Jump diffusion!C8", "units")
	r.Issue(issue.Error, "Jump diffusion!C9", "worth less than")
	if n := len(r.Column("Jump diffusion results", "Name")); n != 2 {
		t.Errorf("%d firms were valued, want 2", n)
	}
}

func TestJumpDiffusionResultsUseTheFit(t *testing.T) {
	r := analysistest.Run(t, `[Settings]
Valuation date = 2026-09-30
Risk-free rate = 4%
[Jump diffusion]
Name,Assets,Debt,Variance,Fit,CDS name,Maturities
F,100,60,0.02,Variance,Other,1
[CDS quotes]
Name,Tenor,Spread (bp)
Other,2Y,150`).NoErrors()
	r.Near("Jump diffusion residuals", "Tenor=2Y", "Model (bp)", 150, 1e-3)
	volatility := r.Number("Jump diffusion results", "Name=F", "Implied volatility")
	r.Near("Jump diffusion fit", "Parameter=Variance", "Fitted", volatility*volatility, 1e-9)
}

func TestSlipsOfScaleAreQuestioned(t *testing.T) {
	r := analysistest.Run(t, "[Jump diffusion]\nName,Assets,Debt,Variance,Rate,Maturities\nF,100,70,20%,4%,1\n[Bubbles]\nName,Elasticity,Debt,Paths\nG,1,80,100").NoErrors()
	r.Issue(issue.Note, "Jump diffusion!D2", "44.7%", "0.04")
	r.Issue(issue.Warning, "Bubbles!A2", "Assets is blank")
}

func TestBubblesInMoney(t *testing.T) {
	r := analysistest.Run(t, `[Settings]
Scenarios = 500
[Bubbles]
Name,Elasticity,Assets,Debt,Volatility,LGD level,Sweep
unit,2,1,0.9,0.2,0.4,0.5
money,2,100,90,0.002,0.004,0.5
slip,2,100,90,0.2,0.4
safe,1,1,0.1`)
	for _, table := range []string{"Bubble results", "Bubble sweep"} {
		for _, column := range []string{"PD", "EL", "ES", "EHPCL"} {
			r.Near(table, "Name=money", column, r.Number(table, "Name=unit", column), 1e-9)
		}
	}
	r.Issue(issue.Error, "Bubbles!E4", "enter 0.002")
	r.Issue(issue.Warning, "Bubbles!F4", "enter 0.004")
	r.Issue(issue.Warning, "Bubbles!A2", "beyond the 99.9% level")
	r.Issue(issue.Warning, "Bubbles!A5", "defaults on only 0")
	if v := r.Cell("Bubble measures", "Name=safe; Measure=EHPCL", "Over EL"); v.String() != "" {
		t.Errorf("EHPCL over an EL of 0 is %s", v)
	}
}

func TestLargePoolsMeetTheQuotesThatTheyStartFrom(t *testing.T) {
	r := analysistest.Run(t, `[Settings]
Analyses = large pools
Risk-free rate = 3%
[Large pools]
Name,Volatility,Correlation,Pool,Paths,Points
flat,0.2,0.3,P,256,0; 100%
index,0.2,0,I
upfront,0.2,0,U
[Pool]
Pool,Count,Hazard rate,Recovery
P,50,2%,25%
[Tranche quotes]
Pool,Maturity,Attach,Detach,Spread (bp),Upfront,Coupon (bp)
I,3,0,1,40
I,5,0,1,80
U,5,0,1,,-1%,100`).NoErrors()
	r.Near("Large pool losses", "Name=flat; Years=5", "Index spread (bp)", 150.3756258, 1e-5) // 3 (exp(0.005) - 1)
	r.Near("Large pool losses", "Name=index; Years=5", "Index spread (bp)", 80, 1e-6)
	r.Near("Large pool losses", "Name=upfront; Years=5", "Index spread (bp)", 77.9, 0.3) // 100 bp less 1% over an annuity near 4.5
	r.Near("Large pool tranches", "Name=flat", "Names", 50, 0)
	// The whole pool loses the same on average, however many names it has.
	r.Near("Large pool tranches", "Name=flat", "Finite upfront", r.Number("Large pool tranches", "Name=flat", "Upfront"), 1e-6)
	r.Lacks("Large pool fit")
}

func TestLargePoolRowsFailAlone(t *testing.T) {
	r := analysistest.Run(t, `[Large pools]
Name,Volatility,Correlation,Rate,Distances,Pool,Points,Maturity,Calibrate
good,0.2,0,3%,3,,,2.1
bare,0.2,0.3,3%
lost,0.2,0.3,3%,,Nowhere
points,0.2,0.3,3%,3,,7%; 3%
unquoted,0.2,0.3,3%,3,,,,yes
gone,2,0,3%,0.001,,0; 1%,1
long,0.2,0.3,3%,3,,,99`)
	r.Issue(issue.Warning, "Large pools!H2", "taken as 2")
	r.Issue(issue.Error, "Large pools!E3", "neither Distances nor a Pool")
	r.Issue(issue.Error, "Large pools!F4", "Nowhere")
	r.Issue(issue.Error, "Large pools!G5", "each above the one before")
	r.Issue(issue.Error, "Large pools!I6", "at least two")
	r.Issue(issue.Error, "Large pools!H8", "Maturity")
	r.Near("Large pool tranches", "Name=good; Attach=0", "Std error", 0, 0)
	r.Near("Large pool tranches", "Name=gone", "EL", 1, 0)
}

func TestStaticPoolsFailWhole(t *testing.T) {
	r := analysistest.Run(t, `[Static pools]
Name,PD,Correlation,Loading,Factor degrees of freedom
both,1%,20%
both,1%,20%,0.5
distributions,1%,20%,,4
distributions,1%,20%,,5
certain,2%,0`)
	r.Issue(issue.Error, "Static pools!C3", "just one")
	r.Issue(issue.Error, "Static pools!E5", "more than one value")
	r.Near("Static pool results", "", "ES 99.9%", 0.02, 1e-10)
}

func TestContagionFallsBackOrSaysWhyNot(t *testing.T) {
	r := analysistest.Run(t, `[Contagion]
Name,Start,Mean,Speed,Volatility,Contagion,Loading,Factor volatility,Horizon
high,3,0,0,0,,,,4
wild,0.1,0.1,1,0.5,1,20,5,10`)
	r.Near("Contagion results", "Name=high", "VaR", 0.9999938558, 1e-9) // 1 - exp(-12)
	r.Near("Contagion results", "Name=high", "Fallback paths", 1, 0)
	r.Issue(issue.Error, "Contagion!I3", "too fast")
}
