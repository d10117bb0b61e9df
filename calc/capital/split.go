package capital

import "slices"

// Split is an exposure by item of protection, property and what is unsecured. The RWA of the portions adds up to the exposure's.
type Split struct {
	Items     []Use   // in the order of the protection
	Property  Portion // what takes a standardised weight for real estate
	Unsecured Portion
}

// Portion is a part of an exposure that has one weight.
type Portion struct {
	EAD        float64 // after haircuts, mismatches and conversion factors
	RiskWeight float64 // before supporting factors
	RWA        float64 // after supporting factors
}

// Use is what became of an item of protection.
type Use struct {
	Portion
	Covers float64 // the amount of the exposure that it covers, before any conversion factor that comes afterwards
	Value  float64 // the part of the item's own value that this takes
	Reason Reason
}

// split describes the legs that were just assessed.
func (w *weighing) split() *Split {
	legs := w.legs
	growth := w.growth(w.e, w.approach)
	onProperty := w.approach == Standardised && w.standard.share > 0
	if len(w.covers) == 0 && !onProperty && growth == 1 {
		return nil
	}
	s := &Split{Items: make([]Use, len(w.covers))}
	rest := growth
	for _, share := range legs.Secured {
		rest -= share
	}
	restEAD := max(rest, 0) * legs.Own.EAD
	if w.approach == Standardised {
		s.Property = w.ownPortion(w.standard.share*restEAD, w.standard.property.value)
		s.Unsecured = w.ownPortion((1-w.standard.share)*restEAD, w.standard.unsecured.value)
	} else {
		s.Unsecured = w.ownPortion(restEAD, w.weightAtLGD(func() float64 { return w.unsecuredLGD(w.e) }))
	}
	for i := range w.covers {
		s.Items[i] = w.use(i)
	}
	return s
}

func (w *weighing) ownPortion(ead, weight float64) Portion {
	return Portion{EAD: ead, RiskWeight: weight, RWA: ead * weight * w.legs.SMEFactor * w.legs.InfrastructureFactor}
}

// weightAtLGD gives the weight of a part of the obligor's leg. Under F-IRB the weight is in proportion to the part's LGD.
func (w *weighing) weightAtLGD(lgd func() float64) float64 {
	own := &w.legs.Own
	if w.approach != Foundation || own.LGD == 0 {
		return own.RiskWeight
	}
	return own.RiskWeight * lgd() / own.LGD
}

func (w *weighing) use(i int) Use {
	c := &w.covers[i]
	use := Use{Reason: c.reason}
	if c.used == 0 {
		use.Reason = c.reasonUnused()
		return use
	}
	use.Value = min(c.worth*c.used/c.value, c.item.Value)
	if c.substitutes {
		leg := &w.legs.Covered[slices.IndexFunc(w.legs.Covered, func(l Leg) bool { return l.Provider == i })]
		use.Covers = c.used
		use.Portion = Portion{EAD: leg.EAD, RiskWeight: leg.RiskWeight, RWA: leg.EAD * leg.RiskWeight}
		return use
	}
	use.Covers = c.secured * w.growth(w.e, w.approach) / (1 + w.e.Haircut)
	weight := 0.0
	if w.approach != Standardised {
		place := slices.Index(collateralKinds[:], c.item.Kind)
		weight = w.weightAtLGD(func() float64 { return w.securedLGD(w.e, place) })
	}
	use.Portion = w.ownPortion(use.Covers*w.legs.EAD/w.base, weight)
	switch {
	case w.approach == Advanced:
		use.Reason = inOwnLGD
	case use.Reason == inFull && c.item.Kind != FinancialCollateral:
		use.Reason = afterHaircut
	}
	return use
}

func (c *cover) reasonUnused() Reason {
	switch {
	case c.reason >= valuesProperty:
		return c.reason
	case c.value == 0:
		return noValue
	case c.tooSmall:
		return belowLeastCover
	}
	return nothingLeft
}
