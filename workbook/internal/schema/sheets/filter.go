package sheets

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// filterEntry is an entry of the setting Row filter.
type filterEntry struct {
	*entry
	header string
	test   string   // one of filterTests, or isLatest
	values []string // any one of them will do; under <>, none may be met
}

// filterTests are the comparisons, with the longer spellings first.
var filterTests = []string{"<>", "!=", "<=", ">=", "=", "<", ">"}

// isLatest keeps the rows of the Valuation date or, with none, of the latest date, which then is the Valuation date.
const isLatest = "is the latest"

var valueBreak = regexp.MustCompile(`(?i)\s+or\s+`)

func parseFilterEntry(e *entry) (filterEntry, bool) {
	at := strings.IndexAny(strings.Replace(e.text, "!=", "<>", 1), "<>=")
	if at <= 0 {
		return filterEntry{}, false
	}
	test := filterTests[slices.IndexFunc(filterTests, func(test string) bool { return strings.HasPrefix(e.text[at:], test) })]
	f := filterEntry{entry: e, header: strings.TrimSpace(e.text[:at]), test: strings.Replace(test, "!=", "<>", 1)}
	f.values = spelling.Each(valueBreak.Split(e.text[at+len(test):], -1), func(value string) string {
		value = strings.Trim(value, ` "`)
		if strings.EqualFold(value, "blank") {
			return ""
		}
		return value
	})
	return f, f.header != "" && (len(f.values) == 1 || !f.isOrdering())
}

func (f filterEntry) isOrdering() bool { return f.test != "=" && f.test != "<>" && f.test != isLatest }

// rowFilter is the entries that hold on one sheet.
type rowFilter []*condition

// condition is an entry of the filter, made ready for one column of a sheet.
type condition struct {
	filterEntry
	bound   layout.BoundColumn // reads the cells as figures
	codes   []string           // the values, by spelling.CodeKey
	figures []float64          // those of them that are numbers, or all as date serials
	byText  map[string]bool    // the verdict on each text that was met
	log     *issue.Log
}

var (
	anyNumber = &schema.Column{Name: "number", Kind: schema.Number}
	anyDate   = &schema.Column{Name: "date", Kind: schema.Date}
)

func (in *finder) filterFor(sheet *schema.Sheet, located *layout.Table, g *xlsx.Grid, log *issue.Log) rowFilter {
	var filter rowFilter
	for _, e := range in.filters {
		header, found := in.filteredHeader(sheet, located, e.header)
		if !found || sheet.NoFilter || e.origin == answered && sheet.Ledger == nil && e.test == isLatest {
			continue
		}
		e.used = true
		c := &condition{filterEntry: e, bound: located.ColumnAt(header, in.kindOfValues(e)), byText: make(map[string]bool), log: log}
		c.bound.Marks = cmp.Or(in.conv.Marks, c.bound.Marks)
		c.bound.Orders = cmp.Or(in.conv.Orders, c.bound.Orders)
		if e.test == isLatest {
			in.dateByLatestRow(c, located, g)
		}
		if in.readValues(c) {
			filter = append(filter, c)
		} else {
			located.Failed = true
		}
	}
	return filter
}

// filteredHeader finds the header that an entry names: the user's own, or else that of the column of ours.
func (in *finder) filteredHeader(sheet *schema.Sheet, located *layout.Table, name string) (layout.Unused, bool) {
	wanted := parse.ReadHeading(name)
	ours := in.matcher(sheet).Named(name)
	headers := located.HeaderCells()
	for _, names := range []func(layout.Unused) bool{
		func(h layout.Unused) bool { return h.Exact == wanted.Exact },
		func(h layout.Unused) bool { return h.Name == wanted.Name && wanted.Unit == parse.NoUnit },
		func(h layout.Unused) bool {
			return ours.IsOwnName() && slices.ContainsFunc(located.Columns, func(b *layout.BoundColumn) bool { return b.Column == ours.Column && b.Col == h.At.Ref.Col })
		},
	} {
		if i := slices.IndexFunc(headers, names); i >= 0 {
			return headers[i], true
		}
	}
	return layout.Unused{}, false
}

func (in *finder) isValuationDate(value string) bool {
	return in.format.ValuationDate != nil && spelling.Fold(value) == spelling.Fold(in.format.ValuationDate.Name)
}

// kindOfValues says whether an entry compares dates or numbers.
func (in *finder) kindOfValues(e filterEntry) *schema.Column {
	isDate := func(value string) bool {
		return in.isValuationDate(value) || parse.IsDateText(value) && !spelling.IsDigits(value)
	}
	if e.test == isLatest || slices.ContainsFunc(e.values, isDate) {
		return anyDate
	}
	return anyNumber
}

