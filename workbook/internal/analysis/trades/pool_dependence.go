package trades

import (
	"math"
	"slices"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

var (
	tradeAlpha = &schema.Column{
		Name: "NIG alpha", Kind: schema.Number, Range: schema.Between(0.05, 100),
		Help: "For the double-NIG copula. A lower one gives heavier tails; a high one is nearly Gaussian.",
	}
	tradeBeta = &schema.Column{
		Name: "NIG beta", Kind: schema.Number, Range: schema.Between(-100, 100), Default: "0",
		Help: "For the double-NIG copula: its skew, smaller in size than NIG alpha. A negative one makes bad years worse.",
	}
)

// maxNIGSkew bounds NIG beta as a share of NIG alpha. At 1 the distribution has no variance.
const maxNIGSkew = 0.99

func (t *poolTrade) readNIG() {
	if t.model.Dependence != tranche.DoubleNIG {
		if t.Valid(tradeModel.Copula) {
			t.warnIfFilled(tradeAlpha, tradeBeta)
		}
		return
	}
	t.model.Alpha = t.Number(tradeAlpha)
	t.model.Beta = t.Number(tradeBeta)
	switch {
	case t.Blank(tradeAlpha):
		t.Errorf(tradeAlpha, "The double-NIG copula needs a NIG alpha. Enter it.")
	case math.Abs(t.model.Beta) > maxNIGSkew*t.model.Alpha:
		t.Errorf(tradeBeta, "NIG beta must be smaller in size than NIG alpha, by 1%% at least. Correct either.")
	}
}

// hasOwnCorrelations reports whether some names' correlations replace that of the trade.
func (t *poolTrade) hasOwnCorrelations() bool {
	return t.pool != nil && t.pool.OwnCorrelations() > 0 && t.model.HasAssetCorrelation() && t.Text(tradeModel.Copula) != baseCorrelation
}

// reviewOwnCorrelations says whether the column Correlation of Pool bears on the price.
func (t *poolTrade) reviewOwnCorrelations() {
	switch {
	case t.pool == nil || t.pool.OwnCorrelations() == 0 || !t.Valid(tradeModel.Copula):
	case !t.hasOwnCorrelations():
		t.Warnf(tradeModel.Copula, "The names of %s have a Correlation of their own, which plays no part under the %s model. Choose another Copula, or clear that column of Pool.", t.pool.Name, t.Text(tradeModel.Copula))
	case t.Has(tradeModel.Correlation) && t.pool.OwnCorrelations() == len(t.pool.Members):
		t.Notef(tradeModel.Correlation, "Every name of %s has a Correlation of its own, which replaces this one.", t.pool.Name)
	}
}

// requireOtherCorrelations records an error if a name is left without a correlation.
func (t *poolTrade) requireOtherCorrelations() {
	i := slices.IndexFunc(t.pool.Members, func(m *pools.Member) bool { return m.Correlation == nil })
	if i >= 0 && t.Blank(tradeModel.Correlation) {
		at := t.pool.Members[i].Row.Place(pools.MemberCorrelation)
		t.Errorf(tradeModel.Correlation, "Some names of %s have a Correlation of their own, but that in %s of %s is blank. Enter it there, or enter one here for all such names.", t.pool.Name, at.Cell(), at.Sheet)
	}
}

func (t *poolTrade) describeOwnCorrelations() string {
	words := pools.DescribeShape(t.model) + ", each name's own correlation"
	if t.pool.OwnCorrelations() < len(t.pool.Members) {
		words += " or else " + report.Level(t.model.Correlation)
	}
	return words
}

// pairModel gives the model with the asset correlation of two names.
func (t *poolTrade) pairModel(a, b tranche.Name) tranche.Model {
	model := t.model
	if !t.hasOwnCorrelations() {
		return model
	}
	product := 1.0
	for _, name := range []tranche.Name{a, b} {
		if name.Correlation != nil {
			product *= *name.Correlation
		} else {
			product *= t.model.Correlation
		}
	}
	model.Correlation = math.Sqrt(product)
	return model
}
