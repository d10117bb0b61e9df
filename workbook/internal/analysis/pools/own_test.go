package pools_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const ownPools = "[Settings]\nRisk-free rate = 0\n[Pool]\nPool,Count,Hazard rate,Correlation\nSome,10,1%,20%\nSome,10,1%\nAll,10,1%,20%\nAll,10,1%,45%\n" +
	"[Trades]\nID,Type,Reference,Maturity,Attach,Detach,Copula,Correlation,NIG alpha,NIG beta,Clayton theta\n"

func TestTheTradeGivesTheCorrelationThatANameLacks(t *testing.T) {
	r := analysistest.Run(t, ownPools+"A,tranche,Some,1,3%,9%,,45%\nB,tranche,All,1,3%,9%").NoErrors()
	r.Near("Prices", "ID=A", "Value", r.Number("Prices", "ID=B", "Value"), 1e-14)
	if got := r.Column("Pool pairs", "Asset correlation")[1].Number; !(math.Abs(got-0.3) <= 1e-15) {
		t.Errorf("names with 20%% and 45%% have the asset correlation %v", got)
	}
}

func TestImpliedCorrelationsPassOverThoseOfTheNames(t *testing.T) {
	const quote = "[Settings]\nRisk-free rate = 0\n[Tranche quotes]\nPool,Maturity,Attach,Detach,Spread (bp)\nP,1,0,10%,500\n[Pool]\nPool,Count,Hazard rate,Correlation\nP,20,1%"
	want := analysistest.Run(t, quote).Column("Implied correlations", "Base")[0]
	if got := analysistest.Run(t, quote+",90%").Column("Implied correlations", "Base")[0]; got != want || want.Number == 0 {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestBadOwnCorrelationsAndNIG(t *testing.T) {
	for _, c := range []struct {
		severity           issue.Severity
		model, place, says string
	}{
		{issue.Error, "Some,1,0,3%", "Trades!H2", "D3 of Pool is blank"},
		{issue.Note, "All,1,0,3%,,10%", "Trades!H2", "replaces this one"},
		{issue.Warning, "All,1,0,3%,Clayton,,,,1", "Trades!G2", "plays no part"},
		{issue.Error, "All,1,0,3%,double-NIG", "Trades!I2", "needs a NIG alpha"},
		{issue.Error, "All,1,0,3%,double-NIG,,0.5,-0.5", "Trades!J2", "smaller in size"},
		{issue.Warning, "All,1,0,3%,Gaussian,,0.5", "Trades!I2", "plays no part"},
	} {
		analysistest.Run(t, ownPools+"A,tranche,"+c.model).Issue(c.severity, c.place, c.says)
	}
}
