package saccr

import (
	"errors"
	"math"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Class is the kind of a trade's primary risk driver.
type Class uint8

// The risk classes. The last five are commodities.
const (
	Rates Class = iota
	FX
	Credit
	Equity
	Energy
	Electricity // in one hedging set with Energy
	Metals
	FarmGoods
	OtherCommodity
)

func (c Class) hasDuration() bool { return c == Rates || c == Credit }

// Hedging marks the trades that form hedging sets of their own (CRR Art. 277a(2)).
type Hedging uint8

// The kinds of hedging set.
const (
	Ordinary Hedging = iota
	Basis
	Volatility
)

// Payoff tells options from other trades.
type Payoff uint8

// The payoffs. A payer swaption is a Call, and a receiver swaption a Put.
const (
	Linear Payoff = iota
	Call
	Put
)

// Trade is a derivative.
type Trade struct {
	Class   Class
	Hedging Hedging
	// Reference is the currency, currency pair, name or commodity; for a Basis trade,
	// the pair of risk drivers. Trades offset in full only where it is the same string.
	Reference string
	Index     bool // the reference of a credit or equity trade is an index
	Step      int  // the credit quality step of a credit reference, from 1 to 6; 0 is unrated

	Notional, Value float64
	Start, Maturity float64 // Start is 0 for a trade that has begun

	// Sold marks a trade that loses when the rate, price or spread rises, or an option that was written.
	Sold bool
	// Inverted marks a trade that is quoted on the inverse of its Reference, as USD/EUR is of EUR/USD.
	Inverted bool

	Payoff                  Payoff
	Expiry, Forward, Strike float64 // of an option
}

func (t *Trade) check() error {
	switch {
	case t.Class > OtherCommodity || t.Hedging > Volatility || t.Payoff > Put || t.Step < 0 || t.Step >= len(creditFactors):
		return errors.New("its class, hedging set, payoff or step is unknown")
	case !valid.NonNegative(t.Notional, t.Start, t.Maturity-t.Start) || !valid.Finite(t.Value):
		return errors.New("it needs a value, a notional of 0 or more, and a start from 0 to its maturity")
	case t.Payoff == Linear:
		return nil
	case !valid.Positive(t.Expiry) || !valid.Finite(t.Forward, t.Strike):
		return errors.New("an option needs an expiry above 0, a forward and a strike")
	case t.Class != Rates && !valid.Positive(t.Forward, t.Strike):
		return errors.New("only an option on rates may have a forward or a strike of 0 or less")
	}
	return nil
}

// supervisory is the parameters of one kind of reference (CRE52.72; CRR Art. 279a to 280e and 282(4)).
type supervisory struct {
	factor, correlation, volatility float64
	originalFactor                  float64 // for rates and credit, per year of maturity
}

var (
	commodity  = supervisory{factor: 0.18, correlation: 0.4, volatility: 0.7, originalFactor: 0.18}
	classRules = [...]supervisory{
		Rates:          {factor: 0.005, volatility: 0.5, originalFactor: 0.005},
		FX:             {factor: 0.04, volatility: 0.15, originalFactor: 0.04},
		Credit:         {correlation: 0.5, volatility: 1, originalFactor: 0.06},
		Equity:         {factor: 0.32, correlation: 0.5, volatility: 1.2, originalFactor: 0.32},
		Energy:         commodity,
		Electricity:    {factor: 0.4, correlation: 0.4, volatility: 1.5, originalFactor: 0.4},
		Metals:         commodity,
		FarmGoods:      commodity,
		OtherCommodity: commodity,
	}
	equityIndex      = supervisory{factor: 0.2, correlation: 0.8, volatility: 0.75}
	investmentIndex  = supervisory{factor: 0.0038, correlation: 0.8, volatility: 0.8}
	speculativeIndex = supervisory{factor: 0.0106, correlation: 0.8, volatility: 0.8}

	// creditFactors is by step. An unrated name takes the factor of step 3 (CRR Art. 280c(5)(a)(ii)).
	creditFactors = [...]float64{0: 0.0054, 1: 0.0038, 2: 0.0042, 3: 0.0054, 4: 0.0106, 5: 0.016, 6: 0.06}

	// hedgingCoefficients scale the factor (CRR Art. 280).
	hedgingCoefficients = [...]float64{Ordinary: 1, Basis: 0.5, Volatility: 5}
)

func (t *Trade) rules() supervisory {
	const lastInvestmentStep = 3
	rules := classRules[t.Class]
	switch {
	case t.Class == Equity && t.Index:
		return equityIndex
	case t.Class != Credit:
	case !t.Index:
		rules.factor = creditFactors[t.Step]
	case t.Step == 0 || t.Step > lastInvestmentStep:
		return speculativeIndex
	default:
		return investmentIndex
	}
	return rules
}

// adjustedNotional weighs rates and credit trades by their supervisory duration (CRE52.34; CRR Art. 279b).
func (t *Trade) adjustedNotional() float64 {
	const rate = 0.05
	if !t.Class.hasDuration() {
		return t.Notional
	}
	duration := (math.Exp(-rate*t.Start) - math.Exp(-rate*t.Maturity)) / rate
	return t.Notional * max(duration, tenDays)
}

// delta gives the supervisory delta (CRR Art. 279a).
func (t *Trade) delta() float64 {
	sign := 1.0
	if t.Sold != t.Inverted {
		sign = -1
	}
	switch t.Payoff {
	case Call:
		return sign * normal.CDF(t.d1())
	case Put:
		return -sign * normal.CDF(-t.d1())
	}
	return sign
}

// d1 is Black's, at the supervisory volatility. The forward and the strike of an option on
// rates are shifted until neither is below 0.1% (Regulation (EU) 2021/931, Art. 5).
func (t *Trade) d1() float64 {
	const leastRate = 0.001
	shift := 0.0
	if t.Class == Rates {
		shift = max(leastRate-min(t.Forward, t.Strike), 0)
	}
	deviation := t.rules().volatility * math.Sqrt(t.Expiry)
	return math.Log((t.Forward+shift)/(t.Strike+shift))/deviation + deviation/2
}
