package pools

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

const impliedTable = "Implied correlations"

func prepareImplied(r *analysis.Run) analysis.Calculation {
	quotes, _ := Quotes.Get(r)
	var strips, complete []*strip
	seen := make(map[string]bool)
	seconds := 0.0
	for _, q := range quotes {
		if q.Pool == "" || seen[spelling.NameKey(q.Pool)] {
			continue
		}
		seen[spelling.NameKey(q.Pool)] = true
		if surface := surfaceOf(r, q); surface != nil {
			strips = append(strips, surface.strips...)
			if surface.Complete {
				complete = append(complete, surface.strips...)
			}
		}
	}
	if len(strips) == 0 {
		return nil
	}
	for _, s := range strips {
		seconds += Work(s.market, tranche.Model{}, 0) * float64(30+30*len(s.tranches))
	}
	hazards := slices.Compact(slices.Sorted(slices.Values(r.Settings.Numbers(stateHazards))))
	if _, ok := market.Discount.Get(r); !ok || !r.Affords(seconds, "Implying the correlations", "List fewer quotes") {
		return nil
	}
	return func() error {
		var rows []impliedRow
		for i, s := range strips {
			more, err := s.imply(r)
			if err != nil {
				return err
			}
			rows = append(rows, more...)
			r.Progress("Implied correlations")(i+1, len(strips))
		}
		r.Add(impliedPage(strips, rows))
		for _, s := range strips[:min(len(strips), 3)] {
			if len(s.skew) > 0 {
				r.Headline("Implied correlations (risk-neutral)", fmt.Sprintf("Base correlation of %s: %s", Points(0, s.skew[0].Detach), s), report.InPercent.Of(s.skew[0].Correlation))
			}
		}
		return addImpliedCopulas(r, complete, hazards)
	}
}

// surfaceOf gives the quoted tranches of a quote's pool, or says why there are none.
func surfaceOf(r *analysis.Run, q *Quote) *Surface {
	if set, _ := All.Get(r); !r.Asked(keyword) {
		if _, listed := set.Find(q.Pool); !listed && isLargePool(r, q.Pool) {
			q.Row.Notef(quotePool, "The quotes of %s serve Large pools. To imply correlations from them too, list the pool on the Pool sheet.", q.Pool)
			return nil
		}
	}
	pool, listed := Find(r, q.Pool)
	if !listed {
		q.Row.Errorf(quotePool, "%s is not on the Pool sheet, and has no index quote. Correct the name, list the pool, or add a row from 0 to 100%% with the index spread.", q.Pool)
	}
	if pool == nil {
		return nil
	}
	surface := pool.Surface(r)
	if surface == nil {
		q.Row.Notef(quotePool, "%s has only index quotes, which imply no correlation.", q.Pool)
	}
	return surface
}

// isLargePool reports whether a row of Large pools has the name. That sheet's package
// imports this one, so the sheet is found by its name.
func isLargePool(r *analysis.Run, name string) bool {
	for _, found := range r.Found() {
		if found.Sheet.Name != "Large pools" {
			continue
		}
		for _, row := range r.Table(found.Sheet).Rows() {
			for _, header := range []string{"Name", "Pool"} {
				if c := layout.ColumnHeaded(found.Sheet, header); c != nil && spelling.NameKey(row.Text(c)) == spelling.NameKey(name) {
					return true
				}
			}
		}
	}
	return false
}

// impliedRow is a row of the Implied correlations table.
type impliedRow struct {
	*Quote
	strip          *strip
	compound, base tranche.Implied
	check          string
	metAtOne       bool // the quote is met in the limit of full correlation too, which is left out of the roots
}

