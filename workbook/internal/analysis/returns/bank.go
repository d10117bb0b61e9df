package returns

import (
	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// showsWholeBank reports whether a return has the RWA for all risks.
func (p *preparer) showsWholeBank() bool {
	return p.layout.CRR3 && (p.prepares(forms.COREP) || p.prepares(forms.EUOV1))
}

// readWholeBank reads the other risks and the own funds, and reports whether they are fit to use.
func (p *preparer) readWholeBank() bool {
	s := p.run.Settings
	whole, ok := solvency.ReadWhole(p.run)
	p.whole = whole
	p.risks = forms.Bank{
		Market:         whole.Market,
		Operational:    whole.Operational,
		CVA:            s.NumberOr(otherForCVA, report.Blank),
		Settlement:     s.NumberOr(otherForSettlement, report.Blank),
		Securitisation: s.NumberOr(otherForSecuritisation, report.Blank),
		Other:          report.Blank,
		RWA:            whole.RWA,
		FlooredRWA:     whole.FlooredRWA,
	}
	if s.Has(otherForOperations) {
		p.risks.Operational = orZero(whole.Operational) + s.Number(otherForOperations)
	}
	p.splitOtherRWA()
	if report.IsBlank(p.risks.Operational) {
		p.run.Log.Notef(s.Place(Wanted), "The return shows no operational risk. Add a Business indicator sheet. Or give that RWA in both settings, Other RWA and %s: the total counts only the first.", otherForOperations.Name)
	}
	return ok
}

func orZero(x float64) float64 {
	if report.IsBlank(x) {
		return 0
	}
	return x
}

// splitOtherRWA leaves as other risk what the parts of Other RWA do not take.
func (p *preparer) splitOtherRWA() {
	const rounding = 1e-9
	s := p.run.Settings
	other := orZero(p.whole.Other)
	rest := other
	var lastPart *schema.Column
	for _, part := range []*schema.Column{otherForCVA, otherForSettlement, otherForSecuritisation, otherForOperations} {
		if s.Has(part) {
			rest -= s.Number(part)
			lastPart = part
		}
	}
	switch {
	case rest < -rounding*other:
		s.Errorf(lastPart, "The parts of Other RWA add up to %s, but Other RWA is %s. Enter the whole in the setting Other RWA, which alone counts in Total RWA.",
			report.InMoney.Of(other-rest), report.InMoney.Of(other))
	case rest <= rounding*other:
	case lastPart == nil:
		p.risks.Other = rest
		p.run.Log.Warnf(s.Place(Wanted), "The return shows all of Other RWA as other risk exposure amounts. Give its parts in the settings %s, %s, %s and %s; a part may be 0.",
			otherForCVA.Name, otherForSettlement.Name, otherForSecuritisation.Name, otherForOperations.Name)
	default:
		p.risks.Other = rest
	}
}

// wholeBank gives the figures of the bank that do not follow from adding facilities up.
func (p *preparer) wholeBank() *forms.Bank {
	bank := p.risks
	bank.Flow = p.flow
	if !p.showsWholeBank() {
		return &bank
	}
	if p.whole.Bank != nil {
		bank.OwnFunds = &forms.OwnFunds{Bank: *p.whole.Bank, Ratios: p.whole.Ratios}
	}
	if p.layout.IRB {
		otherRisks := orZero(p.whole.Operational) + orZero(p.whole.Market) + orZero(p.whole.Other)
		floor := p.assessment.OutputFloor(otherRisks)
		bank.Floor = &forms.Floor{
			Share:           floor.Share,
			StandardisedRWA: p.assessment.Totals.StandardisedRWA + otherRisks,
			BeforeCap:       floor.BeforeCap,
			FullyLoaded:     floor.FullyLoaded,
		}
		bank.Provisions = p.provisions()
	}
	return &bank
}

// provisions holds the provisions of IRB facilities against their expected loss, in default and not.
func (p *preparer) provisions() *forms.Provisions {
	a := p.assessment
	held := &forms.Provisions{General: a.Totals.GeneralProvisions, Shortfall: a.Shortfall, Tier2Credit: a.Tier2Credit}
	for i := range a.Legs {
		switch terms := &a.Book.Facilities[i].Terms; {
		case a.Legs[i].Own.Approach == capital.Standardised:
		case terms.Defaulted:
			held.DefaultedSpecific += a.Provision(i)
			held.DefaultedEL += a.Legs[i].EL
		default:
			held.Specific += a.Provision(i)
			held.EL += a.Legs[i].EL
		}
	}
	return held
}
