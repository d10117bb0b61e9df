package solvency

import (
	"cmp"
	"math"

	rules "creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
)

// measurer adds each facility to its group, and moves what is protected to the providers.
type measurer struct {
	*groups
	credit         *capital.Assessment
	rules          *rules.Rules // apart from capital's, so that Capital rules lists only what bore on capital
	isBasel        bool
	deductProperty bool

	unnamed []*group // providers that have no name, each as a group of its own
}

func measure(r *analysis.Run, credit *capital.Assessment) *measurer {
	regime := credit.Rules.Regime()
	m := &measurer{
		groups: newGroups(credit.Book), credit: credit, rules: book.NewRules(book.RuleOptions(r)),
		isBasel:        regime == rules.BaselII || regime == rules.BaselIII,
		deductProperty: regime == rules.CRR || regime == rules.CRR3,
	}
	if r.Settings.Has(deductProperty) {
		m.deductProperty = r.Settings.Flag(deductProperty)
	}
	e := new(rules.Exposure)
	for i := range credit.Legs {
		protection := credit.Terms(i, e)
		if hasClient(e.Class) {
			m.addFacility(i, e, protection)
		}
	}
	return m
}

func hasClient(c rules.Class) bool {
	return c != rules.CashItem && c != rules.ItemInCollection && c != rules.LeaseResidual && c != rules.OtherAsset
}

func (m *measurer) addFacility(i int, e *rules.Exposure, protection []rules.Protection) {
	client := m.ofObligor[m.book.Facilities[i].Obligor]
	left := m.exposureValue(e)
	client.before += left
	// Only protection that the standardised approach knows counts here (CRR Art. 399(3), 401(2)).
	e.Approach = rules.Standardised
	if m.isExempt(e) {
		client.exempt += left
		return
	}
	for k, use := range m.uses(e, protection) {
		covered := min(use.Covers, left)
		if covered > 0 {
			m.move(book.Pledge{Facility: i, Index: k}, &protection[k], client, covered)
			left -= covered
		}
	}
	if m.deductProperty {
		e.Protect(protection)
		secured := min(m.securedOnProperty(e), left)
		client.protected += secured
		left -= secured
	}
	client.hold(e.Class, left)
}

// hold counts an amount on a member of some class against the group's limit.
func (g *group) hold(class rules.Class, amount float64) {
	g.isFinancial = g.isFinancial || class == rules.OtherFinancial
	if class == rules.Bank {
		g.HasBank = true
		g.ToBanks += amount
	} else {
		g.ToOthers += amount
	}
}

// exposureValue is net of provisions and has no weight. The EU and the UK take undrawn
// amounts in full (CRR Art. 389); Basel takes them at their CCF, and at least at 10% (LEX30.6).
func (m *measurer) exposureValue(e *rules.Exposure) float64 {
	const leastCCF = 0.1
	on, off := e.Balances()
	if m.isBasel && off > 0 {
		off *= max(m.standardCCF(e), leastCCF)
	}
	if off == 0 && e.EAD > on {
		on = e.EAD
	}
	return max(on+off-e.Provisions, 0) * (1 + e.Haircut)
}

// standardCCF takes a CCF in a standardised row with no Undrawn type for the supervisory one, as capital does.
func (m *measurer) standardCCF(e *rules.Exposure) float64 {
	if e.Approach == rules.Standardised && e.Item == rules.UnstatedItem && !math.IsNaN(e.CCF) {
		return e.CCF
	}
	return m.rules.SupervisoryCCF(e, rules.Standardised)
}

// isExempt reports whether a claim is on a public body that takes 0% unsecured (CRR Art. 400(1)(a) to (e)).
// Basel exempts every sovereign.
func (m *measurer) isExempt(claim *rules.Exposure) bool {
	return isPublic(claim.Class) && (m.isBasel && claim.Class == rules.Sovereign || m.rules.Legs(claim, nil).RiskWeight == 0)
}

