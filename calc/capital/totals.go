package capital

// Totals adds a book up.
type Totals struct {
	EAD, RWA, EL    float64
	StandardisedRWA float64
	Provisions      float64 // specific, on exposures that have an expected loss

	// GeneralProvisions count against the expected loss of performing exposures.
	// StandardisedTier2 is what would count as Tier 2 under the standardised
	// approach, for the UK's output floor. Both are for the caller to set.
	GeneralProvisions, StandardisedTier2 float64

	irbRWA       float64 // slotting included
	defaultedGap float64 // provisions less EL
}

// Add counts an exposure and its result.
func (t *Totals) Add(e *Exposure, res *Result) {
	t.AddLegs(e, &Legs{
		Own: Leg{Part: res.Own}, Covered: []Leg{{Part: res.Covered}},
		EAD: res.EAD, RWA: res.RWA, EL: res.EL, StandardisedRWA: res.StandardisedRWA,
	})
}

// AddLegs counts an exposure and its legs.
func (t *Totals) AddLegs(e *Exposure, legs *Legs) {
	t.EAD += legs.EAD
	t.RWA += legs.RWA
	t.EL += legs.EL
	t.StandardisedRWA += legs.StandardisedRWA
	if legs.Own.Approach == Standardised {
		return
	}
	t.irbRWA += legs.RWA
	for i := range legs.Covered {
		if covered := &legs.Covered[i]; covered.Approach == Standardised {
			t.irbRWA -= covered.RiskWeight * covered.EAD
		}
	}
	t.Provisions += e.Provisions
	if e.Defaulted {
		t.defaultedGap += e.Provisions - legs.EL
	}
}

// AddShare counts a share of all that other totals have counted. It leaves out the two figures that are for the caller to set.
func (t *Totals) AddShare(share float64, other *Totals) {
	t.EAD += share * other.EAD
	t.RWA += share * other.RWA
	t.EL += share * other.EL
	t.StandardisedRWA += share * other.StandardisedRWA
	t.Provisions += share * other.Provisions
	t.irbRWA += share * other.irbRWA
	t.defaultedGap += share * other.defaultedGap
}

// Requirement is what follows from a book's totals.
type Requirement struct {
	Shortfall      float64 // of provisions against expected loss
	Tier1Deduction float64 // the part of it that comes off Tier 1
	Excess         float64
	Tier2Credit    float64 // the part of it that counts as Tier 2

	// FlooredRWA is indicative, as the true floor is over all types of risk.
	FlooredRWA float64
}

// Require compares expected loss with provisions, and applies the output floor.
func (r *Rules) Require(t Totals) Requirement {
	var q Requirement
	gap := t.Provisions + t.GeneralProvisions - t.EL
	q.Shortfall = max(-gap, 0)
	q.Excess = max(gap, 0)
	if performing := gap - t.defaultedGap; performing < 0 && t.defaultedGap > 0 && r.is(separatePools) {
		q.Shortfall = -performing
		q.Excess = t.defaultedGap
	}
	if q.Shortfall > 0 {
		q.Tier1Deduction = q.Shortfall * r.get(tier1Share)
	}
	if q.Excess > 0 {
		q.Tier2Credit = min(q.Excess, r.get(tier2Cap)*t.irbRWA)
	}

	adjustment := 0.0
	if r.final(floorForProvisions) != 0 {
		general := min(t.GeneralProvisions, r.get(generalCap)*t.StandardisedRWA)
		adjustment = weightPerK * (q.Tier2Credit - q.Shortfall - general + t.StandardisedTier2)
	}
	// The floor only ever rises, so the year is of no account if its last level does not bind.
	q.FlooredRWA = t.RWA
	if r.final(outputFloor)*t.StandardisedRWA+adjustment > t.RWA {
		q.FlooredRWA = max(t.RWA, r.get(outputFloor)*t.StandardisedRWA+adjustment)
	}
	if q.FlooredRWA > t.RWA && r.is(capFloor) && r.is(floorCapOpen) {
		q.FlooredRWA = max(min(q.FlooredRWA, r.get(floorCap)*t.RWA), t.RWA)
	}
	return q
}
