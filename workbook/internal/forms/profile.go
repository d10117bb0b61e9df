package forms

import "creditsheet/calc/capital"

// profile is all that decides which sheets and rows take a position.
type profile struct {
	approach approach
	class    class // of the approach; a guarantor's, for a covered leg
	exposure exposureType
	country  string
	property capital.Property // PropertyOfClass if no property secures it

	inflow               bool // a covered leg, which flows into the class of its provider
	defaulted            bool
	sme                  bool
	smeFactor            bool
	infrastructureFactor bool
	incomeProducing      bool

	// The obligor's IRB class and type of specialised lending, even under the standardised approach.
	irbClass, lending class

	irbProfile
	saProfile
}

// irbProfile is the part of a profile that only the IRB approaches have.
type irbProfile struct {
	grade     Grade
	bandPD    float64 // the lower edge of its narrowest band
	memo      class
	category  int8 // of slotting, from 1 to 5; 0 if it is not slotted
	shortSlot bool // it is slotted, with under 2.5 years left
}

// saProfile is the part of a profile that only the standardised approach has.
type saProfile struct {
	weightRow    int8  // an index into weightRows
	counterparty class // the class of a plain claim on the obligor
	performing   class // the class that it would have if it were not in default
	rated        bool
	rollOut      bool // it is to move to IRB, and so is not under permanent partial use
	fallBack     bool // a fund of whose assets nothing is known

	// Income-producing property that is split like other property.
	treatedAsHome, lowLosses bool
}

// Grade is one of the bank's own grades, or else a PD that stands for one.
type Grade struct {
	Name string
	PD   float64
}

// DefaultGrade takes every defaulted exposure.
var DefaultGrade = Grade{Name: "Default", PD: 1}

// exposureType is the breakdown by type of exposure in C 07.00 and C 08.01.
type exposureType uint8

const (
	onBalanceItem exposureType = iota
	offBalanceItem
	securitiesFinancing
	derivativeNettingSet
)

// rule says whether a row takes the positions of a profile.
type rule func(*profile) bool

func (p *profile) isSA() bool { return p.approach == standardised }

func (p *profile) isIRB() bool { return !p.isSA() }

func (p *profile) isSlotted() bool { return p.category > 0 }

func (p *profile) isGraded() bool { return p.isIRB() && !p.isSlotted() }

func (p *profile) isNettingSet() bool { return p.exposure >= securitiesFinancing }

// isCreditRisk reports whether the position carries no counterparty credit risk.
func (p *profile) isCreditRisk() bool { return !p.isNettingSet() }

// inRanges reports whether the forms by PD range take the position.
func (p *profile) inRanges() bool { return p.isGraded() && p.isCreditRisk() }

// isCleared reports whether the position is a trade exposure to a qualifying central
// counterparty, which alone takes a weight of 2% or 4% (CRR Art. 305, 306).
func (p *profile) isCleared() bool {
	weight := weightRows[p.weightRow].weight
	return p.isSA() && p.isNettingSet() && (weight == 0.02 || weight == 0.04)
}

func (p *profile) isSME() bool { return p.sme }

func (p *profile) isDefaulted() bool { return p.defaulted }

func (p *profile) takesSMEFactor() bool { return p.smeFactor }

func (p *profile) takesInfrastructureFactor() bool { return p.infrastructureFactor }

func everything(*profile) bool { return true }

func allOf(rules ...rule) rule {
	return func(p *profile) bool {
		for _, holds := range rules {
			if !holds(p) {
				return false
			}
		}
		return true
	}
}

func not(holds rule) rule { return func(p *profile) bool { return !holds(p) } }

func under(a approach) rule { return func(p *profile) bool { return p.approach == a } }

func ofType(t exposureType) rule { return func(p *profile) bool { return p.exposure == t } }

func inClass(group ...class) rule { return func(p *profile) bool { return p.class.isAmong(group...) } }

func inMemoClass(group ...class) rule {
	return func(p *profile) bool { return p.memo.isAmong(group...) }
}

func securedOn(kind capital.Property) rule {
	return func(p *profile) bool { return p.property == kind }
}
