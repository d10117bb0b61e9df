package forms

import (
	"cmp"
	"slices"
	"strings"
)

// Key tells the sheets of a form apart: by class and approach, by the type of
// specialised lending, or by country. The zero Key is that of a form with one sheet.
type Key struct {
	class    class
	approach approach
	country  string // an ISO code, allCountries or OtherCountries
}

// approach is the approach of a sheet, as its name shows it. Slotting uses no own
// estimate of LGD, so it is reported with the foundation approach.
type approach string

const (
	advanced     approach = "A-IRB"
	foundation   approach = "F-IRB"
	standardised approach = "SA"
)

// The keys of C 09 that are no country.
const (
	allCountries = "All countries"
	// OtherCountries takes supranational bodies, and a country that has no ISO code.
	OtherCountries = "Other countries"
)

const countryDomain = "eba_GA:"

// Name gives the key in words, as in "Total A-IRB".
func (k Key) Name() string {
	return cmp.Or(k.country, strings.TrimSpace(classes[k.class].name+" "+string(k.approach)))
}

// ShortName gives the Name as it fits on a sheet's tab.
func (k Key) ShortName() string {
	short := cmp.Or(k.country, classes[k.class].short, classes[k.class].name)
	if k.approach == advanced || k.approach == foundation {
		return short + " " + string(k.approach)
	}
	return short
}

// Member gives the key's code in the EBA's framework 4.2, or "" if it has none.
func (k Key) Member() string {
	switch {
	case k == Key{}:
		return ""
	case k.country == allCountries:
		return countryDomain + "qx2014"
	case k.country == OtherCountries:
		return countryDomain + "qx2000"
	case k.country != "":
		return countryDomain + k.country
	case k.approach == foundation:
		return classes[k.class].foundationMember
	case k == saTotal:
		return saTotalMember
	}
	return classes[k.class].member
}

// isMemberOfBook reports whether some book could have a sheet with the member.
func isMemberOfBook(member string) bool {
	isOfClass := func(c classFacts) bool { return c.member == member || c.foundationMember == member }
	return member == saTotalMember || strings.HasPrefix(member, countryDomain) || slices.ContainsFunc(classes[:], isOfClass)
}

// compareKeys puts A-IRB first, each total before its parts, and other countries last.
func compareKeys(x, y Key) int {
	place := map[string]int{allCountries: -1, OtherCountries: 1}
	return cmp.Or(
		cmp.Compare(x.approach, y.approach),
		cmp.Compare(x.class, y.class),
		cmp.Compare(place[x.country], place[y.country]),
		cmp.Compare(x.country, y.country))
}
