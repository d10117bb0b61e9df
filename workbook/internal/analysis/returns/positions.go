package returns

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/forms"
)

// cancelEvery is the number of facilities between two looks at whether the run was cancelled.
const cancelEvery = 4096

// addUp adds every leg of every facility to the returns.
func (p *preparer) addUp() error {
	if p.prepares(forms.COREP) {
		p.grader.survey(p.run.Log)
	}
	facilities := p.assessment.Book.Facilities
	p.ownPlaces = make([]forms.Place, len(facilities))
	// These escape to the heap, so all facilities share them.
	var e capital.Exposure
	var own, covered forms.Position
	for n, index := range byObligor(facilities) {
		if n%cancelEvery == 0 && p.run.Context.Err() != nil {
			return p.run.Context.Err()
		}
		i := int(index)
		if p.assessment.IsOverridden(i) {
			p.leaveOut(&p.assessment.Legs[i])
			continue
		}
		p.assessment.Exposure(i, &e)
		own = p.ownPosition(i, &e)
		p.ownPlaces[i] = p.add(&own)
		legs := &p.assessment.Legs[i]
		for k := range legs.Covered {
			covered = p.coveredPosition(i, &legs.Covered[k], &own)
			p.coveredPlaces[i] = append(p.coveredPlaces[i], p.add(&covered))
		}
	}
	if p.irbOverrides > 0 {
		p.run.Log.Warnf(p.assessment.Book.Header(book.WeightOverride),
			"The returns have no place for IRB facilities with a Risk weight override, so they leave them out (facilities: %d). Return mapping lists them: add them to the return yourself.", p.irbOverrides)
	}
	return nil
}

// byObligor gives the indices of the facilities obligor by obligor, as forms.Builder needs them to count obligors.
func byObligor(facilities []book.Facility) []int32 {
	order := make([]int32, len(facilities))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		return cmp.Or(cmp.Compare(facilities[i].Obligor, facilities[j].Obligor), cmp.Compare(i, j))
	})
	return order
}

// leaveOut keeps a whole facility out of every return: no grade or slot accounts for a weight that was overridden.
func (p *preparer) leaveOut(legs *capital.Legs) {
	for k := range p.kinds {
		p.leftOut[k].EAD += legs.EAD
		p.leftOut[k].RWA += legs.RWA
		p.leftOut[k].EL += legs.EL
	}
	if legs.Own.Approach != capital.Standardised {
		p.irbOverrides++
	}
}

// add counts a position in each return, or else in what the return leaves out.
func (p *preparer) add(position *forms.Position) forms.Place {
	for k, kind := range p.kinds {
		if !kind.Takes(position) {
			p.leftOut[k].EAD += position.EAD
			p.leftOut[k].RWA += position.RWA()
			p.leftOut[k].EL += position.EL()
		}
	}
	if position.IsStandardised() {
		return forms.Place{}
	}
	if totals := &p.assessment.Totals; totals.EL > 0 { // general provisions are spread in proportion to EL
		position.Provisions += totals.GeneralProvisions * position.LossRate * position.EAD / totals.EL
	}
	return p.builder.Add(position)
}

// ownPosition describes the leg of facility i that stays with its obligor.
func (p *preparer) ownPosition(i int, e *capital.Exposure) forms.Position {
	rules := p.assessment.Rules
	own := forms.OwnPosition(rules, e, &p.assessment.Legs[i])
	own.Obligor = int(p.assessment.Book.Facilities[i].Obligor)
	own.Large = p.layout.Memo && rules.IsLarge(e)
	p.setDerivatives(i, &own)
	switch {
	case math.IsNaN(own.PD): // slotted or standardised, so in no grade and no PD range
	case e.Defaulted:
		own.Grade = forms.DefaultGrade
	default:
		own.Grade = p.grader.ofBorrower(i)
		p.setBandPD(&own, e.PD)
	}
	return own
}

// setBandPD chooses between the PD before and after its floor, where the two lie in different ranges.
func (p *preparer) setBandPD(own *forms.Position, unflooredPD float64) {
	if unflooredPD == own.PD || p.layout.RangeOf(unflooredPD) == p.layout.RangeOf(own.PD) {
		return
	}
	p.floorMovesBand = true
	if !p.bandsOnFlooredPD {
		own.BandPD = unflooredPD
	}
}

// setDerivatives enters what credit derivatives do for facility i. In the RWA before
// credit derivatives (C 08.01, column 0310), each guaranteed leg keeps its RWA, and
// the obligor's leg takes the rest of the RWA that the facility would have without them.
func (p *preparer) setDerivatives(i int, own *forms.Position) {
	legs := &p.assessment.Legs[i]
	derivativesShare := 0.0
	guaranteedRWA := 0.0
	for k := range legs.Covered {
		leg := &legs.Covered[k]
		if p.guaranteeOf(i, leg).CreditDerivative {
			derivativesShare += leg.Share
		} else {
			guaranteedRWA += leg.RiskWeight * leg.EAD
		}
	}
	if derivativesShare == 0 {
		return
	}
	own.ByDerivatives = derivativesShare / legs.Guaranteed()
	own.RWABeforeDerivatives = p.assessment.RWAWithoutDerivatives(i) - guaranteedRWA
}

// coveredPosition describes a leg of facility i that a guarantee or a credit derivative covers.
func (p *preparer) coveredPosition(i int, leg *capital.Leg, own *forms.Position) forms.Position {
	covered := own.Covered(p.assessment.Rules, leg, p.guaranteeOf(i, leg))
	if !covered.IsStandardised() {
		covered.Grade = p.grader.ofGuarantor(leg.PD)
	}
	return covered
}

// guaranteeOf gives the guarantee or the credit derivative that covers a leg of facility i.
func (p *preparer) guaranteeOf(i int, leg *capital.Leg) *capital.Protection {
	return &p.assessment.Book.Facilities[i].Protection[leg.Provider]
}
