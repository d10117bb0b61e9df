package returns

import (
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/schema/issue"
)

// readCountries reads the filer's country, and finds whether C 09 can have a sheet for each country.
func (p *preparer) readCountries() {
	r := p.run
	if r.Settings.Has(homeCountry) {
		code, known := book.CountryCode(r.Settings.Text(homeCountry))
		if !known || code == "" {
			r.Settings.Errorf(homeCountry, `"%s" is no country that is known here. Enter its two-letter ISO code, such as DE.`, r.Settings.Text(homeCountry))
			return
		}
		p.layout.Home = code
	}
	if !p.layout.CRR3 {
		return
	}
	b := p.assessment.Book
	named := 0
	for i := 0; i < len(b.Facilities) && b.Has(book.Country); i++ {
		f := &b.Facilities[i]
		country := b.CountryOf(f)
		if !country.Known {
			f.Source.Warnf(book.Country, `"%s" is no country that is known here, so C 09 counts the facility under other countries. Enter the two-letter ISO code, such as DE.`, f.Source.Text(book.Country))
		}
		if country.Code != "" {
			named++
		}
	}
	p.layout.ByCountry = p.layout.Home != "" || named == len(b.Facilities)
	if !p.layout.ByCountry && named > 0 {
		at := r.Settings.Place(homeCountry)
		r.Log.Warnf(at, "Some facilities have no Country and so are at home, but no setting says where that is. C 09.01 and C 09.02 have only their totals. Add the setting %s.", homeCountry.Name)
		r.Log.Ask(issue.AboutSetting(at, "In which country does the bank report? Type its two-letter ISO code, such as DE.", homeCountry.Name, nil, ""))
	}
}

// countryKey gives the sheet of C 09 for a country. blank stands in if no country is named.
func countryKey(country *book.CountryFacts, blank string) string {
	switch {
	case !country.Known:
		return forms.OtherCountries
	case country.Code == "":
		return blank
	}
	return country.Code
}
