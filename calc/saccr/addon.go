package saccr

import "math"

// hedgingKey tells one hedging set from another (CRR Art. 277a).
type hedgingKey struct {
	class     Class
	hedging   Hedging
	reference string // "" where the set spans references
}

func (t *Trade) hedgingKey() hedgingKey {
	key := hedgingKey{class: t.Class, hedging: t.Hedging}
	if t.Class == Electricity {
		key.class = Energy
	}
	if t.Class == Rates || t.Class == FX || t.Hedging == Basis {
		key.reference = t.Reference
	}
	return key
}

// entityKey tells the reference entities or commodity types of a hedging set apart.
type entityKey struct {
	class     Class
	reference string
	index     bool
}

// entity is the trades on one reference. Its add-on has a sign.
type entity struct{ addOn, correlation float64 }

// hedgingSet is trades that may offset each other.
type hedgingSet struct {
	class    Class
	buckets  [3]float64 // of rates: the signed add-ons by end date
	entities []entity   // of the other classes
	places   map[entityKey]int
}

// addOn gives the sum of the add-ons of all hedging sets, added in the order of the trades.
func addOn(trades []Trade, o Options, maturityFactor func(*Trade) float64) float64 {
	var sets []*hedgingSet
	byKey := make(map[hedgingKey]*hedgingSet)
	for i := range trades {
		t := &trades[i]
		key := t.hedgingKey()
		if byKey[key] == nil {
			byKey[key] = &hedgingSet{class: key.class, places: make(map[entityKey]int)}
			sets = append(sets, byKey[key])
		}
		riskPosition := t.delta() * t.adjustedNotional() * maturityFactor(t)
		byKey[key].add(t, hedgingCoefficients[t.Hedging]*t.rules().factor*riskPosition, o)
	}
	sum := 0.0
	for _, set := range sets {
		sum += set.addOn()
	}
	return sum
}

func (h *hedgingSet) add(t *Trade, signedAddOn float64, o Options) {
	if h.class == Rates {
		h.buckets[bucket(t.Maturity, o)] += signedAddOn
		return
	}
	key := entityKey{class: t.Class, reference: t.Reference, index: t.Index && (t.Class == Credit || t.Class == Equity)}
	place, known := h.places[key]
	if !known {
		place = len(h.entities)
		h.places[key] = place
		h.entities = append(h.entities, entity{correlation: t.rules().correlation})
	}
	h.entities[place].addOn += signedAddOn
}

func bucket(end float64, o Options) int {
	switch {
	case end < 1, end == 1 && o.EUBuckets:
		return 0
	case end <= 5:
		return 1
	}
	return 2
}

// addOn follows CRR Art. 280a for rates, and Art. 280c to 280e for credit, equity and
// commodities. A currency pair is a set of one entity, which gives the absolute value of Art. 280b.
func (h *hedgingSet) addOn() float64 {
	if h.class == Rates {
		short := h.buckets[0]
		medium := h.buckets[1]
		long := h.buckets[2]
		return math.Sqrt(short*short + medium*medium + long*long + 1.4*short*medium + 1.4*medium*long + 0.6*short*long)
	}
	var systematic, idiosyncratic float64
	for _, e := range h.entities {
		systematic += e.correlation * e.addOn
		idiosyncratic += (1 - e.correlation*e.correlation) * e.addOn * e.addOn
	}
	return math.Sqrt(systematic*systematic + idiosyncratic)
}