// uses gives what each item covers. A guarantor counts if its weight is no higher than that
// of an unsecured claim on the client (CRR Art. 403(1)), where capital asks for a lower one.
func (m *measurer) uses(e *rules.Exposure, protection []rules.Protection) []rules.Use {
	const justAbove = 1e-6
	if len(protection) == 0 {
		return nil
	}
	var details rules.Details
	if e.Details != nil {
		details = *e.Details
	}
	details.Override = m.rules.Legs(e, protection).Split.Unsecured.RiskWeight + justAbove
	details.Overridden = true
	unsecured := *e
	unsecured.Details = &details
	return m.rules.Legs(&unsecured, protection).Split.Items
}

// move takes a covered amount from the client, and gives it to the guarantor or the issuer (CRR Art. 401(4), 403).
func (m *measurer) move(p book.Pledge, item *rules.Protection, client *group, amount float64) {
	isGuarantee := item.Kind == rules.UnfundedProtection
	switch {
	case !isGuarantee && item.Security.Instrument == rules.Cash: // CRR Art. 400(1)(g)
		client.exempt += amount
		return
	case !isGuarantee && item.Security.Instrument == rules.Gold:
		client.protected += amount
		return
	}
	claim := claimOn(item)
	isExempt := m.isExempt(&claim)
	if isExempt && isGuarantee {
		client.exempt += amount
	} else {
		client.protected += amount
	}
	provider := m.provider(p, isExempt)
	switch {
	case provider == nil:
	case isExempt:
		provider.takenOn += amount
		provider.exempt += amount
	default:
		provider.takenOn += amount
		provider.hold(claim.Class, amount)
	}
}

func claimOn(item *rules.Protection) rules.Exposure {
	claim := rules.NewExposure()
	claim.Approach = rules.Standardised
	claim.EAD = 1
	claim.Class = item.Provider.Class
	claim.Step = cmp.Or(item.Provider.Step, item.Security.Step)
	claim.Quality = item.Provider.Quality
	claim.Details = item.Provider.Details
	return claim
}

// provider gives the group of an item's provider, or nil for one that is exempt and has no name.
func (m *measurer) provider(p book.Pledge, isExempt bool) *group {
	f := &m.book.Facilities[p.Facility]
	item, listed := m.book.Item(p)
	if listed && item.Provider() != "" {
		if known := m.find(item.Provider()); known != nil {
			return known
		}
		return m.named(item.Provider(), f.Source)
	}
	if isExempt {
		return nil
	}
	name := "Provider for " + f.ID
	if listed {
		name = "Provider of " + item.ID()
	}
	count := len(m.all)
	provider := m.named(name, f.Source)
	if len(m.all) > count {
		m.unnamed = append(m.unnamed, provider)
	}
	return provider
}

// securedOnProperty gives what a qualifying home or premises, not let, takes off: the loan's part of
// 55% of the value, or 50% before 2025, after the liens of other lenders (CRR Art. 402).
func (m *measurer) securedOnProperty(e *rules.Exposure) float64 {
	var d rules.Details
	if e.Details != nil {
		d = *e.Details
	}
	property, secured := e.SecuredOn()
	isLet := (e.IncomeProducing || e.Class == rules.IPRE) && !(property == rules.Residential && d.TreatedAsHome)
	if !secured || property == rules.Development || isLet || d.NotQualifying {
		return 0
	}
	on, off := e.Balances()
	value := e.Collateral[rules.RealEstate]
	if e.LTV > 0 {
		value = (on + off) / e.LTV
	}
	if on+off == 0 {
		return 0
	}
	return max(m.securingShare(property, d.Market)*value-d.PriorLiens, 0) * (on + off) / (on + off + d.EqualLiens)
}

// securingShare is 0 in a country whose supervisor has raised the weight on such property.
func (m *measurer) securingShare(property rules.Property, market *rules.PropertyMarket) float64 {
	share := 0.55
	homeWeight := 0.2
	premisesWeight := 0.6
	if m.rules.Regime() == rules.CRR {
		share = 0.5
		homeWeight = 0.35
		premisesWeight = 0.5
	}
	switch {
	case market == nil:
		return share
	case property == rules.Residential && market.ResidentialWeight <= homeWeight:
		return min(share, cmp.Or(market.ResidentialShare, share))
	case property == rules.Commercial && market.CommercialWeight <= premisesWeight:
		return min(share, cmp.Or(market.CommercialShare, share))
	}
	return 0
}
