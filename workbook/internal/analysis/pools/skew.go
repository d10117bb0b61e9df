package pools

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
)

// at gives the quote with another figure, such as its bid.
func (q *Quote) at(value float64) tranche.Quote {
	quote := tranche.Quote{Contract: tranche.Contract{Attach: q.Attach, Detach: q.Detach, Coupon: value}}
	if q.IsUpfront {
		quote.Coupon = q.Coupon
		quote.Upfront = value
	}
	if q.IsIndex() {
		quote.Kind = tranche.Index
	}
	return quote
}

// strip is a pool's quotes at one maturity, those in error left out.
type strip struct {
	pool     *Pool
	life     Life
	market   tranche.Market
	index    *Quote // may be nil
	tranches QuoteList

	skew  tranche.Skew // these two are set by bootstrap
	bases []tranche.Implied
}

func (s *strip) String() string { return fmt.Sprintf("%s, %.3g years", s.pool.Name, s.life.Years) }

func (s *strip) quotes() []tranche.Quote {
	var quotes []tranche.Quote
	for _, q := range s.tranches {
		quotes = append(quotes, q.at(q.Value()))
	}
	return quotes
}

func (s *strip) bootstrap(r *analysis.Run) (err error) {
	if s.bases == nil {
		s.skew, s.bases, err = tranche.BaseCorrelations(r.Context, s.market, s.quotes(), tranche.Options{Threads: r.Threads})
	}
	return err
}

// Surface is a pool's quoted tranches, by maturity.
type Surface struct {
	Complete bool // none of the pool's quotes is in error
	strips   []*strip
}

var surfaces = analysis.NewShared(func(*analysis.Run) (map[*Pool]*Surface, bool) { return make(map[*Pool]*Surface), true })

// Surface gives the pool's quoted tranches, or nil if there are none.
func (p *Pool) Surface(r *analysis.Run) *Surface {
	known, _ := surfaces.Get(r)
	if s, done := known[p]; done {
		return s
	}
	all, _ := Quotes.Get(r)
	quotes, _ := all.Of(p.Name)
	s := &Surface{Complete: !slices.ContainsFunc(all, func(q *Quote) bool { return q.Pool == "" })}
	for _, q := range quotes {
		life, ok := ReadLife(r, q.Row, quoteMaturity)
		if !ok || !p.Reaches(q.Row, quoteMaturity, life.Years) || !q.Row.OK() {
			s.Complete = false
			continue
		}
		at := slices.IndexFunc(s.strips, func(s *strip) bool { return s.life == life })
		if at < 0 {
			at = len(s.strips)
			s.strips = append(s.strips, &strip{pool: p, life: life, market: p.Market(r, life)})
		}
		if q.IsIndex() {
			s.strips[at].index = q
		} else {
			s.strips[at].tranches = append(s.strips[at].tranches, q)
		}
	}
	s.strips = slices.DeleteFunc(s.strips, func(s *strip) bool { return len(s.tranches) == 0 })
	slices.SortStableFunc(s.strips, func(a, b *strip) int { return cmp.Compare(a.life.Years, b.life.Years) })
	if len(s.strips) == 0 && s.Complete {
		s = nil
	}
	known[p] = s
	return s
}

// Skew gives the base correlations for a tranche: linear in the maturity between
// those quoted, and flat beyond them. stretched says where it had to go beyond the quotes.
func (s *Surface) Skew(r *analysis.Run, years, attach, detach float64) (skew tranche.Skew, stretched string, err error) {
	after := slices.IndexFunc(s.strips, func(s *strip) bool { return s.life.Years >= years })
	if after < 0 {
		after = len(s.strips) - 1
	}
	long := s.strips[after]
	short := s.strips[after]
	share := 0.0
	if gap := long.life.Years - years; after > 0 && gap > 0 {
		short = s.strips[after-1]
		share = gap / (long.life.Years - short.life.Years)
	} else if math.Abs(gap) > 0.3 {
		stretched = fmt.Sprintf("the maturity of %.3g years", long.life.Years)
	}
	highest := detach
	if detach >= long.pool.GreatestLoss()*(1-1e-12) { // where the correlation does not matter
		highest = attach
	}
	for _, strip := range []*strip{short, long} {
		if err := strip.bootstrap(r); err != nil {
			return nil, "", err
		}
		last := 0.0
		if len(strip.skew) > 0 {
			last = strip.skew[len(strip.skew)-1].Detach
		}
		broken := slices.ContainsFunc(strip.bases, func(b tranche.Implied) bool { return b.Why != nil && !errors.Is(b.Why, tranche.ErrInsensitive) })
		if last == 0 || broken && highest > last+1e-12 {
			return nil, "", fmt.Errorf("the quotes of %s give no base correlation beyond %s%%", strip, plain(100*last))
		} else if highest > last+1e-12 {
			stretched = "the detachment of " + plain(100*last) + "%"
		}
	}
	for _, p := range slices.Concat(short.skew, long.skew) {
		rho := long.skew.At(p.Detach)
		skew = append(skew, tranche.BasePoint{Detach: p.Detach, Correlation: rho + share*(short.skew.At(p.Detach)-rho)})
	}
	slices.SortFunc(skew, func(a, b tranche.BasePoint) int { return cmp.Compare(a.Detach, b.Detach) })
	return slices.Compact(skew), stretched, nil
}