func (s *strip) imply(r *analysis.Run) ([]impliedRow, error) {
	compound, err := tranche.CompoundCorrelations(r.Context, s.market, s.quotes(), tranche.Options{Threads: r.Threads})
	if err := cmp.Or(err, s.bootstrap(r), s.compareIndex(r)); err != nil {
		return nil, err
	}
	rows := make([]impliedRow, len(s.tranches))
	for i, q := range s.tranches {
		row := impliedRow{Quote: q, strip: s, compound: compound[i], base: s.bases[i]}
		if roots := row.compound.Roots; len(roots) > 1 && roots[len(roots)-1] == 1 {
			row.compound.Roots = roots[:len(roots)-1]
			row.metAtOne = true
		}
		name := Points(q.Attach, q.Detach) + " tranche of " + s.pool.Name
		if why := row.compound.Why; why != nil && !errors.Is(why, tranche.ErrInsensitive) {
			q.Row.Warnf(q.Cell(), "The %s has no compound correlation: %v. If that is a surprise, check the quote and the pool's hazard rates.", name, why)
		}
		switch why := row.base.Why; {
		case errors.Is(why, tranche.ErrInsensitive):
		case why != nil:
			q.Row.Warnf(q.Cell(), "The %s has no base correlation: %v. Check this quote, and that those below it run from 0 without a gap.", name, why)
		default:
			row.check, err = s.checkArbitrage(r, q)
			if err != nil {
				return nil, err
			}
		}
		rows[i] = row
	}
	return rows, nil
}

// compareIndex warns where the pool's own curves miss the index quote, as the correlations then make up for that.
func (s *strip) compareIndex(r *analysis.Run) error {
	if s.index == nil {
		return nil
	}
	quote := s.index.at(s.index.Value())
	values, err := tranche.Price(r.Context, s.market, tranche.Model{}, []tranche.Contract{quote.Contract}, tranche.Options{})
	if err != nil {
		return err
	}
	if v := values[0]; math.Abs(v.Upfront.Value-quote.Upfront) > 0.03*v.Protection.Value && !math.IsNaN(v.ParSpread.Value) {
		s.index.Row.Warnf(s.index.Cell(), "The names of %s give an index spread of %.1f bp, which is over 3%% away from this quote. The correlations rest on the names' curves; check both.", s.pool.Name, 1e4*v.ParSpread.Value)
	}
	return nil
}

// checkArbitrage prices the tranche, and thin slices of it, off the skew. Their expected
// losses must not be negative, fall with time, or rise with seniority.
func (s *strip) checkArbitrage(r *analysis.Run, q *Quote) (string, error) {
	const parts = 4
	contracts := []tranche.Contract{{Attach: q.Attach, Detach: q.Detach}}
	width := (q.Detach - q.Attach) / parts
	for i := -1.0; i < parts; i++ {
		if from := q.Attach + i*width; from >= 0 {
			contracts = append(contracts, tranche.Contract{Attach: from, Detach: from + width})
		}
	}
	values, err := tranche.Price(r.Context, s.market, tranche.Model{Skew: s.skew}, contracts, tranche.Options{Threads: r.Threads})
	if err != nil {
		return "", err
	}
	final := func(i int) float64 { return values[i].ExpectedLoss[len(values[i].ExpectedLoss)-1].Value }
	verdict := ""
	for i, c := range contracts {
		switch flaw, points := values[i].Arbitrage(s.market.Schedule), Points(c.Attach, c.Detach); {
		case flaw == nil || c.Attach < q.Attach:
		case flaw.Slight:
			verdict = cmp.Or(verdict, fmt.Sprintf("Slight: for %s, %s", points, flaw.What))
			first := s.tranches[0]
			first.Row.Notef(quotePool, "The base correlations of %s allow a slight arbitrage, of under 0.1%% of a tranche, as is usual in the first quarters. See the Arbitrage check on %s.", s, impliedTable)
		default:
			q.Row.Warnf(q.Cell(), "The base correlations of %s allow arbitrage: for %s, %s. Check the quotes, and treat prices off this part of the skew with care.", s.pool.Name, points, flaw.What)
			return fmt.Sprintf("Fails: for %s, %s", points, flaw.What), nil
		}
	}
	for i := 2; i < len(contracts); i++ {
		if final(i) > final(i-1)+1e-6 {
			verdict = cmp.Or(verdict, fmt.Sprintf("Passes, but the slice %s is priced above the one below it", Points(contracts[i].Attach, contracts[i].Detach)))
		}
	}
	return cmp.Or(verdict, "Passes"), nil
}

