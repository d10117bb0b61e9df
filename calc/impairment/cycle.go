package impairment

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// FitCycle gives the cycle correlation, and each year's factor, that yearly default rates imply in the
// large-pool limit of the one-factor model. With x = G(rate), and v the variance of x over the years:
//
//	correlation = v / (1 + v)        factor = (x - mean) / sqrt(v)
func FitCycle(rates []float64) (correlation float64, factors []float64, err error) {
	if !valid.Level(rates...) {
		return 0, nil, errors.New("each default rate must lie strictly between 0 and 1")
	}
	if len(rates) < 2 || slices.Min(rates) == slices.Max(rates) {
		return 0, nil, errors.New("it takes at least two years with different default rates")
	}
	for _, rate := range rates {
		factors = append(factors, normal.Quantile(rate))
	}
	mean, variance := stat.PopMeanVariance(factors, nil)
	floats.AddConst(-mean, factors)
	floats.Scale(1/math.Sqrt(variance), factors)
	return variance / (1 + variance), factors, nil
}

// MacroModel gives the factor from macroeconomic variables.
type MacroModel struct {
	Estimates, StdErrors []float64 // the intercept, and then the slope of each variable
	RSquared             float64   // unadjusted
}

// Factor gives the fitted factor for the values of the variables.
func (m MacroModel) Factor(variables []float64) float64 {
	return m.Estimates[0] + floats.Dot(m.Estimates[1:], variables)
}

// FitMacroModel regresses factors on a constant and on variables, by ordinary least squares.
// variables has a row for each factor. It needs two more years than terms, the constant included.
func FitMacroModel(factors []float64, variables [][]float64) (MacroModel, error) {
	years := len(factors)
	if years == 0 || len(variables) != years || years < len(variables[0])+3 {
		return MacroModel{}, errors.New("it takes two more years than the model has terms")
	}
	if !valid.Finite(factors...) || slices.Min(factors) == slices.Max(factors) {
		return MacroModel{}, errors.New("the factors must be numbers that differ from year to year")
	}
	design, scales, err := scaledDesign(variables)
	if err != nil {
		return MacroModel{}, err
	}
	const worstCondition = 1e8
	var svd mat.SVD
	if !svd.Factorize(design, mat.SVDThin) || !(svd.Cond() < worstCondition) {
		return MacroModel{}, errors.New("a variable is constant, or follows from the others")
	}
	var estimates, residuals mat.VecDense
	observed := mat.NewVecDense(years, factors)
	svd.SolveVecTo(&estimates, observed, len(scales))
	residuals.MulVec(design, &estimates)
	residuals.SubVec(observed, &residuals)
	unexplained := mat.Dot(&residuals, &residuals)

	model := MacroModel{RSquared: max(1-unexplained/(float64(years)*stat.PopVariance(factors, nil)), 0)}
	var v mat.Dense
	svd.VTo(&v)
	singular := svd.Values(nil)
	noise := math.Sqrt(unexplained / float64(years-len(scales)))
	for j, scale := range scales {
		row := mat.Row(nil, j, &v) // the covariance of the estimates is noise² V S^-2 V'
		floats.Div(row, singular)
		model.Estimates = append(model.Estimates, estimates.AtVec(j)/scale)
		model.StdErrors = append(model.StdErrors, noise*floats.Norm(row, 2)/scale)
	}
	return model, nil
}

// scaledDesign gives the design matrix with each column divided by its largest size, so that units do not bear on its condition.
func scaledDesign(variables [][]float64) (design *mat.Dense, scales []float64, err error) {
	terms := len(variables[0]) + 1
	design = mat.NewDense(len(variables), terms, nil)
	scales = slices.Repeat([]float64{math.SmallestNonzeroFloat64}, terms)
	for y, row := range variables {
		if len(row) != terms-1 || !valid.Finite(row...) {
			return nil, nil, errors.New("each year needs a number for every variable")
		}
		for j, x := range append([]float64{1}, row...) {
			design.Set(y, j, x)
			scales[j] = max(scales[j], math.Abs(x))
		}
	}
	design.Apply(func(_, j int, x float64) float64 { return x / scales[j] }, design)
	return design, scales, nil
}
