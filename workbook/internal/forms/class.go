package forms

import "creditsheet/calc/capital"

// Class is an exposure class of the forms (CRR Art. 147).
type Class uint8

// The classes, in the order of their sheets. The memo classes come last.
const (
	Total Class = iota
	sovereigns
	regional
	publicSector
	institutions
	corporateSME
	specialised
	otherCorporate
	propertySME
	propertyOther
	residential
	revolving
	retailSME
	retailNonSME
	otherRetail
	memoLarge
	memoSME
	memoPropertySME
	memoPropertyOther
	memoRetailSME
	memoRetailOther
)

// noMemo stands for the memo class of a position that no memo sheet shows.
const noMemo = Total

// classNames gives each class in full, and short enough for a sheet's tab.
var classNames = [...]struct{ full, short string }{
	Total:             {"Total", "Total"},
	sovereigns:        {"Sovereigns", "Sovereigns"},
	regional:          {"Regional governments", "Regional govts"},
	publicSector:      {"Public sector", "Public sector"},
	institutions:      {"Institutions", "Institutions"},
	corporateSME:      {"Corporate SME", "Corporate SME"},
	specialised:       {"Specialised lending", "Spec lending"},
	otherCorporate:    {"Other corporate", "Other corporate"},
	propertySME:       {"Retail property SME", "Property SME"},
	propertyOther:     {"Retail property non-SME", "Property non-SME"},
	residential:       {"Retail residential", "Residential"},
	revolving:         {"Retail QRRE", "QRRE"},
	retailSME:         {"Other retail SME", "Retail SME"},
	retailNonSME:      {"Other retail non-SME", "Retail non-SME"},
	otherRetail:       {"Other retail", "Other retail"},
	memoLarge:         {"Memo: large corporates", "Memo large corp"},
	memoSME:           {"Memo: corporate SME", "Memo corp SME"},
	memoPropertySME:   {"Memo: retail property SME", "Memo prop SME"},
	memoPropertyOther: {"Memo: retail property non-SME", "Memo prop non-SME"},
	memoRetailSME:     {"Memo: other retail SME", "Memo retail SME"},
	memoRetailOther:   {"Memo: other retail non-SME", "Memo ret non-SME"},
}

func (c Class) String() string { return classNames[c].full }

func (c Class) isMemo() bool { return c >= memoLarge }

// classOf gives the class that a position counts in, and the memo class that shows the position again.
func (l Layout) classOf(p *Position) (class, memo Class) {
	switch c := p.Class; {
	case c == capital.Sovereign:
		return sovereigns, noMemo
	case c == capital.RegionalGovernment && l.CRR3:
		return regional, noMemo
	case c == capital.PublicSector && l.CRR3:
		return publicSector, noMemo
	case c == capital.Bank || c == capital.RegionalGovernment || c == capital.PublicSector:
		return institutions, noMemo
	case c.IsSpecialised() || p.Approach == capital.Slotting:
		return specialised, noMemo
	case c == capital.QRRE:
		return revolving, noMemo
	case c.IsRetail():
		return l.retailClassOf(p)
	case !l.CRR3:
		return p.bySize(corporateSME, otherCorporate), noMemo
	case p.Large:
		return otherCorporate, memoLarge
	}
	return otherCorporate, p.bySize(memoSME, noMemo)
}

func (l Layout) retailClassOf(p *Position) (class, memo Class) {
	switch {
	case !l.CRR3 && p.OnProperty:
		return p.bySize(propertySME, propertyOther), noMemo
	case !l.CRR3:
		return p.bySize(retailSME, retailNonSME), noMemo
	case p.isSecuredOn(capital.Residential):
		return residential, p.bySize(memoPropertySME, memoPropertyOther)
	case p.OnProperty:
		return otherRetail, p.bySize(memoPropertySME, memoPropertyOther)
	}
	return otherRetail, p.bySize(memoRetailSME, memoRetailOther)
}

func (p *Position) bySize(sme, other Class) Class {
	if p.SME {
		return sme
	}
	return other
}
