package report

import "math"

// BlankUnless gives x where it applies, and else Blank.
func BlankUnless(applies bool, x float64) float64 {
	if !applies {
		return Blank
	}
	return x
}

// BlankIfZero is for a figure whose 0 stands for no value, such as a standard error.
func BlankIfZero(x float64) float64 { return BlankUnless(x != 0, x) }

// BlankIfNaN is for a figure that its model documents as NaN where there is none.
// On any other, it would hide a fault.
func BlankIfNaN(x float64) float64 { return BlankUnless(!math.IsNaN(x), x) }

// YesNo spells a flag.
func YesNo(flag bool) string {
	if flag {
		return "yes"
	}
	return "no"
}
