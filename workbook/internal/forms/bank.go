package forms

import (
	"math"

	"creditsheet/calc/solvency"
)

// Bank is the figures of the whole bank that do not follow from adding positions up.
// A figure that is NaN is not known, and its row stays empty.
type Bank struct {
	// The RWA for other risks than credit.
	Market, Operational, CVA, Settlement, Securitisation, Other float64

	RWA        float64 // for all risks, before the output floor
	FlooredRWA float64

	Floor      *Floor      // nil for a bank with no IRB facility
	Provisions *Provisions // likewise
	OwnFunds   *OwnFunds   // nil if they are not given
	Flow       *Flow       // nil without a previous period
}

// Floor is the output floor (CRR Art. 92(3), 465).
type Floor struct {
	Share           float64 // of StandardisedRWA
	StandardisedRWA float64 // for all risks
	BeforeCap       float64 // what the floor would add without its transitional cap
	FullyLoaded     float64 // what it would add with no transitional rule
}

// Provisions holds the provisions of IRB facilities against their expected loss (CRR Art. 159).
type Provisions struct {
	General, Specific, EL          float64 // of performing facilities
	DefaultedSpecific, DefaultedEL float64
	Shortfall, Tier2Credit         float64
}

// OwnFunds is the bank's capital, with its requirements.
type OwnFunds struct {
	solvency.Bank
	Ratios solvency.Ratios
}

// ofFloor makes a figure of the bank from a figure of its output floor, which the bank may lack.
func ofFloor(figure func(*Bank, *Floor) float64) func(*Bank) float64 {
	return func(b *Bank) float64 {
		if b.Floor == nil {
			return nothing
		}
		return figure(b, b.Floor)
	}
}

// ofProvisions is ofFloor for provisions.
func ofProvisions(figure func(*Provisions) float64) func(*Bank) float64 {
	return func(b *Bank) float64 {
		if b.Provisions == nil {
			return nothing
		}
		return figure(b.Provisions)
	}
}

// ofOwnFunds is ofFloor for own funds.
func ofOwnFunds(figure func(*OwnFunds) float64) func(*Bank) float64 {
	return func(b *Bank) float64 {
		if b.OwnFunds == nil {
			return nothing
		}
		return figure(b.OwnFunds)
	}
}

func (f *OwnFunds) cet1() float64 { return f.CET1 }

func (f *OwnFunds) tier1() float64 { return f.CET1 + f.AT1 }

func (f *OwnFunds) total() float64 { return f.CET1 + f.AT1 + f.Tier2 }

// unlessZero leaves a row empty that does not apply.
func unlessZero(x float64) float64 {
	if x == 0 {
		return math.NaN()
	}
	return x
}

// Figures that both C 02.00 or C 04.00 and EU OV1 show.
var (
	floorShare     = ofFloor(func(_ *Bank, f *Floor) float64 { return f.Share })
	floorBeforeCap = ofFloor(func(_ *Bank, f *Floor) float64 { return f.BeforeCap })
	floorAddOn     = ofFloor(func(b *Bank, _ *Floor) float64 { return b.FlooredRWA - b.RWA })
)

func (b *Bank) flooredRWA() float64 { return b.FlooredRWA }

func (b *Bank) market() float64 { return b.Market }

func (b *Bank) operational() float64 { return b.Operational }

func (b *Bank) cva() float64 { return b.CVA }

func (b *Bank) settlement() float64 { return b.Settlement }

func (b *Bank) securitisation() float64 { return b.Securitisation }

func (b *Bank) other() float64 { return b.Other }
