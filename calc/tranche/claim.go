package tranche

// claim is a contract as a layer: of the pool's loss for a Tranche, of its notional
// for an Index, and of the number of defaults for a basket.
type claim struct {
	kind     Kind
	from, to float64
	scale    float64 // the notional that 1 of the layer stands for
	coupon   float64
	cash     float64 // paid at once, for a default that has just happened
}

func (c Contract) claim() claim {
	switch c.Kind {
	case Tranche:
		return claim{from: c.Attach, to: c.Detach, scale: 1 / (c.Detach - c.Attach), coupon: c.Coupon}
	case Index:
		return claim{kind: Index, to: 1, scale: 1, coupon: c.Coupon}
	}
	return claim{kind: c.Kind, from: float64(c.First - 1), to: float64(c.Last), scale: 1, coupon: c.Coupon}
}

func (c claim) notional() float64 { return (c.to - c.from) * c.scale }

// covered is the part of the layer that an amount reaches.
func (c claim) covered(amount float64) float64 { return min(max(amount, c.from), c.to) - c.from }

// after gives what is left of the claim when a name defaults.
func (c claim) after(m member) claim {
	step := m.amount(c.kind)
	c.cash = c.covered(step) * c.scale
	switch c.kind {
	case Index:
		step = m.share
	case Basket:
		c.cash *= m.payout()
	}
	c.from = max(c.from-step, 0)
	c.to = max(c.to-step, 0)
	return c
}

// outcome is a claim's expected payments, and its expected loss of notional, up to each time.
type outcome struct{ paid, written []float64 }
