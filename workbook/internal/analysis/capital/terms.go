package capital

import "creditsheet/calc/capital"

// Terms puts into e what a facility was assessed on, without its protection, and
// gives that protection with the facility's part of any shared item.
func (a *Assessment) Terms(i int, e *capital.Exposure) []capital.Protection {
	a.terms(i, e)
	return a.weigher.protection(i)
}
