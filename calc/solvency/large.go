package solvency

// Concentration is what a bank has at stake with one group of connected clients.
type Concentration struct {
	ToBanks, ToOthers float64 // after protection, and without what is exempt
	HasBank           bool    // a member of the group is a bank
	BetweenGSIIs      bool    // the lender and the group are both globally systemic
}

// Amount gives the exposure that is held against the limit.
func (c Concentration) Amount() float64 { return c.ToBanks + c.ToOthers }

// Limits are a bank's limits on large exposures (CRR Art. 392 and 395(1); Basel LEX).
type Limits struct {
	Tier1 float64
	// BankAllowance is the amount that may be lent to a bank even where it exceeds
	// 25% of Tier 1: EUR 150m in the EU, and 0 in Basel.
	BankAllowance float64
}

// Status is where a group stands against its limit.
type Status uint8

// The statuses.
const (
	WithinLimit Status = iota
	NearLimit          // from 90% of the limit, up to the limit itself
	Breach
)

// IsLarge reports whether an exposure before protection is 10% of Tier 1 or more.
func (l Limits) IsLarge(exposure float64) bool {
	return exposure > 0 && exposure >= 0.1*l.Tier1*(1-slack)
}

// Assess gives a group's limit and its status. The higher limit of a group that has
// a bank holds only while its other members stay within 25% of Tier 1.
func (l Limits) Assess(c Concentration) (limit float64, status Status) {
	tier1 := max(l.Tier1, 0)
	general := 0.25 * tier1
	switch {
	case c.BetweenGSIIs:
		limit = 0.15 * tier1
	case c.HasBank && statusOf(c.ToOthers, general) != Breach:
		limit = min(max(general, l.BankAllowance), tier1)
	default:
		limit = general
	}
	return limit, max(statusOf(c.Amount(), limit), statusOf(c.ToOthers, general))
}

func statusOf(exposure, limit float64) Status {
	switch {
	case exposure > limit*(1+slack):
		return Breach
	case exposure > 0 && exposure >= 0.9*limit*(1-slack):
		return NearLimit
	}
	return WithinLimit
}
