package solvency

import (
	"cmp"
	"slices"

	rules "creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// countryShare is the exposures in one country that count for the countercyclical buffer.
type countryShare struct {
	code      string // "" is at home
	rwa, rate float64
	hasRate   bool
	first     sheets.Row
}

// countercyclical is the bank's own buffer rate: the mean of the countries'
// rates, weighted by the capital for relevant exposures there (CRD Art. 140).
type countercyclical struct {
	countries []*countryShare // the largest first
	rwa, rate float64
}

func isPublic(c rules.Class) bool {
	return slices.Contains([]rules.Class{rules.Sovereign, rules.RegionalGovernment, rules.PublicSector, rules.DevelopmentBank, rules.InternationalBody}, c)
}

// isRelevant reports whether a class is none of those in CRR Art. 112(a) to (f).
func isRelevant(c rules.Class) bool { return !isPublic(c) && c != rules.Bank }

// relevantRWA gives the RWA of a facility that counts. A guaranteed part goes by its guarantor's class.
// The standardised approach puts defaults, covered bonds and loans on property in classes of their own,
// and from the final Basel III reforms on, subordinated debt too.
func relevantRWA(terms *rules.Exposure, legs *rules.Legs, regime rules.Regime) float64 {
	own := legs.RWA
	covered := 0.0
	for i := range legs.Covered {
		leg := &legs.Covered[i]
		own -= leg.RiskWeight * leg.EAD
		if isRelevant(leg.Class) {
			covered += leg.RiskWeight * leg.EAD
		}
	}
	switch {
	case isRelevant(terms.Class):
	case legs.Own.Approach != rules.Standardised:
		own = 0
	case terms.Defaulted || terms.Seniority == rules.CoveredBond:
	case terms.Seniority == rules.Subordinated && terms.Class != rules.Sovereign && regime != rules.BaselII && regime != rules.CRR:
	case legs.Split != nil:
		own = legs.Split.Property.RWA
	default:
		own = 0
	}
	return max(own, 0) + covered
}

func readCountercyclical(r *analysis.Run, a *capital.Assessment) countercyclical {
	var c countercyclical
	byCountry := make(map[*book.CountryFacts]*countryShare)
	for i := range a.Legs {
		f := &a.Book.Facilities[i]
		rwa := relevantRWA(&f.Terms, &a.Legs[i], a.Rules.Regime())
		if rwa == 0 {
			continue
		}
		country := a.Book.CountryOf(f)
		if byCountry[country] == nil {
			byCountry[country] = newCountryShare(r, country, f.Source)
			c.countries = append(c.countries, byCountry[country])
		}
		byCountry[country].rwa += rwa
		c.rwa += rwa
	}
	for _, country := range c.countries {
		c.rate += country.rate * country.rwa / c.rwa
	}
	slices.SortStableFunc(c.countries, func(x, y *countryShare) int { return cmp.Compare(y.rwa, x.rwa) })
	c.review(r)
	return c
}

func newCountryShare(r *analysis.Run, country *book.CountryFacts, first sheets.Row) *countryShare {
	share := &countryShare{code: country.Code, first: first}
	switch {
	case country.Code == "":
		share.rate = r.Settings.Number(homeRate)
		share.hasRate = r.Settings.Given(homeRate)
	case country.Listed:
		share.rate = country.CountercyclicalRate
		share.hasRate = r.Table(book.CountriesSheet).Has(book.CountercyclicalRate)
	}
	return share
}

// review warns where a rate of 0 is assumed for more than 1% of the relevant RWA.
func (c countercyclical) review(r *analysis.Run) {
	const materialShare = 0.01
	var unlisted []*countryShare
	unlistedShare := 0.0
	for _, country := range c.countries {
		share := country.rwa / c.rwa
		switch {
		case country.hasRate:
		case country.code != "":
			unlisted = append(unlisted, country)
			unlistedShare += share
		case share > materialShare:
			at := r.Settings.Place(cet1)
			r.Log.Warnf(at, "Facilities with no Country are at home (%s of the RWA that counts), and the countercyclical rate there is taken as 0. Enter it on Questions, or in the setting %s.", percent(share), homeRate.Name)
			q := issue.AboutSetting(at, "What is the countercyclical buffer rate in the bank's own country? Type it with its per cent sign.", homeRate.Name, nil, "")
			q.Dated = true
			r.Log.Ask(q)
		}
	}
	if unlistedShare > materialShare {
		codes := spelling.Each(unlisted, func(country *countryShare) string { return country.code })
		unlisted[0].first.Warnf(book.Country, "There is no Countercyclical rate for %s (%s of the RWA that counts), so it is taken as 0. Give each country a row with its rate on a Countries sheet. The setting %s serves only facilities with no Country.",
			spelling.SomeWords(codes), percent(unlistedShare), homeRate.Name)
	}
}

func (c countercyclical) table() report.Table {
	return report.NewTable("Buffer by country", "The countercyclical buffer is the mean of these rates, weighted by RWA. Claims on public bodies and banks do not count.", len(c.countries),
		report.Text("Country", func(i int) string { return cmp.Or(c.countries[i].code, "At home") }),
		report.Money("RWA", func(i int) float64 { return c.countries[i].rwa }),
		report.Percent("Share", func(i int) float64 { return c.countries[i].rwa / c.rwa }),
		report.Percent("Rate", func(i int) float64 { return c.countries[i].rate }))
}
