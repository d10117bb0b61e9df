// Package solvency holds a bank's own funds against its requirements: the capital
// ratios, the buffers with their limit on distributions, and the limits on large exposures.
//
// Rates are fractions, and all amounts are in one currency.
package solvency

import (
	"errors"

	"creditsheet/calc/internal/valid"
)

// Bank is a bank's own funds, after deductions, and what its supervisor asks of it.
type Bank struct {
	CET1, AT1, Tier2 float64
	RWA              float64 // for all risks, after the output floor

	Pillar2 float64 // the Pillar 2 requirement, as a share of RWA

	// The buffer rates, beside the conservation buffer of 2.5%.
	Countercyclical, GSII, OSII, SystemicRisk float64
	// AddSystemicBuffers adds the G-SII and O-SII buffers. Otherwise the higher counts (CRD Art. 131(14)).
	AddSystemicBuffers bool

	LeverageExposure float64 // 0 if it is not known
}

// Ratio is a ratio of own funds, and what is asked of it.
type Ratio struct {
	Value       float64
	Minimum     float64 // Pillar 1 and Pillar 2
	WithBuffers float64
}

// MeetsMinimum reports whether the ratio is at its minimum or above.
func (r Ratio) MeetsMinimum() bool { return r.Value >= r.Minimum-slack }

// MeetsBuffers reports whether the ratio also covers the buffers.
func (r Ratio) MeetsBuffers() bool { return r.Value >= r.WithBuffers-slack }

// Ratios is where a bank stands.
type Ratios struct {
	CET1, Tier1, Total Ratio
	Leverage           Ratio // zero without a leverage exposure

	CombinedBuffer float64
	// LeftForBuffers is the CET1, as a share of RWA, that none of the three minima
	// uses. It is negative if a minimum is not met.
	LeftForBuffers float64
	// Payout is the share of profit that may be distributed; 1 if the combined buffer is met.
	Payout float64
}

// The minima of CRR Art. 92(1), and the conservation buffer of CRD Art. 129.
const (
	minCET1            = 0.045
	minTier1           = 0.06
	minTotal           = 0.08
	minLeverage        = 0.03
	conservationBuffer = 0.025
)

// slack keeps a ratio that lies on a threshold from missing it by a rounding error.
const slack = 1e-12

// Ratios works out the ratios. Only CET1 may be negative, and RWA must be above 0.
func (b Bank) Ratios() (Ratios, error) {
	if !valid.Finite(b.CET1) || !valid.NonNegative(b.AT1, b.Tier2, b.LeverageExposure) || !valid.Positive(b.RWA) {
		return Ratios{}, errors.New("RWA must be above 0, and all amounts but CET1 must be 0 or more")
	}
	if !valid.Fraction(b.Pillar2, b.Countercyclical, b.GSII, b.OSII, b.SystemicRisk) {
		return Ratios{}, errors.New("the Pillar 2 requirement and the buffer rates must be from 0 to 1")
	}
	buffer := b.combinedBuffer()
	// Pillar 2 is met in the proportions of Pillar 1: 56.25% from CET1 and 75% from Tier 1 (CRD Art. 104a(4)).
	ratio := func(funds, pillar1 float64) Ratio {
		minimum := pillar1 + b.Pillar2*pillar1/minTotal
		return Ratio{Value: funds / b.RWA, Minimum: minimum, WithBuffers: minimum + buffer}
	}
	r := Ratios{
		CET1:           ratio(b.CET1, minCET1),
		Tier1:          ratio(b.CET1+b.AT1, minTier1),
		Total:          ratio(b.CET1+b.AT1+b.Tier2, minTotal),
		CombinedBuffer: buffer,
	}
	// CET1 first fills any gap in AT1 and Tier 2, so the tightest of the three ratios decides.
	r.LeftForBuffers = min(r.CET1.Value-r.CET1.Minimum, r.Tier1.Value-r.Tier1.Minimum, r.Total.Value-r.Total.Minimum)
	r.Payout = payout(r.LeftForBuffers, buffer)
	if b.LeverageExposure > 0 {
		// A G-SII holds half of its buffer rate against leverage too (CRR Art. 92(1a)).
		r.Leverage = Ratio{Value: (b.CET1 + b.AT1) / b.LeverageExposure, Minimum: minLeverage, WithBuffers: minLeverage + b.GSII/2}
	}
	return r, nil
}

// combinedBuffer follows CRD Art. 128(6).
func (b Bank) combinedBuffer() float64 {
	systemic := max(b.GSII, b.OSII)
	if b.AddSystemicBuffers {
		systemic = b.GSII + b.OSII
	}
	return conservationBuffer + b.Countercyclical + systemic + b.SystemicRisk
}

// payout gives the factor of the maximum distributable amount (CRD Art. 141(6)).
// CET1 that lies on the edge of two quartiles counts in the lower.
func payout(left, buffer float64) float64 {
	switch {
	case left >= buffer-slack:
		return 1
	case left > 0.75*buffer+slack:
		return 0.6
	case left > 0.5*buffer+slack:
		return 0.4
	case left > 0.25*buffer+slack:
		return 0.2
	}
	return 0
}
