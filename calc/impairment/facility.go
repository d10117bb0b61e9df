// Package impairment works out expected credit loss (ECL) under IFRS 9 and CECL,
// and projects it under a scenario.
//
// A scenario is a path of one systematic factor, and a high factor is a bad year.
// The long run is the scenario that shifts no PD. A facility is impaired if it is in
// stage 3, or if it is POCI and in default or too long past due: its loss then needs no PD.
// Interest rates here are effective annual ones, as the standards have them.
package impairment

import (
	"errors"
	"math"

	"creditsheet/calc/internal/valid"
	"creditsheet/calc/repayment"
)

// MaxYears bounds a facility's life, and its age.
const MaxYears = 100

// Facility is one claim. Start from NewFacility: a figure that is NaN is not given.
type Facility struct {
	Exposure    Exposure
	Credit      Credit
	Recovery    Recovery
	Status      Status
	Origination Origination
}

// Exposure is what a facility may owe over its life. The profile's Rate is the effective interest rate.
type Exposure struct {
	repayment.Profile
	Undrawn     float64 // what is expected to be drawn by default: the commitment after its conversion factor
	Prepayment  float64 // the share that is repaid early in a year
	Cancellable bool    // the lender may cancel the commitment at will, so that CECL leaves it out
}

// Credit says where a facility's PDs come from. The first source that exists holds: the Curve, the
// rating's curve, the rating's row of the matrix with the one-year PD in the first year, the one-year PD in every year.
type Credit struct {
	Curve  *Curve  // the facility's own, or nil
	Rating *Rating // or nil
	PD     float64 // over one year in the long run; if NaN, the rating's
}

// Rating is a grade, with all that gives it PDs.
type Rating struct {
	Curve *Curve  // or nil
	State int     // its row of Method.Matrix, or OffMatrix
	PD    float64 // its one-year PD on a master scale, or NaN
}

// OffMatrix is the State of a rating that the matrix lacks.
const OffMatrix = -1

// Recovery is what decides the loss once a facility defaults.
type Recovery struct {
	LGD         float64 // fixed, and after collateral
	ImpairedLGD float64 // takes the place of LGD once the facility is impaired

	// With an UnsecuredLGD, the two above are not used. The loss is that share of what the collateral leaves uncovered.
	UnsecuredLGD        float64
	FinancialCollateral float64 // counts in full
	OtherCollateral     float64 // follows the scenario's index, and is sold late and at a discount

	IndividualECL float64 // the loss of an impaired facility that was assessed by itself
	LossRate      float64 // from a provision matrix; it makes the stage Simplified
}

// Status is what the rules of staging look at, beside the PDs.
type Status struct {
	DaysPastDue         float64
	Override            Stage // NoStage, or one of the three stages
	Defaulted           bool
	ObligorImpaired     bool // another facility of the obligor is in default, or too long past due
	Forborne, Watchlist bool
	POCI                bool // purchased or originated credit-impaired
}

// Origination is a facility's risk when it was first recognised.
type Origination struct {
	Rating *Rating // or nil
	PD     float64 // over one year
	Age    float64 // the years since
	ECL    float64 // the lifetime ECL in the price of a POCI facility
}

// NewFacility gives a performing bullet loan of which nothing is known yet.
func NewFacility() Facility {
	none := math.NaN()
	return Facility{
		Credit:      Credit{PD: none},
		Recovery:    Recovery{LGD: none, ImpairedLGD: none, UnsecuredLGD: none, IndividualECL: none, LossRate: none},
		Origination: Origination{PD: none},
	}
}

// What a facility may lack.
var (
	ErrNoPD            = errors.New("the facility has no PD")
	ErrNoLGD           = errors.New("the facility has no LGD")
	ErrNoOriginationPD = errors.New("the rating at origination has no long-run PD")
)

func given(x float64) bool { return !math.IsNaN(x) }

// fractionsOrNone reports whether each value is from 0 to 1, or is not given.
func fractionsOrNone(values ...float64) bool {
	for _, x := range values {
		if x < 0 || x > 1 {
			return false
		}
	}
	return true
}

func (f *Facility) check(states int) error {
	e := &f.Exposure
	r := &f.Recovery
	o := &f.Origination
	switch {
	case !valid.NonNegative(e.Drawn, e.Undrawn, r.FinancialCollateral, r.OtherCollateral, o.ECL) || given(r.IndividualECL) && !valid.NonNegative(r.IndividualECL):
		return errors.New("an amount of the facility is negative, or is no number")
	case !(e.Life > 0 && e.Life <= MaxYears && o.Age >= 0 && o.Age <= MaxYears):
		return errors.New("the life or the age of the facility is out of range")
	case !valid.Positive(1 + e.Rate):
		return errors.New("the interest rate must be above -100%")
	case !valid.Fraction(e.Prepayment) || !fractionsOrNone(f.Credit.PD, o.PD, r.LGD, r.ImpairedLGD, r.UnsecuredLGD, r.LossRate):
		return errors.New("a PD, an LGD or a rate of the facility is not from 0 to 1")
	case f.Status.Override > Stage3 || f.Status.Defaulted && f.Status.Override != NoStage && f.Status.Override != Stage3:
		return errors.New("an override must be stage 1, 2 or 3, and stage 3 for a facility in default")
	case !f.Credit.Rating.fits(states) || !o.Rating.fits(states):
		return errors.New("a rating is no performing state of the matrix, or its PD is not from 0 to 1")
	}
	return checkSchedule(e.Schedule)
}

func checkSchedule(schedule []repayment.Balance) error {
	for k, b := range schedule {
		if !valid.Finite(b.Time) || !valid.NonNegative(b.Amount) || k > 0 && b.Time < schedule[k-1].Time {
			return errors.New("a schedule must be in order of time, with no negative balance")
		}
	}
	return nil
}

// fits reports whether a rating, which may be nil, suits a matrix with that many performing states.
func (r *Rating) fits(states int) bool {
	return r == nil || r.State >= OffMatrix && r.State < states && fractionsOrNone(r.PD)
}

// oneYearPD gives the facility's own PD, or else that of its rating on the master scale, or NaN.
func (c Credit) oneYearPD() float64 {
	if !given(c.PD) && c.Rating != nil {
		return c.Rating.PD
	}
	return c.PD
}
