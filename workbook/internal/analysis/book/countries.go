package book

import (
	"strings"

	"golang.org/x/text/language"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// The Countries sheet.
var (
	countryKey = &schema.Column{Name: Country.Name, Also: Country.Also, Required: true, Unique: true, Help: "The country's two-letter ISO code, such as DE."}

	countryRating = &schema.Column{Name: SovereignRating.Name, Help: "The external rating of its central government. It fills blanks on Obligors."}
	equivalent    = flag("Equivalent", "Yes for a third country whose supervision counts as equivalent. Its public bodies are then weighted like domestic ones, and its sovereign takes 0% in its own currency.")
	// CountercyclicalRate is a column of Countries.
	CountercyclicalRate = &schema.Column{
		Name: "Countercyclical rate", Also: []string{"Countercyclical buffer", "CCyB", "CCyB rate"}, Kind: schema.Rate, Range: schema.Between(0, 0.1), Default: "0",
		Help: "The countercyclical buffer rate for exposures there.",
	}
	lowLosses         = flag("Low property losses", "Yes if losses there are low enough for let property to be split like other property.")
	residentialWeight = marketRate("Weight of the part secured on a home", 1.5)
	residentialShare  = marketRate("Share of a home that secures", 1)
	commercialWeight  = marketRate("Weight of the part secured on commercial property", 1.5)
	commercialShare   = marketRate("Share of commercial property that secures", 1)

	CountriesSheet = &schema.Sheet{
		Name: "Countries", Auxiliary: true, NoDefaults: true, NoFilter: true,
		Help: "One row per country that the book or its protection names, for standardised weights and the countercyclical buffer.",
		Columns: []*schema.Column{
			countryKey, countryRating, equivalent, CountercyclicalRate, lowLosses, residentialWeight, residentialShare, commercialWeight, commercialShare,
		},
	}
)

func marketRate(name string, highest float64) *schema.Column {
	return &schema.Column{Name: name, Kind: schema.Rate, Range: schema.Between(0, highest).ExceptMin(), Help: "Replaces the setting of this name for property in this country."}
}

// CountryFacts is what is known of one country.
type CountryFacts struct {
	Code                string // ISO alpha-2; "" for at home; the folded text if it names no country that we know
	Known               bool   // it is at home, or has an ISO code
	Listed              bool   // it has a row on Countries
	CountercyclicalRate float64

	details capital.Details // with only what holds for the whole country
}

// countries finds the facts of a country by any spelling.
type countries struct {
	homeCode   string // of a country that counts as at home, though the regime's area lacks it
	byCode     map[string]*CountryFacts
	bySpelling map[string]*CountryFacts
}

// CountryOf gives the country of a facility's obligor.
func (b *Book) CountryOf(f *Facility) *CountryFacts { return b.countries.named(f.Source.Text(Country)) }

func (c *countries) named(text string) *CountryFacts {
	if facts, met := c.bySpelling[text]; met {
		return facts
	}
	code, known := CountryCode(text)
	if c.byCode[code] == nil {
		c.byCode[code] = &CountryFacts{Code: code, Known: known, details: capital.Details{Area: c.area(code)}}
	}
	c.bySpelling[text] = c.byCode[code]
	return c.byCode[code]
}

// memberStates are those of the EU, and the three others of the EEA, to which the CRR applies too.
var memberStates = spelling.WordSet("AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK IS LI NO")

func (c *countries) area(code string) capital.Area {
	switch {
	case code == "" || code == c.homeCode:
		return capital.AtHome
	case memberStates[code]:
		return capital.MemberState
	case code == "GB":
		return capital.UnitedKingdom
	}
	return capital.ThirdCountry
}

// countryNames gives the code of the English names that matter to the rules, and of the EU's own two codes.
var countryNames = map[string]string{
	"austria": "AT", "belgium": "BE", "bulgaria": "BG", "cyprus": "CY", "czechia": "CZ", "czechrepublic": "CZ", "germany": "DE", "denmark": "DK",
	"estonia": "EE", "spain": "ES", "finland": "FI", "france": "FR", "greece": "GR", "croatia": "HR", "hungary": "HU", "ireland": "IE", "italy": "IT",
	"lithuania": "LT", "luxembourg": "LU", "latvia": "LV", "malta": "MT", "netherlands": "NL", "poland": "PL", "portugal": "PT", "romania": "RO",
	"sweden": "SE", "slovenia": "SI", "slovakia": "SK", "iceland": "IS", "liechtenstein": "LI", "norway": "NO", "unitedkingdom": "GB",
	"switzerland": "CH", "unitedstates": "US", "uk": "GB", "el": "GR",
}

// CountryCode reads an ISO code of two or three letters, or one of countryNames.
func CountryCode(text string) (code string, known bool) {
	folded := spelling.Fold(text)
	if code, named := countryNames[folded]; named || folded == "" {
		return code, true
	}
	if region, err := language.ParseRegion(strings.ToUpper(folded)); err == nil && region.IsCountry() && !spelling.HasDigit(folded) {
		return region.String(), true
	}
	return folded, false
}

// readCountries reads the Countries sheet, if anything can name a country.
func (b *Book) readCountries(r *analysis.Run) {
	b.countries = countries{byCode: make(map[string]*CountryFacts), bySpelling: make(map[string]*CountryFacts)}
	if !b.Has(Country) && !r.Has(ProtectionSheet) && !r.Has(FundAssetsSheet) {
		return
	}
	// CRR is also the UK's regime to 2026.
	if ChosenRegime(r) == capital.CRR && parse.CurrencyCode(r.Settings.Text(analysis.Currency)) == "GBP" {
		b.countries.homeCode = "GB"
	}
	t := r.Table(CountriesSheet)
	if t == nil {
		return
	}
	ratings := make(steps)
	for _, row := range t.Rows() {
		facts := b.countries.named(row.Text(countryKey))
		if facts.Listed && row.OK() {
			row.Errorf(countryKey, "An earlier row is for the same country, %s. Keep one of them.", facts.Code)
		}
		facts.Listed = true
		facts.CountercyclicalRate = row.Number(CountercyclicalRate)
		facts.details.SovereignStep = ratings.checked(row, countryRating)
		facts.details.Equivalent = row.Flag(equivalent)
		market := capital.PropertyMarket{
			ResidentialWeight: row.NumberOr(residentialWeight, 0), ResidentialShare: row.NumberOr(residentialShare, 0),
			CommercialWeight: row.NumberOr(commercialWeight, 0), CommercialShare: row.NumberOr(commercialShare, 0),
			LowLosses: row.Flag(lowLosses),
		}
		if market != (capital.PropertyMarket{}) {
			facts.details.Market = &market
		}
	}
	b.joined(t)
}
