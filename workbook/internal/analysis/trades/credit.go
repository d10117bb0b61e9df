package trades

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/bond"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// The sheets on which a single name is looked for.
const (
	cdsSource       = "CDS quotes"
	bondSource      = "Bond quotes"
	intensitySource = "Intensities"
	poolSource      = "Pool"
)

// name is what a sheet says of one name's default risk. Just one of its curve, its
// process and its row of a pool is set.
type name struct {
	quoted   *market.CreditCurve
	process  *market.Intensity
	member   *pools.Member
	recovery float64
}

// lookUp gives a name from one sheet. One that is listed but in error is nil.
func lookUp(r *analysis.Run, source, text string) (n *name, listed bool) {
	switch source {
	case intensitySource:
		set, _ := market.Intensities.Get(r)
		in, listed := set.Find(text)
		if in == nil {
			return nil, listed
		}
		return &name{process: in, recovery: in.Recovery}, true
	case poolSource:
		set, _ := pools.All.Get(r)
		m, listed := set.FindName(text)
		if m == nil {
			return nil, listed
		}
		if m.Curve != nil || m.Process != nil {
			return &name{quoted: m.Curve, process: m.Process, recovery: m.Recovery}, true
		}
		return &name{member: m, recovery: m.Recovery}, true
	}
	shared := market.CreditCurves
	if source == bondSource {
		shared = market.BondCurves
	}
	curves, _ := shared.Get(r)
	c, listed := curves.Find(text)
	if c == nil {
		return nil, listed
	}
	return &name{quoted: c, recovery: c.Recovery}, true
}

// sources gives the sheets on which to look for the name in a cell, in order.
func (t *trade) sources(c *schema.Column) []string {
	switch {
	case c == tradeReference && t.Has(tradeSource):
		return []string{t.Text(tradeSource)}
	case t.kind == bondType && t.Has(tradeCallPrice):
		return []string{intensitySource, bondSource, cdsSource, poolSource}
	case t.kind == bondType:
		return []string{bondSource, cdsSource, intensitySource, poolSource}
	}
	return []string{cdsSource, bondSource, intensitySource, poolSource}
}

// findName gives the name that a cell of the trade refers to. If there is none
// that is fit to use, it records an error at that cell.
func findName(r *analysis.Run, t *trade, c *schema.Column) (name, bool) {
	text := t.Text(c)
	sources := t.sources(c)
	if text == "" {
		return name{}, false // the reader has said so
	}
	for _, source := range sources {
		if n, listed := lookUp(r, source, text); n != nil {
			return *n, true
		} else if listed && source == poolSource {
			t.Errorf(c, "The rows of %s on Pool have an error, or differ in hazard rate or recovery. Correct them first.", text)
			return name{}, false
		} else if listed {
			t.Errorf(c, "The curve of %s could not be built from %s. Correct the errors there, and any on Curve, first.", text, source)
			return name{}, false
		}
	}
	set, _ := pools.All.Get(r)
	if slices.Contains(sources, poolSource) {
		if pool, _ := set.Find(text); pool != nil {
			t.Errorf(c, "%s is a pool of %d names, and this %s needs one name. Correct it, or make the Type an index or a basket.", text, pool.Size(), t.kind)
			return name{}, false
		}
	}
	t.Errorf(c, "%s is not a Name on %s. Correct it, or add it there.", text, spelling.JoinWords(sources, "or"))
	return name{}, false
}

// source says for the Convention column where the hazard rate comes from.
func (n name) source() string {
	switch {
	case n.quoted != nil:
		return n.quoted.Source()
	case n.process != nil:
		return n.process.Model() + " intensity"
	}
	return "hazard rate on Pool"
}

// reaches records an error unless the name has a survival curve for that many years.
func (n name) reaches(t *trade, years float64) bool {
	if n.process != nil && n.process.Reach() < years {
		t.Errorf(tradeMaturity, "The OU hazard rate of %s gives no survival curve beyond %.1f years. Shorten the trade, lower the name's Volatility, or use CIR.", n.process.Name, n.process.Reach())
		return false
	}
	if n.quoted != nil && years > n.quoted.Years()+1 {
		t.Notef(tradeMaturity, "The quotes of %s end after %.1f years, well before the trade does. Their last hazard rate is held from there on.", n.quoted.Name, n.quoted.Years())
	}
	return n.member == nil || n.member.Reaches(t.Row, tradeMaturity, cmp.Or(n.member.Name, t.Text(tradeReference)), years)
}

// movesWithRates reports whether the name's hazard rate shares a factor with interest rates.
func (n name) movesWithRates() bool { return n.process != nil && n.process.Rates != nil }

// credit is the risk-neutral default risk of one name.
type credit struct {
	hazard   curve.Hazard
	recovery float64
}

// findCredit is findName for a caller that needs just the curve.
func findCredit(r *analysis.Run, t *trade, c *schema.Column) (credit, bool) {
	n, ok := findName(r, t, c)
	if !ok || !(t.years > 0) || !n.reaches(t, t.years) {
		return credit{}, false
	}
	if n.movesWithRates() {
		t.Errorf(c, "The hazard rate of %s moves with interest rates, which is not allowed for in a Counterparty. Use a Name with no Rate loading.", t.Text(c))
		return credit{}, false
	}
	found, err := curveSpec{name: n, years: horizon(t.years)}.afterShift(market.Shift{})
	if err != nil {
		t.Errorf(c, "%s has no survival curve: %v. Check its row.", t.Text(c), err)
	}
	return found, err == nil
}

// horizon rounds a maturity up, so that trades share curves and a standard CDS,
// which runs a little past its tenor, is covered.
func horizon(years float64) float64 { return 5 * math.Ceil((years+0.6)/5) }

// curveSpec is all that a name's curve depends on. Trades with the same curveSpec
// share their curves.
type curveSpec struct {
	name
	years float64           // for a process: how far the curve must run
	rule  bond.RecoveryRule // for a process: the rule of recovery that the curve is for
}

// afterShift gives the name's risk after a shift. Where there are no quotes to fit
// again, a spread moves the hazard rate by spread / (1 - recovery), and the other
// shifts leave it alone.
func (o curveSpec) afterShift(s market.Shift) (credit, error) {
	c := credit{recovery: o.recovery + s.Recovery}
	var err error
	switch {
	case c.recovery < 0 || c.recovery > 1 || o.quoted == nil && (s.Spread < 0 || s.Spread > 0 && o.recovery == 1):
		return c, errNoShift
	case o.quoted != nil && s == market.Shift{}:
		c.hazard = o.quoted.Hazard
		return c, nil
	case o.quoted != nil:
		c.hazard, err = o.quoted.Refit(s)
		return c, err
	case o.member != nil:
		c.hazard = o.member.Hazard
	default:
		c.hazard, err = o.process.Curve(o.rule, c.recovery, min(o.years, o.process.Reach()))
	}
	if s.Spread > 0 {
		c.hazard = c.hazard.Raised(s.Spread / (1 - o.recovery))
	}
	return c, err
}

var errNoShift = errors.New("the market cannot move that way")

// inMarket gives a scenario the discount curve that goes with the name's hazard curve.
func (o curveSpec) inMarket(m scenario) (scenario, error) {
	if !o.movesWithRates() {
		return m, nil
	}
	var err error
	m.discount, err = o.process.Discount(o.rule, m.discount, o.years)
	m.pricer = nil
	return m, err
}