// dateByLatestRow makes a condition keep the rows of the Valuation date, and sets that date if it is blank.
func (in *finder) dateByLatestRow(c *condition, located *layout.Table, g *xlsx.Grid) {
	c.test = "="
	c.values = []string{in.format.ValuationDate.Name}
	if in.Settings.Given(in.format.ValuationDate) {
		return
	}
	latest := 0.0
	for _, row := range located.Body {
		if serial, ok := c.bound.Peek(c.bound.Cell(g, row)); ok {
			latest = max(latest, serial)
		}
	}
	if latest > 0 {
		in.Settings.readText(in.format.ValuationDate, xlsx.DayOf(latest).Format(time.DateOnly), c.at, in.conv)
	}
}

// readValues reads the right side of an entry, and reports whether it is fit to use.
func (in *finder) readValues(c *condition) bool {
	for _, value := range c.values {
		c.codes = append(c.codes, spelling.CodeKey(value))
		if in.isValuationDate(value) {
			if !in.Settings.Has(in.format.ValuationDate) {
				c.log.Errorf(c.at, `Row filter holds "%s", but there is no Valuation date. Add that setting, or write the date itself.`, c.text)
				c.log.Ask(ValuationDateQuestion(c.at, in.format.ValuationDate))
				return false
			}
			c.figures = append(c.figures, xlsx.SerialOf(in.Settings.Date(in.format.ValuationDate)))
			continue
		}
		reader := c.bound.Reader
		reader.Marks = cmp.Or(in.conv.Marks, parse.DecimalPoint)
		figure, ok := reader.Peek(xlsx.Cell{Kind: xlsx.Text, Text: value})
		if ok {
			c.figures = append(c.figures, figure)
		} else if c.isOrdering() || c.bound.Column == anyDate && value != "" {
			c.log.Errorf(c.at, `Row filter holds "%s", but "%s" is no %s that can be compared. Write a number, or a date as 2026-06-30.`, c.text, value, c.bound.Column.Name)
			return false
		}
	}
	return true
}

// ValuationDateQuestion asks for the day of the figures, which is the given setting.
func ValuationDateQuestion(at issue.Place, setting *schema.Column) issue.Question {
	q := issue.AboutSetting(at, "For which day are the figures? Type the date, such as 2026-06-30.", setting.Name, nil, "")
	q.Dated = true
	return q
}

// keeps reports whether a row meets every condition.
func (f rowFilter) keeps(g *xlsx.Grid, row xlsx.Row) bool {
	var undecided *condition
	for _, c := range f {
		holds, decided := c.holdsFor(c.bound.Cell(g, row))
		if !decided {
			undecided = c
		} else if !holds {
			return false
		}
	}
	if c := undecided; c != nil {
		c.log.Errorf(issue.AtCell(g.Name, row.Index, c.bound.Col), `%s is %s, so the Row filter "%s" cannot tell whether to keep the row. Correct the cell.`,
			c.header, parse.Quoted(c.bound.Cell(g, row)), c.text)
	}
	return true
}

// holdsFor tests a cell. It is not decided for a cell that cannot be compared.
func (c *condition) holdsFor(cell xlsx.Cell) (holds, decided bool) {
	if cell.Kind != xlsx.Text {
		return c.compare(cell)
	}
	if holds, met := c.byText[cell.Text]; met {
		return holds, true
	}
	holds, decided = c.compare(cell)
	const maxRemembered = 10_000
	if decided && len(c.byText) < maxRemembered {
		c.byText[cell.Text] = holds
	}
	return holds, decided
}

func (c *condition) compare(cell xlsx.Cell) (holds, decided bool) {
	if cell.Kind == xlsx.Error || cell.Kind == xlsx.Unsaved {
		return false, false
	}
	figure := 0.0
	isFigure := false
	if len(c.figures) > 0 {
		figure, isFigure = c.bound.Peek(cell)
	}
	switch {
	case isFigure && c.isOrdering():
		order := cmp.Compare(figure, c.figures[0])
		return strings.Contains(c.test, [...]string{"<", "=", ">"}[order+1]), true
	case isFigure:
		return slices.Contains(c.figures, figure) == (c.test == "="), true
	}
	code := spelling.CodeKey(spelling.Tidy(cell.String()))
	isBlank := code == "" || parse.IsNoValue(code)
	if c.isOrdering() {
		return false, isBlank
	}
	listed := slices.Contains(c.codes, code) || isBlank && slices.Contains(c.codes, "")
	return listed == (c.test == "="), listed || isBlank || c.bound.Column != anyDate
}