func nthRoot(i tranche.Implied, n int) float64 {
	if n < len(i.Roots) {
		return i.Roots[n]
	}
	return report.Blank
}

func (row impliedRow) remarks() string {
	var remarks []string
	if row.compound.Why != nil {
		remarks = append(remarks, fmt.Sprintf("No compound correlation: %v.", row.compound.Why))
	}
	for _, more := range row.compound.Roots[min(2, len(row.compound.Roots)):] {
		remarks = append(remarks, fmt.Sprintf("A further root: %.2f%%.", 100*more))
	}
	if row.metAtOne {
		remarks = append(remarks, "Also met at 100%.")
	}
	if errors.Is(row.base.Why, tranche.ErrInsensitive) {
		remarks = append(remarks, "No base correlation: the tranche reaches the pool's greatest loss.")
	} else if row.base.Why != nil {
		remarks = append(remarks, fmt.Sprintf("No base correlation: %v.", row.base.Why))
	}
	return strings.Join(remarks, " ")
}

func impliedPage(strips []*strip, rows []impliedRow) report.Page {
	table := report.NewTable(impliedTable,
		"Asset correlations at which the Gaussian copula meets each tranche quote. Compound is the lowest that prices the tranche on its own, and a mezzanine tranche may have a Second root or none. "+
			"Base is that of the tranche from 0 to Detach. The check is that expected losses off the skew are never negative and rise with time; a slight breach is under 0.1% of the tranche.", len(rows),
		report.Text("Pool", func(i int) string { return rows[i].strip.pool.Name }),
		report.Years("Maturity", func(i int) float64 { return rows[i].strip.life.Years }),
		report.Percent("Attach", func(i int) float64 { return rows[i].Attach }),
		report.Percent("Detach", func(i int) float64 { return rows[i].Detach }),
		report.Percent("Upfront", func(i int) float64 { return rows[i].Upfront }),
		report.BasisPoints("Running (bp)", func(i int) float64 { return rows[i].Coupon }),
		report.Percent("Compound", func(i int) float64 { return nthRoot(rows[i].compound, 0) }),
		report.Percent("Second root", func(i int) float64 { return nthRoot(rows[i].compound, 1) }),
		report.Percent("Base", func(i int) float64 { return nthRoot(rows[i].base, 0) }),
		report.Text("Arbitrage check", func(i int) string { return rows[i].check }),
		report.Text("Remarks", func(i int) string { return rows[i].remarks() }))
	x := report.Axis{Title: "Detachment point", Unit: report.InPercent, Min: new(0.0)}
	y := report.Axis{Title: "Correlation", Unit: report.InPercent, Min: new(0.0), Max: new(1.0)}
	base := report.Chart{Title: "Base correlation skew" + report.FirstFew(len(strips)), X: x, Y: y, OnSummary: true}
	compound := report.Chart{Title: "Compound correlations" + report.FirstFew(len(strips)), X: x, Y: y}
	for _, s := range strips[:min(len(strips), report.MaxSeries)] {
		skew := report.Series{Name: s.String(), Mark: report.LineAndPoints}
		smile := report.Series{Name: s.String(), Mark: report.LineAndPoints}
		for _, p := range s.skew {
			skew.X = append(skew.X, p.Detach)
			skew.Y = append(skew.Y, p.Correlation)
		}
		for _, row := range rows {
			if row.strip == s && row.Detach < 1 {
				smile.X = append(smile.X, row.Detach)
				smile.Y = append(smile.Y, nthRoot(row.compound, 0))
			}
		}
		base.Series = append(base.Series, skew)
		compound.Series = append(compound.Series, smile)
	}
	return report.Page{Tables: []report.Table{table}, Charts: []report.Chart{base, compound}}
}
