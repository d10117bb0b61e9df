package operational

import (
	"errors"
	"fmt"
	"math"

	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// The methods of the table Operational risk.
const (
	exactMethod      = "Exact"
	singleLossMethod = "Single loss"
	gammaMethod      = "Translated gamma"
	normalMethod     = "Normal"
	sumMethod        = "Sum"
)

// measures is the risk of one cell, or of the total, by one method. A figure that does not exist is +Inf.
type measures struct {
	cell, method string
	el, sd       float64
	tails        []operational.Tail // by level
}

// distribution is the results for the yearly loss.
type distribution struct {
	cells
	levels     []float64
	exact      []measures // by cell
	total, sum *measures  // nil if any cell is in error
}

func prepareDistribution(r *analysis.Run) analysis.Calculation {
	fitted, ok := fittedCells.Get(r)
	if !ok {
		return nil
	}
	d := &distribution{cells: fitted, levels: r.Levels()}
	if !r.Affords(d.seconds(), "The operational loss distribution", "Merge some cells, or raise their Threshold") {
		return nil
	}
	return func() error {
		if err := d.calculate(r); err != nil || len(d.all) == 0 {
			return err
		}
		return d.present(r)
	}
}

// seconds estimates the CPU time. The grid grows with the number of events in a year.
func (d *distribution) seconds() float64 {
	events := 0.0
	for _, c := range d.all {
		events += c.Frequency
	}
	return float64(len(d.all)) * (0.03 + min(events*1e-5, 5))
}

func (d *distribution) calculate(r *analysis.Run) error {
	var resolved []*cell
	for _, c := range d.all {
		tails, err := c.loss.Exact(r.Context, d.levels)
		if errors.Is(err, operational.ErrNotResolved) {
			c.errorf(cellName, "The loss distribution of the cell %s cannot be worked out to 0.05%%. Raise its Threshold so that it has fewer events, or lower the highest of the Confidence levels.", c.name)
			continue
		}
		if err != nil {
			return err
		}
		resolved = append(resolved, c)
		d.exact = append(d.exact, measures{cell: c.name, method: exactMethod, el: c.loss.Mean(), sd: c.loss.SD(), tails: tails})
		d.reviewMean(c, tails[len(tails)-1].VaR)
	}
	isWhole := d.totalLoss != nil && len(resolved) == len(d.all)
	d.all = resolved
	if !isWhole {
		return nil
	}
	return d.addUp(r)
}

func (d *distribution) reviewMean(c *cell, valueAtRisk float64) {
	mean := c.loss.Mean()
	if mean > valueAtRisk && !math.IsInf(mean, 1) && c.Frequency >= 1 && d.topLevel() >= 0.99 {
		c.warnf(lossCap, "The EL of the cell %s is above its VaR at %s, so it rests on losses rarer than that. Check the severity, or enter a Cap on Loss cells.", c.name, report.Level(d.topLevel()))
	}
}

func (d *distribution) topLevel() float64 { return d.levels[len(d.levels)-1] }

// addUp gives the total of independent cells, and the sum of the cells' measures.
func (d *distribution) addUp(r *analysis.Run) error {
	total := d.totalLoss
	tails := d.exact[0].tails
	if len(d.all) > 1 {
		var err error
		tails, err = total.Exact(r.Context, d.levels)
		if err != nil {
			return fmt.Errorf("for the total, %w. Raise the Threshold of the cells with the most events", err)
		}
	}
	d.total = &measures{cell: totalCell, method: exactMethod, el: total.Mean(), sd: total.SD(), tails: tails}
	d.sum = &measures{cell: totalCell, method: sumMethod, tails: make([]operational.Tail, len(d.levels))}
	for _, m := range d.exact {
		d.sum.el += m.el
		d.sum.sd += m.sd
		for i, tail := range m.tails {
			d.sum.tails[i].VaR += tail.VaR
			d.sum.tails[i].ES += tail.ES
		}
	}
	return nil
}

// riskRow is a row of the table Operational risk.
type riskRow struct {
	cell, method, measure string
	level, value          float64
}

func finiteOrBlank(x float64) float64 { return report.BlankUnless(!math.IsInf(x, 1), x) }

func (m measures) rows(levels []float64) []riskRow {
	row := func(measure string, level, value float64) riskRow {
		return riskRow{cell: m.cell, method: m.method, measure: measure, level: level, value: finiteOrBlank(value)}
	}
	rows := []riskRow{row("EL", report.Blank, m.el), row("SD", report.Blank, m.sd)}
	for i, tail := range m.tails {
		rows = append(rows, row("VaR", levels[i], tail.VaR), row("ES", levels[i], tail.ES))
	}
	return rows
}

// approximations gives the rows of those that exist for the cell.
func (c *cell) approximations(levels []float64) []riskRow {
	var rows []riskRow
	add := func(method, measure string, level, value float64) {
		rows = append(rows, riskRow{cell: c.name, method: method, measure: measure, level: level, value: value})
	}
	for _, level := range levels {
		if valueAtRisk, ok := c.loss.SingleLoss(level); ok {
			add(singleLossMethod, "VaR", level, valueAtRisk)
		}
	}
	addByMoments := func(method string, approximate func(level float64) (operational.Tail, bool)) {
		for _, level := range levels {
			if tail, ok := approximate(level); ok {
				add(method, "VaR", level, tail.VaR)
				add(method, "ES", level, tail.ES)
			}
		}
	}
	addByMoments(gammaMethod, c.loss.TranslatedGamma)
	addByMoments(normalMethod, c.loss.Normal)
	return rows
}
