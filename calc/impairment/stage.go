package impairment

import "math"

// Stage says how a facility's loss is measured.
type Stage uint8

// The stages.
const (
	NoStage    Stage = iota
	Stage1           // 12-month ECL (IFRS 9, 5.5.5)
	Stage2           // lifetime ECL, after a significant increase in credit risk (5.5.3)
	Stage3           // credit-impaired
	POCI             // purchased or originated credit-impaired (5.5.13)
	Simplified       // by a provision matrix (5.5.15)
)

var stageNames = map[Stage]string{Stage1: "Stage 1", Stage2: "Stage 2", Stage3: "Stage 3", POCI: "POCI", Simplified: "Simplified"}

func (s Stage) String() string { return stageNames[s] }

// Reason is the rule that gave a facility its stage.
type Reason string

// The reasons, in the order in which their rules are tried.
const (
	ByProvisionMatrix Reason = "provision matrix"
	ByPOCI            Reason = "POCI"
	ByOverride        Reason = "override"
	ByDefault         Reason = "default"
	ByDaysPastDue     Reason = "days past due"
	ByObligor         Reason = "obligor"
	ByForbearance     Reason = "forborne"
	ByWatchlist       Reason = "watchlist"
	ByPDIncrease      Reason = "PD increase"
	ByLowRisk         Reason = "low risk"
	ByPerforming      Reason = "performing"
)

// Staging is the thresholds of the stages.
type Staging struct {
	Stage2Days, Stage3Days float64 // more days past due than these (IFRS 9, 5.5.11 and B5.5.37)

	// Credit risk has increased significantly if the PD has risen by both this ratio and this amount.
	PDRatio, PDIncrease float64
	// LowRiskPD keeps a facility in stage 1 all the same, if its one-year PD is no higher (5.5.10). 0 keeps none.
	LowRiskPD float64
}

// IsNonPerforming reports whether a facility is in default, or more days past due than stage 3 allows.
func (s Staging) IsNonPerforming(status Status) bool {
	return status.Defaulted || status.DaysPastDue > s.Stage3Days
}

// byStatus applies the rules that need no PD. It gives NoStage if none of them holds.
func (s Staging) byStatus(f *Facility) (Stage, Reason) {
	switch status := &f.Status; {
	case given(f.Recovery.LossRate):
		return Simplified, ByProvisionMatrix
	case status.POCI:
		return POCI, ByPOCI
	case status.Override != NoStage:
		return status.Override, ByOverride
	case status.Defaulted:
		return Stage3, ByDefault
	case status.DaysPastDue > s.Stage3Days:
		return Stage3, ByDaysPastDue
	case status.ObligorImpaired:
		return Stage3, ByObligor
	case status.DaysPastDue > s.Stage2Days:
		return Stage2, ByDaysPastDue
	case status.Forborne:
		return Stage2, ByForbearance
	case status.Watchlist:
		return Stage2, ByWatchlist
	}
	return NoStage, ""
}

func (s Staging) isImpaired(f *Facility, stage Stage) bool {
	return stage == Stage3 || stage == POCI && s.IsNonPerforming(f.Status)
}

// risk is a facility's PDs today, under one outlook or weighted over several.
type risk struct {
	oneYearPD, lifetimePD float64
	isFlat                bool // some of them come from a one-year PD alone
}

func riskOf(t *termStructure, life float64) risk {
	return risk{oneYearPD: t.first.pd, lifetimePD: -math.Expm1(t.logSurvival(0, life)), isFlat: t.isFlat}
}

func (r *risk) add(weight float64, more risk) {
	r.oneYearPD += weight * more.oneYearPD
	r.lifetimePD += weight * more.lifetimePD
	r.isFlat = r.isFlat || more.isFlat
}

// expectation is the PDs that were expected at origination. Each is NaN if it is not known.
type expectation struct {
	oneYearPD float64
	yearlyPD  float64 // the mean over the life that is now left (IFRS 9, B5.5.11)
}

// expectationOf reports false if there is a rating at origination, and nothing gives it a long-run PD.
func (m *Model) expectationOf(o Origination, life float64) (expectation, bool) {
	then := expectation{oneYearPD: o.PD, yearlyPD: math.NaN()}
	if o.Rating == nil {
		return then, true
	}
	t, found := m.longRun.termStructure(Credit{Rating: o.Rating, PD: o.PD}, o.Age+life)
	if !found {
		return then, false
	}
	if !given(o.PD) {
		then.oneYearPD = t.first.pd
	}
	if !t.isFlat {
		then.yearlyPD = -math.Expm1(t.logSurvival(o.Age, o.Age+life) / life)
	}
	return then, true
}

// compared gives today's PD and that at origination, like with like: the yearly means over the
// remaining life if both have a term structure, and else the one-year PDs.
func compared(today risk, expected expectation, life float64) (now, then float64) {
	if today.isFlat || !given(expected.yearlyPD) {
		return today.oneYearPD, expected.oneYearPD
	}
	return -math.Expm1(math.Log1p(-min(today.lifetimePD, 1)) / life), expected.yearlyPD
}

// byRisk stages a facility that no rule of byStatus holds for. With no PD at origination it is in stage 1.
func (s Staging) byRisk(today risk, expected expectation, life float64) (Stage, Reason) {
	const slack = 1e-12 // so that rounding decides nothing
	now, then := compared(today, expected, life)
	hasIncreased := now > then+slack && now >= s.PDRatio*then-slack && now-then >= s.PDIncrease-slack
	switch {
	case !hasIncreased:
		return Stage1, ByPerforming
	case s.LowRiskPD > 0 && today.oneYearPD <= s.LowRiskPD+slack:
		return Stage1, ByLowRisk
	}
	return Stage2, ByPDIncrease
}
