package portfolio

import (
	"context"

	"creditsheet/calc/internal/normal"
)

// factorStep is the step of the differences that give the slopes in the granularity adjustment.
const factorStep = 5e-4

// poolSums is all that the economic capital of a large pool with its granularity adjustment
// depends on. Each figure is a sum over the obligors.
type poolSums struct {
	el                float64
	loss, slope, bend float64 // the mean loss given the factor at the level's quantile, and its first two derivatives
	variance, growth  float64 // the variance of the loss given that factor, and its derivative
}

func (p *LargePool) sumsAt(z float64) poolSums {
	down := p.lossAt(z - factorStep)
	mid := p.lossAt(z)
	up := p.lossAt(z + factorStep)
	return poolSums{
		el: p.EL.Value, loss: mid, slope: (up - down) / (2 * factorStep), bend: (up - 2*mid + down) / (factorStep * factorStep),
		variance: p.varianceAt(z), growth: (p.varianceAt(z+factorStep) - p.varianceAt(z-factorStep)) / (2 * factorStep),
	}
}

func (s *poolSums) add(more poolSums, sign float64) {
	s.el += sign * more.el
	s.loss += sign * more.loss
	s.slope += sign * more.slope
	s.bend += sign * more.bend
	s.variance += sign * more.variance
	s.growth += sign * more.growth
}

// adjustment is the granularity adjustment of VaR (Martin and Wilde 2002).
func (s poolSums) adjustment(z float64) float64 {
	return (z*s.variance - s.growth + s.variance*s.bend/s.slope) / (2 * s.slope)
}

// Marginal gives what a change to one obligor adds to a book's economic capital, in
// a time that does not depend on the size of the book.
type Marginal struct {
	level float64
	book  poolSums
}

// NewMarginal prepares for the economic capital of LargePool.WithGranularity at a confidence level. It fails where that does.
func NewMarginal(ctx context.Context, b Book, level float64) (*Marginal, error) {
	pool, err := ASRF(ctx, b, []float64{level})
	if err != nil {
		return nil, err
	}
	if _, err := pool.WithGranularity(); err != nil {
		return nil, err
	}
	return &Marginal{level: level, book: pool.sumsAt(normal.Quantile(level))}, nil
}

// Capital gives the book's economic capital with a change, less that without it. before holds all
// facilities that the book has of the obligors that change, and none for a new obligor. after takes their place.
func (m *Marginal) Capital(ctx context.Context, before, after Book) (float64, error) {
	removed, err := m.sumsOf(ctx, before)
	if err != nil {
		return 0, err
	}
	change, err := m.sumsOf(ctx, after)
	if err != nil {
		return 0, err
	}
	change.add(removed, -1)
	changed := m.book
	changed.add(change, 1)
	z := normal.Quantile(m.level)
	return change.loss - change.el + changed.adjustment(z) - m.book.adjustment(z), nil
}

func (m *Marginal) sumsOf(ctx context.Context, b Book) (poolSums, error) {
	if len(b.Facilities) == 0 {
		return poolSums{}, nil
	}
	pool, err := ASRF(ctx, b, []float64{m.level})
	if err != nil {
		return poolSums{}, err
	}
	return pool.sumsAt(normal.Quantile(m.level)), nil
}
