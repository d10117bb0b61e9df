// Package static gives the loss of an infinitely large pool at one horizon, under
// one normal or Student t factor.
package static

import (
	"cmp"
	"math"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var (
	name = &schema.Column{
		Name: "Name", Also: []string{"Pool", "Case"}, Required: true,
		Help: "The pool. Rows with the same name are its groups.",
	}
	weight = &schema.Column{
		Name: "Weight", Also: []string{"Share"}, Kind: schema.Number, Range: schema.Positive, Default: "1",
		Help: "The group's exposure. Only its share of the pool matters.",
	}
	pd = &schema.Column{
		Name: "PD", Also: []string{"Probability of default"}, Kind: schema.Rate, Range: schema.Between(1e-9, 1).ExceptMax(), Required: true,
		Help: "The probability of default by the horizon. The results are real-world or risk-neutral as it is.",
	}
	correlation = &schema.Column{
		Name: "Correlation", Also: []string{"Asset correlation"}, Kind: schema.Rate, Range: schema.Between(0, 0.9999),
		Help: "The asset correlation, which stands for a Loading of the root of Correlation over 1 less Correlation. Give this or Loading.",
	}
	loading = &schema.Column{
		Name: "Loading", Also: []string{"Beta"}, Kind: schema.Number, Range: schema.Between(0, 100),
		Help: "A name defaults if Loading times the factor, plus its own noise, is low enough.",
	}
	lgd = &schema.Column{
		Name: "LGD", Also: []string{"Loss given default"}, Complement: []string{"Recovery", "Recovery rate"}, Kind: schema.Rate, Range: schema.Fraction, Default: "100%",
		Help: "The loss given default. At 100% the loss is the defaulted fraction.",
	}
	factorFreedom = &schema.Column{
		Name: "Factor degrees of freedom", Also: []string{"Factor df"}, Kind: schema.Number, Range: schema.Between(1, 1000),
		Help: "Makes the factor a Student t variable, not rescaled. If blank it is normal. One row of a pool is enough.",
	}
	noiseFreedom = &schema.Column{
		Name: "Noise degrees of freedom", Also: []string{"Noise df"}, Kind: schema.Number, Range: factorFreedom.Range,
		Help: "The same for each name's own noise.",
	}

	sheet = &schema.Sheet{
		Name: "Static pools", Also: []string{"Static pool", "Factor pools"},
		Help:    "Infinitely large pools at one horizon under one factor, one row per group of like names. They give VaR, ES and the tail index without simulation.",
		Columns: []*schema.Column{name, weight, pd, correlation, loading, lgd, factorFreedom, noiseFreedom},
	}
)

// Module is the model's part of the catalogue.
var Module = analysis.Module{
	Sheets:     []*schema.Sheet{sheet},
	Analyses:   []*analysis.Analysis{{Keyword: "large pools", Title: "static pools", On: []*schema.Sheet{sheet}, Prepare: prepare}},
	References: references,
}

// Sample is a made-up sheet.
const Sample = `
[Static pools]
Name,Weight,PD,Correlation,LGD,Factor degrees of freedom,Noise degrees of freedom
Normal,1,1%,20%,100%
Two groups,0.7,1%,10%,100%
Two groups,0.3,3%,30%,100%
Student t,1,1%,20%,100%,5,3
`

const maxGroups = 1000

// poolCase is the rows of one name, and then its results.
type poolCase struct {
	pool.Static
	name string
	rows []sheets.Row

	*pool.Limit
	vars, shortfalls []float64 // at each confidence level
	curve            []float64 // the VaR at each of tails
}

// tails is the probabilities, from 90% down to 0.01%, for which the loss is charted.
var tails = []float64{0.9, 0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001}

func prepare(r *analysis.Run) analysis.Calculation {
	var all, ready []*poolCase
	byName := make(map[string]*poolCase)
	orphans := false
	for _, row := range r.Table(sheet).Rows() {
		key := spelling.NameKey(row.Text(name))
		orphans = orphans || key == ""
		if byName[key] == nil { // any pool may be short of a row with no name
			byName[key] = &poolCase{name: row.Text(name)}
			all = append(all, byName[key])
		}
		byName[key].add(row)
	}
	levels := r.Levels()
	seconds := 0.0
	for _, c := range all {
		if c.ok() && !orphans {
			groups := float64(len(c.Groups))
			ready = append(ready, c)
			seconds = seconds + 0.02*groups + 1e-4*groups*groups
		}
	}
	if len(ready) == 0 || !r.Affords(seconds, "The static pools", "List fewer pools or groups") {
		return nil
	}
	return func() error {
		done, err := cases.Each(r, ready, func(c *poolCase) error { return c.calculate(levels) }, func(c *poolCase, err error) {
			c.rows[0].Errorf(name, "%s cannot be calculated: %v. Check its parameters.", c.name, err)
		})
		if len(done) > 0 {
			present(r, done, levels)
		}
		return err
	}
}

func (c *poolCase) add(row sheets.Row) {
	rho := row.Number(correlation)
	c.rows = append(c.rows, row)
	c.Groups = append(c.Groups, pool.StaticGroup{Weight: row.Number(weight), PD: row.Number(pd), LGD: row.Number(lgd), Loading: row.NumberOr(loading, math.Sqrt(rho/(1-rho)))})
	if row.Blank(correlation) == row.Blank(loading) {
		row.Errorf(correlation, "The row needs either a Correlation or a Loading. Enter just one of them.")
	}
	if len(c.rows) == maxGroups+1 {
		row.Errorf(name, "%s has more than %d groups. Merge those that are alike.", c.name, maxGroups)
	}
	c.setFreedom(&c.Factor, row, factorFreedom)
	c.setFreedom(&c.Noise, row, noiseFreedom)
}

func (c *poolCase) setFreedom(distribution *pool.Freedom, row sheets.Row, column *schema.Column) {
	given := pool.Freedom(row.NumberOr(column, 0))
	*distribution = cmp.Or(*distribution, given)
	if given != 0 && given != *distribution {
		row.Errorf(column, "%s has more than one value of %s, and a pool has just one. Make them the same.", c.name, column.Name)
	}
}

func (c *poolCase) ok() bool {
	for _, row := range c.rows {
		if !row.OK() {
			return false
		}
	}
	return true
}

func (c *poolCase) calculate(levels []float64) (err error) {
	c.Limit, err = c.Static.Limit()
	if err != nil {
		return err
	}
	add := func(to *[]float64, measure func(float64) (float64, error), level float64) {
		value, failure := measure(level)
		*to = append(*to, value)
		err = cmp.Or(err, failure)
	}
	for _, level := range levels {
		add(&c.vars, c.VaR, level)
		add(&c.shortfalls, c.ES, level)
	}
	for _, tail := range tails {
		add(&c.curve, c.VaR, 1-tail)
	}
	return err
}
