// Package saccr works out the exposure value of a netting set of derivatives: by the
// standardised approach for counterparty credit risk (SA-CCR; Basel CRE52, CRR Art. 274 to 280f),
// or by the EU's original exposure method (CRR Art. 282).
//
// Times are in years from the reporting date, and all amounts are in one currency.
package saccr

import (
	"errors"
	"fmt"
	"math"

	"creditsheet/calc/internal/valid"
)

// NettingSet is the trades with one counterparty that are netted on its default.
type NettingSet struct {
	Trades []Trade

	// Collateral is all collateral held less that posted, after haircuts (C).
	Collateral float64
	Margin     *Margin // nil if no variation margin is called
	Alpha      float64 // 0 stands for 1.4
}

// Margin is the terms of a margin agreement.
type Margin struct {
	DaysAtRisk      float64 // the margin period of risk, in business days
	Threshold       float64
	MinimumTransfer float64
	Independent     float64 // the part of the collateral that is no variation margin (NICA)
}

// Options chooses the method.
type Options struct {
	// OriginalExposure takes the original exposure method in place of SA-CCR.
	OriginalExposure bool
	// EUBuckets puts a rates trade that ends in exactly one year in the first
	// maturity bucket (CRR Art. 280a(3)). Basel puts it in the second.
	EUBuckets bool
}

// Exposure is the exposure value of a netting set: EAD = alpha (ReplacementCost + Multiplier AddOn).
type Exposure struct {
	ReplacementCost, AddOn, Multiplier, EAD float64

	// Capped says that the figures are those of the same set with no margin
	// agreement, as its EAD is lower (CRR Art. 274(3)).
	Capped bool
}

const (
	usualAlpha      = 1.4
	multiplierFloor = 0.05
	daysInYear      = 250              // business days
	tenDays         = 10. / daysInYear // the least maturity and supervisory duration
)

// Exposure gives the exposure value. It fails for terms that are out of range.
func (s NettingSet) Exposure(o Options) (Exposure, error) {
	if err := s.check(); err != nil {
		return Exposure{}, err
	}
	e := s.exposure(o)
	if !valid.Finite(e.EAD) {
		return Exposure{}, errors.New("the amounts are too large to add up")
	}
	return e, nil
}

func (s NettingSet) exposure(o Options) Exposure {
	if o.OriginalExposure {
		return s.originalExposure()
	}
	unmargined := s.unmargined(o)
	if s.Margin == nil {
		return unmargined
	}
	margined := s.margined(o)
	if unmargined.EAD < margined.EAD {
		unmargined.Capped = true
		return unmargined
	}
	return margined
}

func (s NettingSet) check() error {
	if !valid.Finite(s.Collateral) || !valid.NonNegative(s.Alpha) {
		return errors.New("the collateral must be a number, and alpha 0 or more")
	}
	if m := s.Margin; m != nil && !(valid.Positive(m.DaysAtRisk) && valid.NonNegative(m.Threshold, m.MinimumTransfer) && valid.Finite(m.Independent)) {
		return errors.New("a margin agreement needs days at risk above 0, and a threshold and a minimum transfer of 0 or more")
	}
	for i := range s.Trades {
		if err := s.Trades[i].check(); err != nil {
			return fmt.Errorf("trade %d: %w", i+1, err)
		}
	}
	return nil
}

// value gives the net market value of the trades (V).
func (s NettingSet) value() float64 {
	sum := 0.0
	for i := range s.Trades {
		sum += s.Trades[i].Value
	}
	return sum
}

// unmargined follows CRR Art. 275(1) and 279c(1)(a).
func (s NettingSet) unmargined(o Options) Exposure {
	uncovered := s.value() - s.Collateral
	addOn := addOn(s.Trades, o, func(t *Trade) float64 { return math.Sqrt(min(max(t.Maturity, tenDays), 1)) })
	return s.combine(max(uncovered, 0), addOn, multiplier(uncovered, addOn))
}

// margined follows CRR Art. 275(2) and 279c(1)(b).
func (s NettingSet) margined(o Options) Exposure {
	uncovered := s.value() - s.Collateral
	largestUncalled := s.Margin.Threshold + s.Margin.MinimumTransfer - s.Margin.Independent
	maturityFactor := 1.5 * math.Sqrt(s.Margin.DaysAtRisk/daysInYear)
	addOn := addOn(s.Trades, o, func(*Trade) float64 { return maturityFactor })
	return s.combine(max(uncovered, largestUncalled, 0), addOn, multiplier(uncovered, addOn))
}

// multiplier lowers the add-on of a set that is out of the money or has excess collateral (CRR Art. 278(3)).
func multiplier(uncovered, addOn float64) float64 {
	if uncovered >= 0 || addOn == 0 {
		return 1
	}
	return multiplierFloor + (1-multiplierFloor)*math.Exp(uncovered/(2*(1-multiplierFloor)*addOn))
}

// originalExposure recognises no collateral, and no offset between add-ons (CRR Art. 282).
func (s NettingSet) originalExposure() Exposure {
	const marginedMultiplier = 0.42
	addOn := 0.0
	for i := range s.Trades {
		t := &s.Trades[i]
		share := classRules[t.Class].originalFactor
		if t.Class.hasDuration() {
			share *= t.Maturity
		}
		addOn += share * t.Notional
	}
	if s.Margin != nil {
		return s.combine(s.Margin.Threshold+s.Margin.MinimumTransfer, addOn, marginedMultiplier)
	}
	return s.combine(max(s.value(), 0), addOn, 1)
}

func (s NettingSet) combine(replacementCost, addOn, multiplier float64) Exposure {
	alpha := s.Alpha
	if alpha == 0 {
		alpha = usualAlpha
	}
	return Exposure{ReplacementCost: replacementCost, AddOn: addOn, Multiplier: multiplier, EAD: alpha * (replacementCost + multiplier*addOn)}
}
