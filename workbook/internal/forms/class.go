package forms

import "slices"

// class is an exposure class of the forms, or a type of specialised lending.
type class uint8

// The classes, in the order of their sheets.
const (
	total class = iota

	// Of the IRB approach (CRR Art. 147).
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

	// Memo classes show some exposures a second time.
	memoLarge
	memoSME
	memoPropertySME
	memoPropertyOther
	memoRetailSME
	memoRetailOther

	// Classes that have no IRB weight here, and appear only in C 08.07.
	equity
	funds
	otherAssets

	// Of the standardised approach (CRR Art. 112).
	saSovereigns
	saRegional
	saPublicSector
	saDevelopmentBanks
	saInternational
	saInstitutions
	saCorporates // the parent of the next two
	saOtherCorporate
	saSpecialised
	saRetail
	saProperty // the parent of propertyParts
	saResidentialSecured
	saResidentialUnsecured
	saResidentialOther
	saResidentialIPRE
	saResidentialOtherIPRE
	saCommercialSecured
	saCommercialUnsecured
	saCommercialOther
	saCommercialIPRE
	saCommercialOtherIPRE
	saDevelopment
	saDefault
	saSubordinated
	saCoveredBonds
	saShortTerm
	saFunds
	saEquity
	saOtherItems

	// The types of specialised lending (CRR Art. 147(8)).
	projectFinance
	incomeProducing
	objectFinance
	commodityFinance
)

// noClass stands where a profile has no memo class, or no type of specialised lending.
const noClass = total

// classFacts names a class. A member is its code in the EBA's framework 4.2.
type classFacts struct {
	name             string
	short            string // for a sheet's tab; "" if the name fits
	member           string // under A-IRB, for an IRB class
	foundationMember string
}

func irbClass(name, short, advancedMember, foundationMember string) classFacts {
	c := classFacts{name: name, short: short}
	if advancedMember != "" {
		c.member = "eba_qAE:" + advancedMember
	}
	if foundationMember != "" {
		c.foundationMember = "eba_qAE:" + foundationMember
	}
	return c
}

func saClass(name, short, member string) classFacts {
	return classFacts{name: name, short: short, member: "eba_qEC:" + member}
}

func lendingType(name, member string) classFacts {
	return classFacts{name: name, member: "eba_qTA:" + member}
}

const saTotalMember = "eba_qEC:qx01"

var saTotal = Key{class: total, approach: standardised}

