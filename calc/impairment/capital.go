package impairment

// Bank is what a projection of the CET1 ratio needs, beside the book.
type Bank struct {
	CET1     float64 // today, after all deductions
	OtherRWA float64 // for the risks that are not projected
	TaxRate  float64
}

// YearEnd is the book at the end of a year, or today.
type YearEnd struct {
	Allowance float64
	RWA       float64
	Deduction float64 // from Tier 1, for expected loss that provisions do not cover
	Profit    float64 // of the year, before impairment and tax
}

// Capital is the bank's CET1 at the end of a year, or today.
type Capital struct {
	Charge float64 // for impairment: the rise in the allowance
	CET1   float64
	Ratio  float64
}

// Roll takes CET1 through the years, of which the first is today. Each later year adds its profit, less the
// charge, less tax if the two leave a gain, less the rise in the deduction. The ratio counts no less
// RWA than today's, as defaults would otherwise release RWA. Today's RWA and OtherRWA together must be above 0.
func (b Bank) Roll(years []YearEnd) []Capital {
	path := make([]Capital, len(years))
	cet1 := b.CET1
	for y, end := range years {
		if y > 0 {
			before := years[y-1]
			path[y].Charge = end.Allowance - before.Allowance
			result := end.Profit - path[y].Charge
			cet1 += result - b.TaxRate*max(result, 0) - (end.Deduction - before.Deduction)
		}
		path[y].CET1 = cet1
		path[y].Ratio = cet1 / (max(end.RWA, years[0].RWA) + b.OtherRWA)
	}
	return path
}

// MaxMultiple is the severest multiple of a scenario that ReverseStress tries.
const MaxMultiple = 5

// ReverseStress finds the multiple of a scenario at which the bank fails. It takes the first of 0, 0.5, ... MaxMultiple
// that fails, bisects from the one before to within 1e-4, and gives the upper end. Stages jump, so it uses no derivative.
func ReverseStress(fails func(multiple float64) (bool, error)) (multiple float64, found bool, err error) {
	const stride, tolerance = 0.5, 1e-4
	high := 0.0
	for ; high <= MaxMultiple; high += stride {
		found, err = fails(high)
		if found || err != nil {
			break
		}
	}
	if !found || err != nil {
		return 0, false, err
	}
	for low := max(high-stride, 0); high-low > tolerance; {
		middle := (low + high) / 2
		failed, err := fails(middle)
		switch {
		case err != nil:
			return 0, false, err
		case failed:
			high = middle
		default:
			low = middle
		}
	}
	return high, true, nil
}
