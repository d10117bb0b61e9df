package pools

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

const maxNames = 1_000_000

var (
	poolName = &schema.Column{
		Name: "Pool", Also: []string{"Pool name", "Pool ID", "Basket", "Index"}, Required: true, Help: "The pool or basket that the row belongs to.",
	}
	memberName = &schema.Column{
		Name: "Name", Also: []string{"Reference entity", "Entity", "Issuer", "Obligor", "Constituent"},
		Help: "The reference entity. With no Hazard rate, its curve from CDS quotes, Bond quotes or Intensities is used.",
	}
	memberCount = &schema.Column{
		Name: "Count", Also: []string{"Names", "Number of names", "Number"}, Kind: schema.Count, Range: schema.Between(1, maxNames), Default: "1",
		Help: "How many such names there are. They are alike, but each defaults on its own.",
	}
	memberNotional = &schema.Column{
		Name: "Notional", Also: []string{"Nominal", "Amount", "Exposure", "Weight"}, Kind: schema.Amount, Range: schema.Positive, Default: "1",
		Help: "The size of each name. Only its share of the pool matters.",
	}
	memberHazard = &schema.Column{
		Name: "Hazard rate", Also: []string{"Hazard", "Intensity", "Default intensity"}, Kind: schema.Rate, Range: schema.Between(0, 10),
		Help: "A flat risk-neutral hazard rate. If blank, the Name's credit curve is used; with no Name either, the pool's index quote on Tranche quotes.",
	}
	memberRecovery = &schema.Column{
		Name: "Recovery", Also: []string{"Recovery rate"}, Complement: []string{"LGD"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The recovery rate. If blank, that of the credit curve, or else 40%.",
	}
	// MemberCorrelation is a name's own asset correlation.
	MemberCorrelation = &schema.Column{
		Name: "Correlation", Also: []string{"Asset correlation", "Rho"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The name's own asset correlation, not a loading. It replaces the Correlation of the trade. If blank, the trade's is used.",
	}
	memberAssets = &schema.Column{
		Name: "Assets", Also: []string{"Asset value"}, Kind: schema.Amount, Range: schema.Positive,
		Help: "In place of a Hazard rate, with Barrier and Asset volatility: the name defaults when its assets first touch the barrier (Black-Cox).",
	}
	memberBarrier = &schema.Column{
		Name: "Barrier", Also: []string{"Default point", "Debt"}, Kind: schema.Amount, Range: schema.Positive, Help: "The level of the Assets at which the name defaults.",
	}
	memberVolatility = &schema.Column{
		Name: "Asset volatility", Kind: schema.Rate, Range: schema.Between(0.01, 3), Help: "The yearly volatility of the Assets.",
	}
	memberWeights = &schema.Column{
		Name: "Weight <factor>", Kind: schema.Number, Range: schema.Between(0, 1000),
		Family: func(header string) (string, bool) {
			word, factor, _ := strings.Cut(strings.TrimSpace(strings.ReplaceAll(header, "_", " ")), " ")
			factor = strings.TrimSpace(factor)
			return factor, strings.EqualFold(word, "weight") && factor != "" && factor[0] != '('
		},
		Help: "For the intensity model: the weight in the name's hazard rate of a factor on Intensities. If a row has none, the trade's Correlation sets them.",
	}

	// Sheet holds the names of the pools.
	Sheet = &schema.Sheet{
		Name: "Pool", Also: []string{"Pools", "Constituents", "Reference pool"},
		Help:    "The names behind baskets, indices and tranches, one row per name or per group of like names.",
		Columns: []*schema.Column{poolName, memberName, memberCount, memberNotional, memberHazard, memberRecovery, MemberCorrelation, memberAssets, memberBarrier, memberVolatility, memberWeights},
	}
)

// Pool is a pool all of whose rows are fit to use.
type Pool struct {
	Name    string
	Members []*Member

	indexRates []indexRate // if the names' hazard rate comes from the index quotes
}

// Size is the number of names.
func (p *Pool) Size() int {
	n := 0
	for _, m := range p.Members {
		n += m.Count
	}
	return n
}

// OwnCorrelations counts the rows that have a Correlation of their own.
func (p *Pool) OwnCorrelations() int {
	n := 0
	for _, m := range p.Members {
		if m.Correlation != nil {
			n++
		}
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
	p, listed = s.byPool[spelling.NameKey(pool)]
	return p, listed
}

// FindName gives a single name: the rows with that Name, or else the only row of
// a Pool so named. It is nil, though listed, if a row is in error or the rows
// differ in hazard or recovery.
func (s Set) FindName(name string) (m *Member, listed bool) {
	members := s.byName[spelling.NameKey(name)]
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
		m := readMember(r, t, row)
		if m.Name != "" {
			s.byName[spelling.NameKey(m.Name)] = append(s.byName[spelling.NameKey(m.Name)], m)
		}
		if !row.Has(poolName) {
			orphans = true // any pool may be short of this row
			continue
		}
		k := spelling.NameKey(row.Text(poolName))
		if s.byPool[k] == nil {
			s.byPool[k] = &Pool{Name: row.Text(poolName)}
			all = append(all, s.byPool[k])
		}
		s.byPool[k].Members = append(s.byPool[k].Members, m)
	}
	for _, p := range all {
		if p.check(r) && !orphans {
			s.Pools = append(s.Pools, p)
		} else {
			s.byPool[spelling.NameKey(p.Name)] = nil
		}
	}
	return s, t.Len() > 0
})

func (p *Pool) check(r *analysis.Run) bool {
	if p.Size() > maxNames {
		p.Members[0].Row.Errorf(memberCount, "The pool %s has %d names, and at most %d are allowed. Lower the Counts.", p.Name, p.Size(), maxNames)
	}
	if !slices.ContainsFunc(p.Members, func(m *Member) bool { return !m.bare || !m.Row.OK() }) && p.followIndex(r) {
		return true
	}
	ok := true
	for _, m := range p.Members {
		if m.bare {
			m.Row.Errorf(memberHazard, "The row has neither a Hazard rate nor a Name with a credit curve. Enter one of them; or leave them out of every row, and quote the index on Tranche quotes.")
		}
		ok = ok && m.Row.OK()
	}
	return ok
}