var classes = [...]classFacts{
	total:             irbClass("Total", "", "qx2023", "qx2022"),
	sovereigns:        irbClass("Sovereigns", "", "qx2021", "qx2020"),
	regional:          irbClass("Regional governments", "Regional govts", "qx2071", "qx2072"),
	publicSector:      irbClass("Public sector", "", "qx2073", "qx2074"),
	institutions:      irbClass("Institutions", "", "", "qx2018"),
	corporateSME:      {name: "Corporate SME"},
	specialised:       irbClass("Specialised lending", "Spec lending", "qx2015", "qx2014"),
	otherCorporate:    irbClass("Other corporate", "", "qx2013", "qx2012"),
	propertySME:       {name: "Retail property SME", short: "Property SME"},
	propertyOther:     {name: "Retail property non-SME", short: "Property non-SME"},
	residential:       irbClass("Retail residential", "Residential", "qx2068", ""),
	revolving:         irbClass("Retail QRRE", "QRRE", "qx2009", ""),
	retailSME:         {name: "Other retail SME", short: "Retail SME"},
	retailNonSME:      {name: "Other retail non-SME", short: "Retail non-SME"},
	otherRetail:       irbClass("Other retail", "", "qx2081", ""),
	memoLarge:         irbClass("Memo: large corporates", "Memo large corp", "qx2077", "qx2078"),
	memoSME:           irbClass("Memo: corporate SME", "Memo corp SME", "qx2079", "qx2080"),
	memoPropertySME:   irbClass("Memo: retail property SME", "Memo prop SME", "qx2011", ""),
	memoPropertyOther: irbClass("Memo: retail property non-SME", "Memo prop non-SME", "qx2010", ""),
	memoRetailSME:     irbClass("Memo: other retail SME", "Memo retail SME", "qx2008", ""),
	memoRetailOther:   irbClass("Memo: other retail non-SME", "Memo ret non-SME", "qx2007", ""),

	equity:      {name: "Equity"},
	funds:       {name: "Funds"},
	otherAssets: {name: "Other assets"},

	saSovereigns:           saClass("Sovereigns", "", "qx16"),
	saRegional:             saClass("Regional governments", "", "qx23"),
	saPublicSector:         saClass("Public sector", "", "qx22"),
	saDevelopmentBanks:     saClass("Development banks", "", "qx21"),
	saInternational:        saClass("International organisations", "International bodies", "qx20"),
	saInstitutions:         saClass("Institutions", "", "qx19"),
	saCorporates:           saClass("Memo: all corporates", "Memo all corporates", "qx17"),
	saOtherCorporate:       saClass("Other corporate", "", "qx2036"),
	saSpecialised:          saClass("Specialised lending", "", "qx2037"),
	saRetail:               saClass("Retail", "", "qx26"),
	saProperty:             saClass("All property and ADC", "", "qx2038"),
	saResidentialSecured:   saClass("Residential non-IPRE, secured part", "Resid secured", "qx2039"),
	saResidentialUnsecured: saClass("Residential non-IPRE, unsecured part", "Resid unsecured", "qx2040"),
	saResidentialOther:     saClass("Residential non-IPRE, other", "Resid other", "qx2041"),
	saResidentialIPRE:      saClass("Residential IPRE", "Resid IPRE", "qx2042"),
	saResidentialOtherIPRE: saClass("Residential IPRE, other", "Resid other IPRE", "qx2043"),
	saCommercialSecured:    saClass("Commercial non-IPRE, secured part", "Comm secured", "qx2060"),
	saCommercialUnsecured:  saClass("Commercial non-IPRE, unsecured part", "Comm unsecured", "qx2061"),
	saCommercialOther:      saClass("Commercial non-IPRE, other", "Comm other", "qx2063"),
	saCommercialIPRE:       saClass("Commercial IPRE", "Comm IPRE", "qx2058"),
	saCommercialOtherIPRE:  saClass("Commercial IPRE, other", "Comm other IPRE", "qx2062"),
	saDevelopment:          saClass("Land acquisition, development and construction", "ADC", "qx2049"),
	saDefault:              saClass("In default", "", "qx12"),
	saSubordinated:         saClass("Subordinated debt", "", "qx2050"),
	saCoveredBonds:         saClass("Covered bonds", "", "qx13"),
	saShortTerm:            saClass("Short-term rating", "", "qx18"),
	saFunds:                saClass("Funds", "", "qx14"),
	saEquity:               saClass("Equity", "", "qx1"),
	saOtherItems:           saClass("Other items", "", "qx25"),

	projectFinance:   lendingType("Project finance", "qx2039"),
	incomeProducing:  lendingType("IPRE and HVCRE", "qx2186"),
	objectFinance:    lendingType("Object finance", "qx2070"),
	commodityFinance: lendingType("Commodities finance", "qx2071"),
}

// Groups of classes that rows take together.
var (
	corporateClasses = []class{corporateSME, specialised, otherCorporate}
	retailClasses    = []class{propertySME, propertyOther, residential, revolving, retailSME, retailNonSME, otherRetail}
	memoClasses      = []class{memoLarge, memoSME, memoPropertySME, memoPropertyOther, memoRetailSME, memoRetailOther}

	residentialParts = []class{saResidentialSecured, saResidentialUnsecured, saResidentialOther, saResidentialIPRE, saResidentialOtherIPRE}
	commercialParts  = []class{saCommercialSecured, saCommercialUnsecured, saCommercialOther, saCommercialIPRE, saCommercialOtherIPRE}
	propertyParts    = slices.Concat(residentialParts, commercialParts, []class{saDevelopment})
)

func (c class) isAmong(group ...class) bool { return slices.Contains(group, c) }

// isWithin reports whether a standardised class is another, or a part of the other.
func (c class) isWithin(parent class) bool {
	switch parent {
	case total:
		return true
	case saCorporates:
		return c.isAmong(saOtherCorporate, saSpecialised)
	case saProperty:
		return c.isAmong(propertyParts...)
	}
	return c == parent
}

// repeatsOthers reports whether the class's sheet shows exposures that other sheets have too.
func (c class) repeatsOthers() bool {
	return c.isAmong(total, saCorporates, saProperty) || c.isAmong(memoClasses...)
}
