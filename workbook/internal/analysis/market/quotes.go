package market

import (
	"math"
	"regexp"
	"strings"
	"time"

	"creditsheet/calc/cds"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
)

// The types of CDS quote.
const (
	parQuote     = "par"
	quotedQuote  = "quoted"
	upfrontQuote = "upfront"
)

// standardCoupon is the coupon at which a par quote's upfront is shown, if the sheet gives none.
const standardCoupon = 0.01

var (
	quoteName = &schema.Column{
		Name: "Name", Also: []string{"Reference entity", "Entity", "Reference", "Issuer", "Obligor", "Ticker"}, Required: true,
		Help: "The reference entity. Its rows make one curve, in any order.",
	}
	quoteTenor = &schema.Column{
		Name: "Tenor", Also: []string{"Maturity", "Maturity date", "Term", "Years"}, Kind: schema.Time, Range: schema.Between(0, 50).ExceptMin(),
		Help: "A tenor such as 5Y gives the standard maturity, on 20 June or 20 December. Required, unless tenors run across.",
	}
	quoteSpread = &schema.Column{
		Name: "Spread (bp)", Also: []string{"Par spread", "CDS spread", "Quoted spread", "Mid spread", "Mid"}, Kind: schema.Rate, Range: schema.Between(0, 10), UnitSetting: quoteUnit,
		Help: "The par or quoted spread. Give this or Upfront.",
	}
	quoteUpfront = &schema.Column{
		Name: "Upfront", Also: []string{"Points upfront", "Upfront fee"}, Kind: schema.Rate, Range: schema.Between(-1, 1),
		Help: "The clean upfront as a share of notional, positive when the buyer pays.",
	}
	quoteCoupon = &schema.Column{
		Name: "Coupon (bp)", Also: []string{"Running coupon", "Running spread", "Fixed coupon"}, Kind: schema.Rate, Range: schema.Between(0, 0.5),
		Help: "The contract's coupon; needed with an upfront or a quoted spread. If blank, the name's other rows give it, or else 100 bp.",
	}
	quoteRecovery = recoveryColumn("The recovery rate. One row of a name is enough.")
	quoteType     = &schema.Column{
		Name: "Quote type", Also: []string{"Type"}, Kind: schema.Choice,
		Choices: []schema.Option{
			{Name: parQuote, Also: []string{"par spread", "spread"}},
			{Name: quotedQuote, Also: []string{"quoted spread", "conventional", "conventional spread"}},
			{Name: upfrontQuote, Also: []string{"points upfront"}},
		},
		Help: "If blank, a spread is a par spread and an upfront is an upfront.",
	}
	quotesAcross = &schema.Column{
		Name: "1Y, 3Y, 5Y … (bp)", Kind: schema.Rate, Range: schema.Between(-1, 10),
		Family: tenorOfHeader, UnitSetting: quoteUnit,
		Help: "In place of Tenor and Spread: one row per name, and a column of quotes for each tenor. Write (bp) in these headers, or set Quote unit.",
	}

	quoteColumns = []*schema.Column{quoteName, quoteTenor, quoteSpread, quoteUpfront, quoteCoupon, quoteRecovery, quoteType, quoteTier, quoteCurrency, quoteClause, quoteDate, quotesAcross}

	quoteUnit = &schema.Column{
		Name: "Quote unit", Also: []string{"Spread unit", "CDS unit"}, Kind: schema.Choice,
		Choices: []schema.Option{
			{Name: "bp", Also: []string{"bps", "basis points"}},
			{Name: "%", Also: []string{"%", "per cent", "pct"}},
			{Name: "fraction", Also: []string{"fractions", "decimal"}},
		},
		Help: "The unit of CDS quotes whose header and cell state none. If blank they are fractions, with a warning where that is in doubt.",
	}

	// QuotesSheet holds the CDS quotes.
	QuotesSheet = &schema.Sheet{
		Name: "CDS quotes", Also: []string{"CDS", "CDS spreads", "CDS curves", "CDS curve", "CDS history", "Quotes"},
		Help:    "CDS quotes, one row per name and tenor. They give each name a risk-neutral hazard curve.",
		Columns: quoteColumns, Recognise: recogniseQuotes, Reshape: reshapeQuotes,
	}
)

// quoteWords may stand beside the tenor in a header. With any other, as in
// "5Y upfront" or "1Y PD", the column holds something else.
var quoteWords = regexp.MustCompile(`(?i)spreads?|quotes?|cds|par|mid|\bin\b|bps?\b|[%_()]`)

// tenorOfHeader reads such headers as 5Y, Spread5y, "5 years (bp)" and 5.
func tenorOfHeader(header string) (string, bool) {
	text := strings.TrimSpace(quoteWords.ReplaceAllString(header, " "))
	tenor, ok := parse.Tenor(text)
	if !ok {
		tenor, ok = parse.Tenor(text + "Y")
	}
	return tenor.String(), ok && tenor.Days == 0 && tenor.Years > 0 && tenor.Years <= 50
}

// runAcross reports whether the quotes stand under their tenors. A column
// Maturity beside them is then of no account.
func runAcross(t *sheets.Table) bool {
	return len(t.Members(quotesAcross)) > 0 && !(t.Has(quoteTenor) && (t.Has(quoteSpread) || t.Has(quoteUpfront)))
}

