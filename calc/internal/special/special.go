// Package special has distribution functions that are built on the incomplete beta function.
package special

import "gonum.org/v1/gonum/mathext"

// StudentCDF is the distribution function of Student's t with nu degrees of freedom. It
// keeps its relative accuracy in the lower tail and its digits near 0.
func StudentCDF(nu, x float64) float64 {
	switch {
	case x > 0:
		return 1 - StudentCDF(nu, -x)
	case x*x < 1:
		return (1 - mathext.RegIncBeta(0.5, nu/2, x*x/(nu+x*x))) / 2
	}
	return mathext.RegIncBeta(nu/2, 0.5, nu/(nu+x*x)) / 2
}

// BinomialTail is the probability of k successes or more in n trials, for k from 0 to n.
func BinomialTail(k, n, p float64) float64 {
	if k == 0 {
		return 1
	}
	return mathext.RegIncBeta(k, n-k+1, p)
}
