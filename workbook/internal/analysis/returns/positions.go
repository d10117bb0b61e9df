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

// addUp adds every facility to the returns.
func (p *preparer) addUp() error {
	if p.prepares(forms.COREP) {
		p.grader.survey(p.run.Log)
	}
	facilities := p.assessment.Book.Facilities
	p.ownPlaces = make([]*forms.Place, len(facilities))
	f := &forms.Facility{Terms: new(capital.Exposure)} // all facilities share its memory
	for n, index := range byObligor(facilities) {
		if n%cancelEvery == 0 && p.run.Context.Err() != nil {
			return p.run.Context.Err()
		}
		i := int(index)
		p.describe(i, f)
		own, covered := p.builder.Add(f)
		p.ownPlaces[i] = own
		if len(covered) > 0 {
			p.coveredPlaces[i] = covered
		}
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

// describe puts facility i into f.
func (p *preparer) describe(i int, f *forms.Facility) {
	a := p.assessment
	source := &a.Book.Facilities[i]
	*f = forms.Facility{Terms: f.Terms, Covers: f.Covers[:0], Legs: &a.Legs[i], Obligor: int(source.Obligor)}
	protection := a.Terms(i, f.Terms)
	f.Terms.Protect(protection)
	if p.layout.ByCountry {
		f.Country = countryKey(a.Book.CountryOf(source), p.layout.Home)
	}
	if f.Legs.Own.Approach == capital.Standardised {
		f.RollOut = source.Source.Flag(book.RollOut)
		if f.Terms.Unhedged {
			f.Hedged = a.Hedged(i)
		}
	} else {
		p.setGrade(i, f)
	}
	for k := range protection {
		f.Covers = append(f.Covers, p.cover(book.Pledge{Facility: i, Index: k}, &protection[k], f))
	}
	f.RWABeforeDerivatives = f.Legs.RWA
	for k := range f.Legs.Covered {
		leg := &f.Legs.Covered[k]
		cover := &f.Covers[leg.Provider]
		if leg.Approach != capital.Standardised {
			p.setGuarantorGrade(cover, leg, f)
		}
		if cover.CreditDerivative && f.Legs.Own.Approach != capital.Standardised {
			f.RWABeforeDerivatives = a.RWAWithoutDerivatives(i)
		}
	}
}

// setGrade gives a facility under IRB its grade and its PD range.
func (p *preparer) setGrade(i int, f *forms.Facility) {
	flooredPD := f.Legs.Own.PD
	f.BandPD = flooredPD
	switch {
	case math.IsNaN(flooredPD): // slotted
	case f.Terms.Defaulted:
		f.Grade = forms.DefaultGrade
	default:
		f.Grade = p.grader.ofBorrower(i)
		if f.Terms.PD != flooredPD && p.layout.RangeOf(f.Terms.PD) != p.layout.RangeOf(flooredPD) {
			p.floorMovesBand = true
			if !p.bandsOnFlooredPD {
				f.BandPD = f.Terms.PD
			}
		}
	}
}

func (p *preparer) setGuarantorGrade(cover *forms.Cover, leg *capital.Leg, f *forms.Facility) {
	cover.Grade = p.grader.ofGuarantor(leg.PD)
	cover.BandPD = f.BandPD
	if p.bandsOnGuarantor || math.IsNaN(f.BandPD) { // a slotted borrower has no PD
		cover.BandPD = leg.PD
	}
}

var kindsInLGD = map[string]forms.InLGD{
	book.GuaranteeInLGD:       forms.GuaranteeInLGD,
	book.DerivativeInLGD:      forms.DerivativeInLGD,
	book.ThirdPartyDeposit:    forms.ThirdPartyDeposit,
	book.LifePolicy:           forms.LifePolicy,
	book.ThirdPartyInstrument: forms.ThirdPartyInstrument,
}

// cover describes an item of a facility's protection. A provider with no country takes the borrower's.
func (p *preparer) cover(pledge book.Pledge, protection *capital.Protection, f *forms.Facility) forms.Cover {
	b := p.assessment.Book
	cover := forms.Cover{Protection: protection, Use: &f.Legs.Split.Items[pledge.Index], Country: f.Country}
	if item, listed := b.Item(pledge); listed {
		cover.Country = countryKey(b.ProviderCountry(item), f.Country)
		if protection.Kind == capital.OtherProtection {
			cover.InLGD = kindsInLGD[item.Kind()]
		}
	}
	return cover
}