// checkLayout warns of quotes that the layout leaves unused.
func checkLayout(t *sheets.Table, log *issue.Log) {
	const unused = "This column is not used, as the quotes are taken from %s. Keep to one layout."
	if !runAcross(t) {
		for _, m := range t.Members(quotesAcross) {
			log.Warnf(t.Header(m.Column), unused, "the rows, by Tenor")
		}
		return
	}
	for _, c := range []*schema.Column{quoteTenor, quoteSpread, quoteUpfront} {
		if t.Has(c) {
			log.Warnf(t.Header(c), unused, "the columns that are headed by tenors")
		}
	}
}

// Quote is one CDS quote of a name.
type Quote struct {
	cds.Quote
	Tenor string

	term                 parse.Term // the Tenor, as given
	row                  sheets.Row
	tenorCell, valueCell *schema.Column
}

// quotedName is the rows of one name.
type quotedName struct{ sheets.Group }

func quotedNames(t *sheets.Table, name *schema.Column) []quotedName {
	var names []quotedName
	for _, g := range t.Groups(name) {
		names = append(names, quotedName{g})
	}
	return names
}

// common gives the first of the name's values in a column, or NaN, and the first
// row that disagrees with it.
func (n quotedName) common(c *schema.Column) (value float64, dissent *sheets.Row) {
	value = math.NaN()
	for i, row := range n.Rows {
		switch {
		case !row.Has(c):
		case math.IsNaN(value):
			value = row.Number(c)
		case row.Number(c) != value:
			return value, &n.Rows[i]
		}
	}
	return value, nil
}

func (n quotedName) recovery() float64 {
	recovery, dissent := n.common(quoteRecovery)
	if dissent != nil {
		dissent.Errorf(quoteRecovery, "%s has more than one Recovery, and a curve has just one. If the rows are of different tiers, add a column Tier; else make them the same.", n.Name)
	}
	if math.IsNaN(recovery) {
		return n.Rows[0].Number(quoteRecovery)
	}
	return recovery
}

// quotes reads the name's quotes, whether its tenors run down or across.
func (n quotedName) quotes(t *sheets.Table, trade time.Time) []Quote {
	shared, dissent := n.common(quoteCoupon)
	if dissent != nil {
		shared = math.NaN()
	}
	var all []Quote
	for _, row := range n.Rows {
		add := func(term parse.Term, tenorCell, valueCell *schema.Column) {
			q := Quote{Tenor: term.String(), term: term, row: row, tenorCell: tenorCell, valueCell: valueCell}
			q.Value = row.Number(valueCell)
			q.Coupon = row.NumberOr(quoteCoupon, shared)
			q.setMaturity(term, trade)
			q.setType()
			all = append(all, q)
		}
		if !runAcross(t) {
			if valueCell := valueCellOf(row); valueCell != nil && row.Has(quoteTenor) {
				add(row.Term(quoteTenor), quoteTenor, valueCell)
			}
			continue
		}
		for _, m := range t.Members(quotesAcross) {
			term, _ := parse.Tenor(m.Label)
			if row.Has(m.Column) {
				add(term, m.Column, m.Column)
			}
		}
	}
	if len(all) == 0 && n.OK() {
		n.Rows[0].Errorf(quoteName, "%s has no quote. Enter one, or delete the row.", n.Name)
	}
	return all
}

// valueCellOf gives the column that holds the row's quote, or nil after an error.
func valueCellOf(row sheets.Row) *schema.Column {
	if row.Blank(quoteTenor) {
		row.Errorf(quoteTenor, "Tenor is blank. Enter a tenor such as 5Y, or a date.")
	}
	c := quoteSpread
	switch kind := row.Text(quoteType); {
	case kind == upfrontQuote, kind == "" && row.Blank(quoteSpread) && !row.Blank(quoteUpfront):
		c = quoteUpfront
	case kind == "" && row.Has(quoteSpread) && row.Has(quoteUpfront):
		row.Errorf(quoteUpfront, "The row has both a spread and an upfront. Say in Quote type which is the quote; a running spread belongs under Coupon (bp).")
	}
	if row.Blank(c) {
		row.Errorf(c, "The row has no %s. Enter the quote, or delete the row.", c.Name)
	}
	if !row.OK() {
		return nil
	}
	return c
}

func (q *Quote) setMaturity(term parse.Term, trade time.Time) {
	switch months, whole := term.WholeMonths(); {
	case term.IsDate():
		q.Maturity = term.Date
	case whole && months%3 == 0:
		q.Maturity = cds.StandardMaturity(trade, months)
	default:
		q.row.Errorf(q.tenorCell, "A standard CDS has no tenor of %s. Give a multiple of 3 months, or the maturity date.", term)
	}
}

func (q *Quote) setType() {
	switch kind := q.row.Text(quoteType); {
	case kind == upfrontQuote || q.valueCell == quoteUpfront:
		q.Type = cds.Upfront
	case kind == quotedQuote:
		q.Type = cds.QuotedSpread
	}
	switch {
	case q.Coupon > 0 && q.Coupon < 10e-4 && q.row.Has(quoteCoupon):
		q.row.Warnf(quoteCoupon, "The coupon is read as %s, where 100 or 500 bp is usual. If that is not meant, check its unit against the header.", report.InBasisPoints.Of(q.Coupon))
	case !math.IsNaN(q.Coupon):
	case q.Type == cds.ParSpread:
		q.Coupon = standardCoupon
	case q.row.Valid(quoteCoupon):
		q.row.Errorf(quoteCoupon, "An upfront or a quoted spread needs the contract's Coupon (bp), usually 100 or 500. Enter it.")
	}
}
