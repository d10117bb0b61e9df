package pools

import (
	"slices"
	"strconv"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// Dependences are the keywords of the column Copula, by the model that each names.
var Dependences = []schema.Option{
	tranche.Gaussian:        {Name: "Gaussian", Also: []string{"Gauss", "normal"}},
	tranche.StudentT:        {Name: "t", Also: []string{"Student", "Student t", "Student's t"}},
	tranche.DoubleT:         {Name: "double-t"},
	tranche.Clayton:         {Name: "PD Clayton", Also: []string{"default Clayton"}},
	tranche.SurvivalClayton: {Name: "Clayton", Also: []string{"survival Clayton"}},
	tranche.Mixed:           {Name: "mixed", Also: []string{"mixture"}},
	tranche.FirstPassage:    {Name: "Black-Cox", Also: []string{"first passage"}},
	tranche.Intensity:       {Name: "intensity", Also: []string{"CIR", "conditionally independent"}},
	tranche.DoubleNIG:       {Name: "double-NIG", Also: []string{"NIG", "normal inverse Gaussian"}},
}

// ModelColumns are the columns of a sheet that say how defaults go together.
type ModelColumns struct {
	Copula, Correlation, DegreesOfFreedom, Theta *schema.Column
}

// NewModelColumns declares them for one sheet, which offers those choices of Copula.
func NewModelColumns(choices []schema.Option, copulaHelp, correlationHelp string) ModelColumns {
	return ModelColumns{
		Copula: &schema.Column{Name: "Copula", Also: []string{"Model", "Dependence"}, Kind: schema.Choice, Choices: choices, Default: "Gaussian", Help: copulaHelp},
		Correlation: &schema.Column{
			Name: "Correlation", Also: []string{"Asset correlation", "Rho"}, Kind: schema.Rate, Range: schema.Between(-1, 1), Help: correlationHelp,
		},
		DegreesOfFreedom: &schema.Column{
			Name: "Degrees of freedom", Also: []string{"DoF", "DF", "Nu"}, Kind: schema.Number, Range: schema.Between(1, 1e6),
			Help: "For the t and double-t copulas. Fewer give heavier tails.",
		},
		Theta: &schema.Column{
			Name: "Clayton theta", Also: []string{"Theta"}, Kind: schema.Number, Range: schema.Between(1e-6, 100),
			Help: "For the Clayton copula, which joins the survival probabilities, and for PD Clayton, which joins the PDs. More is more dependence.",
		},
	}
}

// All lists the columns.
func (c ModelColumns) All() []*schema.Column {
	return []*schema.Column{c.Copula, c.Correlation, c.DegreesOfFreedom, c.Theta}
}

// IsClayton reports whether a model has a theta in place of a correlation.
func IsClayton(m tranche.Model) bool {
	return m.Dependence == tranche.Clayton || m.Dependence == tranche.SurvivalClayton
}

// Strength is the column that says how strong a model's dependence is.
func (c ModelColumns) Strength(m tranche.Model) *schema.Column {
	if IsClayton(m) {
		return c.Theta
	}
	return c.Correlation
}

// Read gives a row's model, and records what is wrong with it but a blank Strength:
// see Require. Only a pair can have a negative correlation. A choice that is
// none of the Dependences gives Gaussian.
func (c ModelColumns) Read(row sheets.Row, pair bool) tranche.Model {
	name := row.Text(c.Copula)
	m := tranche.Model{
		Dependence:  tranche.Dependence(max(slices.IndexFunc(Dependences, func(o schema.Option) bool { return o.Name == name }), 0)),
		Correlation: row.NumberOr(c.Correlation, 0),
	}
	if !row.Valid(c.Copula) {
		return m
	}
	idle := func(column *schema.Column) {
		if row.Has(column) {
			row.Warnf(column, "%s plays no part under the %s model. Clear the cell, or check the Copula.", column.Name, name)
		}
	}
	if m.Dependence == tranche.StudentT || m.Dependence == tranche.DoubleT {
		m.DegreesOfFreedom = row.NumberOr(c.DegreesOfFreedom, 0)
		if row.Blank(c.DegreesOfFreedom) {
			row.Errorf(c.DegreesOfFreedom, "The %s copula needs Degrees of freedom. Enter them.", name)
		}
	} else {
		idle(c.DegreesOfFreedom)
	}
	if IsClayton(m) {
		m.Theta = row.NumberOr(c.Theta, 0)
		m.Correlation = 0
		idle(c.Correlation)
	} else {
		idle(c.Theta)
	}
	if m.Correlation < 0 && (!pair || m.Dependence > tranche.StudentT) {
		row.Errorf(c.Correlation, "The Correlation is %s, but must be from 0 to 100%% here: only two names under a Gaussian or t copula can have a negative one. Correct it.", report.InPercent.Of(m.Correlation))
	}
	return m
}

// Require records an error if the model's Strength is blank.
func (c ModelColumns) Require(row sheets.Row, m tranche.Model) {
	if strength := c.Strength(m); row.Blank(strength) && row.Valid(c.Copula) {
		row.Errorf(strength, "The %s model needs a %s. Enter it.", row.Text(c.Copula), strength.Name)
	}
}

// Describe puts a model in a few words.
func Describe(m tranche.Model) string {
	words := DescribeShape(m)
	switch {
	case IsClayton(m):
		return words + ", theta " + plain(m.Theta)
	case m.Dependence == tranche.Intensity:
		return words
	case m.Dependence == tranche.Mixed:
		return words + ", weight " + plain(100*m.Correlation) + "%"
	}
	return words + ", correlation " + plain(100*m.Correlation) + "%"
}

// DescribeShape is Describe without the strength of the dependence.
func DescribeShape(m tranche.Model) string {
	words := Dependences[m.Dependence].Name
	switch {
	case m.DegreesOfFreedom > 0:
		return words + " with " + plain(m.DegreesOfFreedom) + " degrees of freedom"
	case m.Dependence == tranche.DoubleNIG:
		return words + " with alpha " + plain(m.Alpha) + " and beta " + plain(m.Beta)
	}
	return words
}

// Points names a tranche, as in 3-6%.
func Points(attach, detach float64) string { return plain(100*attach) + "-" + plain(100*detach) + "%" }

func plain(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
