package portfolio

import (
	"fmt"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/schema"
)

// skewedT is the choice of Copula that is the t family with a skew.
const skewedT = "skewed t"

var copulaSkew = &schema.Column{
	Name: "Skew", Also: []string{"Copula skew"}, Kind: schema.Number, Range: schema.Between(-portfolio.MaxSkew, portfolio.MaxSkew),
	Help: "Of the portfolio's skewed t copula. A negative one, such as -0.2, makes bad years worse; 0 is the t copula.",
}

// readSkewedT gives the t copula a skew. asker is the setting that names the skewed t.
func (in *input) readSkewedT(asker *schema.Column, s *sectors) portfolio.Copula {
	c := in.readCopula(families[portfolio.StudentT].Name, asker, s)
	c.Skew = in.Settings.Number(copulaSkew)
	switch {
	case in.Settings.Blank(copulaSkew):
		in.Settings.Errorf(asker, "The skewed t copula needs the setting Skew. Add it to the Settings sheet.")
	case c.Skew != 0 && c.DegreesOfFreedom > 0 && c.DegreesOfFreedom < portfolio.MinSkewedFreedom:
		in.Settings.Errorf(copulaSkew, "The skewed t copula needs at least %d degrees of freedom, and has %.3g. Raise them, or choose the t copula.", portfolio.MinSkewedFreedom, c.DegreesOfFreedom)
	case c.Skew > 0:
		in.Settings.Notef(copulaSkew, "A positive Skew makes bad years milder than under the t copula. For worse ones, make it negative.")
	}
	return c
}

// copulaName gives the choice of Copula that describes a copula.
func copulaName(c portfolio.Copula) string {
	if c.Skew != 0 {
		return skewedT
	}
	return families[c.Family].Name
}

func describeSkewedT(c portfolio.Copula) string {
	return fmt.Sprintf("skewed t copula with %.6g degrees of freedom and a skew of %g", c.DegreesOfFreedom, c.Skew)
}
