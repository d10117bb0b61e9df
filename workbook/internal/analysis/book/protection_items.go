package book

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Item is a row of the Protection sheet.
type Item struct{ Source sheets.Row }

// ID gives the item's ID.
func (it Item) ID() string { return it.Source.Text(itemID) }

// Provider names the guarantor or the issuer, or gives "".
func (it Item) Provider() string { return it.Source.Text(providerName) }

// Kind gives the name of the item's kind.
func (it Item) Kind() string { return it.Source.Text(itemType) }

// ProviderCountry gives the country of an item's provider.
func (b *Book) ProviderCountry(it Item) *CountryFacts {
	return b.countries.named(it.Source.Text(providerCountry))
}

// Pledge is a place in a facility's Protection.
type Pledge struct{ Facility, Index int }

// SharedItem is an item that covers several facilities. The book gives each a
// part of its Value in proportion to exposure; capital may share it out anew.
type SharedItem struct {
	Value   float64
	Pledges []Pledge
}

// The names of the parts of a facility that no item covers.
const (
	PropertyLeg  = "property"
	UnsecuredLeg = "unsecured"
)

// ownColumns stands in Book.itemRows for protection from the facility's own row.
const ownColumns = -1

// Item gives the row of Protection from which a facility has an item of its
// Protection. listed is false for an item from the columns of Obligors.
func (b *Book) Item(p Pledge) (item Item, listed bool) {
	if b.itemRows == nil || p.Index >= len(b.itemRows[p.Facility]) || b.itemRows[p.Facility][p.Index] == ownColumns {
		return item, false
	}
	return Item{b.items.Row(int(b.itemRows[p.Facility][p.Index]))}, true
}

// itemReader joins the rows of Protection to the facilities that they cover.
type itemReader struct {
	*Book
	run     *analysis.Run
	kinds   map[string]itemKind
	money   *sideConverter
	details *detailReader

	looseIDs map[string]int   // by spelling.NameKey; nil until it is needed
	obligors map[string][]int // likewise
	covered  []int            // the facilities of the row in hand
}

func (b *Book) newItemReader(r *analysis.Run) *itemReader {
	reader := &itemReader{Book: b, run: r, kinds: make(map[string]itemKind), money: newSideConverter(r, itemCurrency), details: b.newDetailReader(r)}
	for _, kind := range itemKinds {
		reader.kinds[kind.Name] = kind
	}
	b.itemRows = make([][]int32, len(b.Facilities))
	return reader
}

// joinProtection adds the items of the Protection sheet to their facilities.
func (b *Book) joinProtection(r *analysis.Run) {
	b.items = r.Table(ProtectionSheet)
	if b.items == nil {
		return
	}
	reader := b.newItemReader(r)
	for _, row := range b.items.Rows() {
		reader.findCovered(row)
		item := reader.decode(row)
		if row.OK() && len(reader.covered) > 0 {
			reader.pledge(row, item)
		}
	}
	if b.items.Has(itemType) {
		b.settleProperties()
	}
	b.joined(b.items)
}

// findCovered lists the facilities that a row names. An ID goes before an Obligor of the same name.
func (p *itemReader) findCovered(row sheets.Row) {
	p.covered = p.covered[:0]
	text := row.Text(itemCovers)
	if text == "" || len(p.Facilities) == 0 || p.find(text) {
		return
	}
	for name := range strings.SplitSeq(text, ";") {
		name = strings.TrimSpace(name)
		if name != "" && !p.find(name) {
			row.Errorf(itemCovers, `No facility of %s has the ID or the Obligor "%s". Correct it, or add that facility. Part several IDs by semicolons.`, p.Name, name)
			return
		}
	}
	if len(p.covered) == 0 {
		row.Errorf(itemCovers, "The item covers nothing. Enter the ID of a facility, or an Obligor.")
	}
	slices.Sort(p.covered)
	p.covered = slices.Compact(p.covered)
}

func (p *itemReader) find(name string) bool {
	if i, found := p.ByID(name); found {
		p.covered = append(p.covered, i)
		return true
	}
	if p.obligors == nil {
		p.indexNames()
	}
	key := spelling.NameKey(name)
	if facilities, found := p.obligors[key]; found {
		p.covered = append(p.covered, facilities...)
		return true
	}
	i, found := p.looseIDs[key]
	if found {
		p.covered = append(p.covered, i)
	}
	return found
}

func (p *itemReader) indexNames() {
	p.obligors = make(map[string][]int)
	p.looseIDs = make(map[string]int, len(p.Facilities))
	for i := range p.Facilities {
		f := &p.Facilities[i]
		p.looseIDs[spelling.NameKey(f.ID)] = i
		if key := spelling.NameKey(f.Source.Text(Obligor)); key != "" {
			p.obligors[key] = append(p.obligors[key], i)
		}
	}
}

