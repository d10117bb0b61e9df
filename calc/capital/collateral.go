package capital

// shares is how much of an exposure each kind of collateral secures.
type shares = [CollateralKinds]float64

func (e *Exposure) hasCollateral() bool {
	c := &e.Collateral
	return c[Financial]+c[Receivables]+c[RealEstate]+c[OtherPhysical] > 0
}

func (e *Exposure) isCollateralised() bool {
	return e.Collateral[Financial] > 0 || e.details().Collateralised
}

// growth gives the factor by which the haircut on securities lent raises the amount that is weighted: E* = E (1 + He) - C may exceed E (CRR Art. 223(5), 228). From Basel III on, the
// F-IRB LGD is a mean over E (1 + He) instead, and E is weighed (CRE32.10).
func (r *Rules) growth(e *Exposure, approach Approach) float64 {
	switch {
	case e.Haircut == 0:
	case approach == Standardised && !r.options.SimpleCollateral, approach == Foundation && r.is(lentRaisesLGD):
		return 1 + e.Haircut
	}
	return 1
}

func (c *cover) secures(kind ProtectionKind) bool { return c.item.Kind == kind && !c.substitutes }

// collateralValue adds up the collateral of one kind, after haircuts and mismatches.
func (w *weighing) collateralValue(kind ProtectionKind) float64 {
	total := 0.0
	for i := range w.covers {
		if c := &w.covers[i]; c.secures(kind) {
			total += c.value
		}
	}
	return total
}

// secure lets each kind of collateral in turn secure what is left of an amount (CRR Art. 230, 231).
func (w *weighing) secure(amount float64) (secured shares) {
	left := amount * (1 + w.e.Haircut)
	whole := left / w.growth(w.e, w.approach)
	for place, kind := range collateralKinds {
		value := w.collateralValue(kind)
		if value == 0 {
			continue
		}
		counts := 0.0
		switch rules := collateralRules[place]; {
		case left <= 0:
		case kind == FinancialCollateral:
			counts = 1
		case w.approach == Foundation && value/left < w.get(rules.least)-slack:
			w.legs.Notes |= collateralTooSmall
		default:
			counts = w.get(rules.counts)
		}
		used := w.useCollateral(kind, counts, left)
		if used > 0 {
			secured[place] = used / whole
			left -= used
			w.legs.Notes.addIf(w.approach != Advanced, collateralCounted) // an own LGD reflects it already
		}
	}
	return secured
}

// useCollateral takes the items of one kind in their order, of which a share counts, up to an amount.
func (w *weighing) useCollateral(kind ProtectionKind, counts, amount float64) (used float64) {
	for i := range w.covers {
		if c := &w.covers[i]; c.secures(kind) {
			c.secured = max(min(c.value*counts, amount-used), 0)
			c.used = 0
			if c.secured > 0 {
				c.used = c.secured / counts
			}
			c.tooSmall = counts == 0 && amount > 0
			used += c.secured
		}
	}
	return used
}
