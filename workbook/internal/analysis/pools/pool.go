package pools

import (
	"math"
	"strings"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

const maxNames = 1_000_000

var (
	poolName = &schema.Column{
		Name: "Pool", Also: []string{"Pool name", "Pool ID", "Basket", "Index"}, Required: true, Help: "The pool or basket that the row belongs to.",
	}
	memberName = &schema.Column{
		Name: "Name", Also: []string{"Reference entity", "Entity", "Issuer", "Obligor", "Constituent"},
		Help: "The reference entity. With no Hazard rate, its credit curve is used.",
	}
	memberCount = &schema.Column{
		Name: "Count", Also: []string{"Names", "Number of names", "Number"}, Kind: schema.Count, Range: schema.Between(1, maxNames), Default: "1",
		Help: "How many such names there are. They are alike, but each defaults on its own.",
	}
	memberNotional = &schema.Column{
		Name: "Notional", Also: []string{"Nominal", "Amount", "Exposure"}, Kind: schema.Amount, Range: schema.Positive, Default: "1",
		Help: "The size of each name. Only its share of the pool matters.",
	}
	memberHazard = &schema.Column{
		Name: "Hazard rate", Also: []string{"Hazard", "Intensity", "Default intensity"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "A flat risk-neutral hazard rate. If blank, the Name's credit curve is used.",
	}
	memberRecovery = &schema.Column{
		Name: "Recovery", Also: []string{"Recovery rate"}, Complement: []string{"LGD"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The recovery rate. If blank, that of the credit curve, or else 40%.",
	}

	// Sheet holds the names of the pools.
	Sheet = &schema.Sheet{
		Name: "Pool", Also: []string{"Pools", "Constituents", "Reference pool"},
		Help:    "The names behind baskets, indices and tranches, one row per name or per group of like names.",
		Columns: []*schema.Column{poolName, memberName, memberCount, memberNotional, memberHazard, memberRecovery},
	}
)

const standardRecovery = 0.4

// Member is a row of a pool: Count names that are alike.
type Member struct {
	Name     string // may be ""
	Count    int
	Notional float64 // of each name
	Recovery float64
	Hazard   curve.Hazard        // risk-neutral
	Curve    *market.CreditCurve // that the hazard comes from; nil for a flat rate
	Row      schema.Row
}

// Pool is a pool all of whose rows are fit to use.
type Pool struct {
	Name    string
	Members []*Member
}

// Size is the number of names.
func (p *Pool) Size() int {
	n := 0
	for _, m := range p.Members {
		n += m.Count
	}
	return n
}

// Set is the pools of a workbook.
type Set struct {
	Pools []*Pool // those fit to use

	byPool map[string]*Pool     // nil for a pool in error
	byName map[string][]*Member // in error or not
}

// Find gives a pool. One that is listed but in error is nil.
func (s Set) Find(pool string) (p *Pool, listed bool) {
	p, listed = s.byPool[key(pool)]
	return p, listed
}

// FindName gives a single name: the rows with that Name, or else the only row of
// a Pool so named. It is nil, though listed, if a row is in error or the rows
// differ in hazard or recovery.
func (s Set) FindName(name string) (m *Member, listed bool) {
	members := s.byName[key(name)]
	if len(members) == 0 {
		p, listed := s.Find(name)
		if p == nil || p.Size() > 1 {
			return nil, listed && p == nil
		}
		members = p.Members
	}
	first := members[0]
	for _, m := range members {
		if !m.Row.OK() || m.Curve != first.Curve || m.Recovery != first.Recovery || m.Hazard.PD(1) != first.Hazard.PD(1) {
			return nil, true
		}
	}
	return first, true
}

// key is the form in which names are compared.
func key(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// All reads the Pool sheet; without it the set is empty. One pool's error leaves
// the others fit to use.
var All = analysis.NewShared(func(r *analysis.Run) (Set, bool) {
	t := r.Table(Sheet)
	if t == nil {
		return Set{}, true
	}
	s := Set{byPool: make(map[string]*Pool), byName: make(map[string][]*Member)}
	var all []*Pool
	orphans := false
	for _, row := range t.Rows() {
		m := readMember(r, row)
		if m.Name != "" {
			s.byName[key(m.Name)] = append(s.byName[key(m.Name)], m)
		}
		if !row.Has(poolName) {
			orphans = true // any pool may be short of this row
			continue
		}
		k := key(row.Text(poolName))
		if s.byPool[k] == nil {
			s.byPool[k] = &Pool{Name: row.Text(poolName)}
			all = append(all, s.byPool[k])
		}
		s.byPool[k].Members = append(s.byPool[k].Members, m)
	}
	for _, p := range all {
		if p.check() && !orphans {
			s.Pools = append(s.Pools, p)
		} else {
			s.byPool[key(p.Name)] = nil
		}
	}
	return s, t.Len() > 0
})

func (p *Pool) check() bool {
	if p.Size() > maxNames {
		p.Members[0].Row.Errorf(memberCount, "The pool %s has %d names, and at most %d are allowed. Lower the Counts.", p.Name, p.Size(), maxNames)
	}
	ok := true
	for _, m := range p.Members {
		ok = ok && m.Row.OK()
	}
	return ok
}

func readMember(r *analysis.Run, row schema.Row) *Member {
	m := &Member{Name: row.Text(memberName), Count: row.Int(memberCount), Notional: row.Number(memberNotional), Recovery: row.Number(memberRecovery), Row: row}
	recovery := standardRecovery
	switch {
	case !row.Blank(memberHazard):
		m.Hazard = curve.FlatHazard(row.NumberOr(memberHazard, 0))
	case m.Name == "":
		row.Errorf(memberHazard, "The row has neither a Hazard rate nor a Name with a credit curve. Enter one of them.")
	default:
		credit, _ := market.CreditCurves.Get(r)
		var quoted bool
		switch m.Curve, quoted = credit.Find(m.Name); {
		case m.Curve != nil:
			m.Hazard, recovery = m.Curve.Hazard, m.Curve.Recovery
		case quoted:
			row.Errorf(memberName, "The credit curve of %s could not be built. Correct the errors in its quotes.", m.Name)
		default:
			row.Errorf(memberName, "%s has no credit curve. Correct the Name, add its CDS quotes, or enter a Hazard rate.", m.Name)
		}
	}
	if math.IsNaN(m.Recovery) {
		m.Recovery = recovery
	}
	return m
}
