package curve

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/points"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// InstrumentType says what an instrument's rate is.
type InstrumentType int

// The types of instrument.
const (
	ZeroRate InstrumentType = iota // continuously compounded, Actual/365, from the trade date
	Deposit                        // simple interest, paid at maturity
	Swap                           // a fixed leg against a floating leg that is worth par
	OIS                            // the same, with a yearly fixed leg
)

// DayCount turns the days of a period into years.
type DayCount int

// The day counts.
const (
	Actual360 DayCount = iota
	Actual365
	Thirty360 // the bond basis
)

func (c DayCount) years(from, to calendar.Day) float64 {
	switch c {
	case Actual365:
		return to.YearsFrom(from)
	case Thirty360:
		return float64(to.Days360From(from)) / 360
	}
	return float64(to-from) / 360
}

// Conventions are those that differ between currencies.
type Conventions struct {
	Deposit, Swap, OIS DayCount
	SwapFrequency      int // fixed payments a year: 1, 2, 3, 4, 6 or 12
}

// Instrument is a quoted rate. The first of Maturity, Months and Days that is set
// gives its end; a ZeroRate may have Years instead.
type Instrument struct {
	Type         InstrumentType
	Rate         float64
	Maturity     time.Time
	Months, Days int
	Years        float64
}

// Node is where an instrument fixes the curve.
type Node struct {
	Years    float64
	Date     time.Time // zero for an instrument given in Years
	Residual float64   // the curve's rate for the instrument, less the quoted one
}

// Why an instrument has no place on a curve.
var (
	ErrExpired      = errors.New("it does not end after it starts")
	ErrSameMaturity = errors.New("another instrument has the same maturity")
	errNoRate       = errors.New("no forward rate between -100% and 300% gives its rate")
)

// InstrumentError says which instrument is at fault.
type InstrumentError struct {
	Index int // in the slice that was given
	Other int // with ErrSameMaturity, the index of the other
	Err   error
}

// InstrumentErrors is all the faults that were found.
type InstrumentErrors []InstrumentError

func (e InstrumentErrors) Error() string {
	var all []string
	for _, err := range e {
		all = append(all, fmt.Sprintf("instrument %d: %v", err.Index+1, err.Err))
	}
	return strings.Join(all, "; ")
}

// Bootstrap builds the curve, from the trade date, that reprices instruments given
// in any order, as the ISDA standard CDS model does: they start two business days
// after the trade (but for an overnight deposit), dates move off weekends by
// Modified Following, and forward rates are flat between maturities. The nodes
// are in the order of the instruments. Errors in the instruments give InstrumentErrors.
func Bootstrap(trade time.Time, instruments []Instrument, c Conventions) (Discount, []Node, error) {
	if c.SwapFrequency < 1 || 12%c.SwapFrequency != 0 {
		return Discount{}, nil, errors.New("the swaps' frequency must divide 12")
	}
	legs := make([]fixedLeg, len(instruments))
	for i, in := range instruments {
		if in.Type < ZeroRate || in.Type > OIS || max(in.Months, -in.Months, in.Days/31, -in.Days/31) > 120_000 {
			return Discount{}, nil, InstrumentErrors{{Index: i, Err: errors.New("its type is unknown, or its tenor beyond 10,000 years")}}
		}
		legs[i] = in.leg(calendar.Of(trade), c)
	}
	order := points.Order(legs, func(a, b fixedLeg) int { return cmp.Compare(a.end, b.end) })
	var errs InstrumentErrors
	for k, i := range order {
		if !(legs[i].end > legs[i].start) {
			errs = append(errs, InstrumentError{Index: i, Err: ErrExpired})
		} else if k > 0 && legs[i].end == legs[order[k-1]].end {
			errs = append(errs, InstrumentError{i, order[k-1], ErrSameMaturity})
		}
	}
	if len(errs) > 0 {
		return Discount{}, nil, errs
	}
	var d Discount
	nodes := make([]Node, len(instruments))
	for _, i := range order {
		if err := d.extend(legs[i], instruments[i].Rate); err != nil {
			return Discount{}, nil, InstrumentErrors{{Index: i, Err: err}}
		}
		nodes[i] = Node{legs[i].end, legs[i].maturity, legs[i].rate(d) - instruments[i].Rate}
	}
	return d, nodes, nil
}

// extend adds the node at which a leg ends.
func (d *Discount) extend(l fixedLeg, rate float64) error {
	s := &d.steps
	last := len(d.steps.times)
	from := 0.0
	integral := 0.0
	if last > 0 {
		from = s.times[last-1]
		integral = s.integrals[last-1]
	}
	s.times = append(s.times, l.end)
	s.rates = append(s.rates, 0)
	s.integrals = append(s.integrals, 0)
	set := func(forward float64) {
		s.rates[last] = forward
		s.integrals[last] = integral + forward*(l.end-from)
	}
	if len(l.payments) == 0 {
		set((rate*l.end - integral) / (l.end - from))
		if !valid.Finite(s.rates[last]) {
			return errNoRate
		}
		return nil
	}
	forward, err := root.Brent(func(forward float64) float64 { set(forward); return l.rate(*d) - rate }, -1, 3, 1e-16)
	if err != nil {
		return errNoRate
	}
	set(forward)
	return nil
}