// decode reads what holds of an item whichever facility it covers.
func (p *itemReader) decode(row sheets.Row) capital.Protection {
	if id := row.Text(itemID); id == PropertyLeg || id == UnsecuredLeg {
		row.Errorf(itemID, `Capital by leg keeps the name "%s" for a part of the facility itself. Give the item another ID.`, id)
	}
	kind := p.kinds[row.Text(itemType)]
	item := capital.NewProtection(kind.kind, p.money.convert(row, itemValue))
	step := p.details.ratings.checked(row, ProviderRating)
	item.Security = capital.Security{Haircut: row.Number(itemHaircut), Maturity: p.yearsLeft(row, bondMaturity), Instrument: kind.instrument, Step: step}
	item.Provider = capital.Provider{
		PD: row.Number(providerPD), LGD: row.Number(providerLGD), Class: Classes.Value(row.Text(providerClass)),
		Step: step, Quality: qualities.Value(row.Text(ProviderGrade)), LargeFinancial: row.Flag(providerLarge),
	}
	if kind.instrument == capital.SovereignBond && row.Blank(providerClass) {
		item.Provider.Class = capital.Sovereign
	}
	item.Maturity = p.yearsLeft(row, itemMaturity)
	item.RevaluationDays = uint16(row.Int(revaluationDays))
	item.CreditDerivative = kind.Name == creditDerivative
	item.NoRestructuring = !row.Flag(restructuring)
	if original := row.Term(itemOriginal); original.IsDate() {
		row.Errorf(itemOriginal, originalIsDate)
	} else {
		item.ShortOriginal = original.Years < 1
	}
	if item.Term() <= 0 {
		row.Warnf(cmp.Or(given(row, itemMaturity), bondMaturity), "The item has ended by the valuation date, so it counts for nothing. Correct its maturity, or remove the row.")
		item.Value = 0
	}
	if row.Has(itemHaircut) && kind.kind != capital.FinancialCollateral && kind.kind != capital.UnfundedProtection {
		row.Warnf(itemHaircut, "The rules set their own haircut on %s, so this one is not used. Clear it, or lower the Value.", kind.Name)
	}
	return item
}

// given gives the column if the row has a value there, or nil.
func given(row sheets.Row, c *schema.Column) *schema.Column {
	if row.Has(c) {
		return c
	}
	return nil
}

func (p *itemReader) yearsLeft(row sheets.Row, c *schema.Column) float64 {
	if !row.Has(c) {
		return math.NaN()
	}
	return max(p.run.Years(row, c), 0)
}

// pledge gives each covered facility its part of an item, in proportion to exposure.
func (p *itemReader) pledge(row sheets.Row, item capital.Protection) {
	shared := SharedItem{Value: item.Value}
	total := 0.0
	for _, i := range p.covered {
		total += p.Facilities[i].gross()
	}
	currency := p.money.code(row.Text(itemCurrency))
	for _, i := range p.covered {
		f := &p.Facilities[i]
		if len(p.covered) > 1 {
			item.Value = shared.Value * f.gross() / cmp.Or(total, 1)
			shared.Pledges = append(shared.Pledges, Pledge{i, len(f.Protection)})
		}
		item.Security.CurrencyMismatch = currency != p.money.code(f.Source.Text(Currency))
		item.Provider.Details = p.providerDetails(row, f, &item)
		for len(p.itemRows[i]) < len(f.Protection) {
			p.itemRows[i] = append(p.itemRows[i], ownColumns)
		}
		p.itemRows[i] = append(p.itemRows[i], int32(row.Index()))
		f.Protection = append(f.Protection, item)
	}
	// The loans on one property have one LTV (CRR Art. 124(6)), so its value stays shared pro rata.
	if len(p.covered) > 1 && item.Kind != capital.RealEstateCollateral {
		p.SharedItems = append(p.SharedItems, shared)
	}
}

// gross gives the amounts on and off the balance sheet together, or 0 if they are in error.
func (f *Facility) gross() float64 {
	if on, off := f.Terms.Balances(); on+off > 0 {
		return on + off
	}
	return 0
}

// providerDetails gives the provider's country. A provider in the obligor's country
// shares the facility's Own currency, if the item is in the facility's currency (CRR Art. 235(3)).
func (p *itemReader) providerDetails(row sheets.Row, f *Facility, item *capital.Protection) *capital.Details {
	if item.Kind != capital.UnfundedProtection && item.Security.Instrument < capital.SovereignBond {
		return nil
	}
	country := p.countries.named(row.Text(providerCountry))
	details := country.details
	if !item.Security.CurrencyMismatch && country == p.CountryOf(f) {
		details.OwnCurrency = ownCurrencies.Value(f.Source.Text(OwnCurrency))
	}
	return p.details.keep(details)
}

// settleProperties gives a facility with no Property kind that of its items. A facility is weighed
// on one kind of property, so with both it takes the commercial weights, which are the higher.
func (b *Book) settleProperties() {
	for i, rows := range b.itemRows {
		f := &b.Facilities[i]
		residential := 0
		others := 0
		for k := range rows {
			if f.Protection[k].Kind != capital.RealEstateCollateral {
				continue
			}
			if item, listed := b.Item(Pledge{i, k}); listed && item.Source.Text(itemType) == residentialCollateral {
				residential++
			} else {
				others++
			}
		}
		if residential == 0 || f.Terms.Property != capital.PropertyOfClass {
			continue
		}
		if others == 0 || f.Terms.Class == capital.Mortgage {
			f.Terms.Property = capital.Residential
		} else {
			f.Source.Warnf(Property, "The facility is secured on both residential and other real estate, and all of it counts as commercial. Enter the Property kind, or split the facility into one row for each.")
		}
	}
}
