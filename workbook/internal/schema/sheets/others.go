package sheets

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// readOthers looks at the sheets whose names are not ours. One is recognised by
// its headers if it has a name such as Sheet1, or if no other input was found.
// Any other that looks like an input is reported.
func (in *finder) readOthers() error {
	none := !in.hasMainInput()
	guesses := make([]layout.Guess, len(in.others))
	for i, src := range in.others {
		guesses[i] = in.recognise(src.top)
	}
	whole := slices.ContainsFunc(guesses, func(g layout.Guess) bool { return g.Whole })
	hasBook := in.Has(in.format.Book) || slices.ContainsFunc(guesses, func(g layout.Guess) bool { return g.HasAmount })
	guessed := make(map[*schema.Sheet]bool)
	var left []unnamed
	for i, src := range in.others {
		// With nothing better, a table that lacks a column is read so as to say which.
		sheet := guesses[i].Sheet
		isUsable := guesses[i].Whole || !whole && none
		if sheet != nil && sheet.Ledger != nil {
			isUsable = guesses[i].Whole && (guesses[i].HasAmount || !hasBook) || guesses[i].HasAmount && (guessed[sheet] || !in.Has(sheet))
		}
		switch {
		case layout.HasSettingsHeader(src.top):
			in.warnOfName(src.Source, schema.SettingsSheet)
		case sheet == nil || !isUsable:
			left = append(left, src)
		case guessed[sheet]:
			in.refuseRival(sheet, src.Name)
		case in.Has(sheet):
			in.reportSecondSheet(src.Source, sheet)
		case none || isStockName(src.called()):
			if err := in.readByHeaders(sheet, src.Source); err != nil {
				return err
			}
			guessed[sheet] = in.Has(sheet)
		default:
			in.warnOfName(src.Source, sheet)
		}
	}
	in.others = left
	return in.takeLastResort()
}

func (in *finder) hasMainInput() bool {
	return slices.ContainsFunc(in.format.Sheets, func(s *schema.Sheet) bool { return !s.Auxiliary && in.Has(s) })
}

func (in *finder) readByHeaders(sheet *schema.Sheet, src Source) error {
	s, err := in.readSheet(sheet, src)
	if s != nil {
		in.sheets[sheet] = s
		s.log.Notef(issue.Place{Sheet: src.Name}, "This sheet is read as %s, going by its headers.", sheet.Name)
	}
	return err
}

// takeLastResort takes the widest table for the book, in a workbook that has no
// other input. That book will lack its amounts, and so ask where they are.
func (in *finder) takeLastResort() error {
	book := in.format.Book
	switch {
	case book == nil || book.Ledger == nil:
		return nil
	case in.mayBeBook != nil && in.hasMainInput():
		in.warnOfUnlike(book, in.mayBeBook.name)
		return nil
	case in.mayBeBook != nil:
		in.sheets[book] = in.mayBeBook
		return nil
	case in.hasMainInput():
		return nil
	}
	best := -1
	widest := 2 // a list of names and values is no book
	for i, src := range in.others {
		if width := len(layout.Headers(in.matcher(book), src.top)); width > widest && src.top.HasPlainHeader() && !in.isNearName(src.Source) {
			best = i
			widest = width
		}
	}
	if best < 0 {
		return nil
	}
	src := in.others[best]
	in.others = slices.Delete(in.others, best, best+1)
	s, err := in.readSheet(book, src.Source)
	in.add(book, s)
	return err
}

// reportSecondSheet warns of a sheet that has the headers of one that was read from elsewhere.
func (in *finder) reportSecondSheet(src Source, sheet *schema.Sheet) {
	at := issue.Place{Sheet: src.Name}
	first := in.sheets[sheet]
	if sheet.Ledger == nil {
		in.Log.Notef(at, `This sheet was not read. Its headers are those of %s, which is taken from "%s".`, sheet.Name, first.name)
		return
	}
	first.log.Warnf(at, `This sheet was not read, though it looks like a second sheet of loans beside "%s". Say whether it is part of the book, on Questions or in the setting Sheet names.`, first.name)
	in.askIfPart(&first.log, sheet, src.Name)
}

func (in *finder) warnOfName(src Source, sheet *schema.Sheet) {
	in.Log.Warnf(issue.Place{Sheet: src.Name}, "This sheet was not read, though its headers are those of %s. To have it used, name it %[1]s.", sheet.Name)
	if sheet != schema.SettingsSheet {
		in.askIfPart(in.Log, sheet, src.Name)
	}
}

// askIfPart asks whether a sheet of the user's is one of ours, beside any that was read as that.
func (in *finder) askIfPart(log *issue.Log, sheet *schema.Sheet, name string) {
	yes := []issue.Statement{namingSheet(name, sheet.Name)}
	if t := in.PeekTable(sheet); t != nil {
		yes = slices.Insert(yes, 0, namingSheet(t.Name, sheet.Name))
	}
	log.Ask(sheetQuestion(name, sheet, yes...))
	in.noteOffered(sheet, name)
}

func (in *finder) noteOffered(sheet *schema.Sheet, name string) {
	if sheet == in.format.Book {
		in.MayBePartOfBook = append(in.MayBePartOfBook, name)
	}
}

func namingSheet(theirs, ours string) issue.Statement {
	return issue.Statement{Kind: issue.NamesSheet, Header: theirs, Value: ours}
}

// sheetQuestion asks whether to read a sheet of the user's as one of ours.
func sheetQuestion(name string, sheet *schema.Sheet, yes ...issue.Statement) issue.Question {
	text := fmt.Sprintf(`Is the sheet "%s" to be read as %s? %s`, name, sheet.Name, sheet.Help)
	if sheet.Ledger != nil {
		text = fmt.Sprintf(`Are the rows of the sheet "%s" part of the book? Say no for an older copy or a summary.`, name)
	}
	return issue.Question{
		Place: issue.Place{Sheet: name}, Topic: "sheet " + spelling.Fold(name), Text: text,
		Choices: []issue.Choice{issue.Saying("yes", yes...), issue.Saying("no", namingSheet(name, issue.Ignore))},
	}
}

// offerOthers warns of each sheet that is left over and looks material to the book.
func (in *finder) offerOthers() {
	book := in.sheets[in.format.Book]
	for _, src := range in.others {
		if book == nil || in.format.Book.Ledger == nil {
			in.warnOfNearName(src.Source)
			continue
		}
		headers := layout.Headers(in.matcher(in.format.Book), src.top)
		auxiliary := in.auxiliaryLike(src.top, book.table)
		switch {
		case book.table.sharesHeaders(headers, in.format.Book):
			in.reportSecondSheet(src.Source, in.format.Book)
		case auxiliary != nil:
			book.log.Warnf(issue.Place{Sheet: src.Name}, "This sheet was not read, though its headers are those of %s. To have it used, name it %[1]s.", auxiliary.Name)
			q := sheetQuestion(src.Name, auxiliary, namingSheet(src.Name, auxiliary.Name))
			q.Suggestion = "yes"
			book.log.Ask(q)
		case !in.offerLookup(src.Source, headers, book):
			in.warnOfNearName(src.Source)
		}
	}
}

// sharesHeaders reports whether some headers are like those of the book itself, with an amount among them if it has one.
func (t *Table) sharesHeaders(headers []layout.Match, sheet *schema.Sheet) bool {
	shared := 0
	hasAmount := false
	for _, m := range headers {
		hasAmount = hasAmount || slices.Contains(sheet.Ledger, m.Column)
		if t.Has(m.Column) || slices.ContainsFunc(t.parts[0].headers, func(h layout.Unused) bool { return h.Whole == m.Whole }) {
			shared++
		}
	}
	own := len(t.parts[0].headers)
	return shared > 1 && (hasAmount && shared > 2 && 2*shared > len(headers) || shared >= own && shared == len(headers))
}

// auxiliaryLike gives the map, scale or table of rates that a sheet has the headers of, if the book could use one.
func (in *finder) auxiliaryLike(top layout.Top, book *Table) *schema.Sheet {
	for _, sheet := range in.format.Sheets {
		if !sheet.Auxiliary || sheet.Open || in.Has(sheet) {
			continue
		}
		headers := layout.Headers(in.matcher(sheet), top)
		lacks := func(c *schema.Column) bool { return !layout.Names(headers, c) }
		key := sheet.Columns[0].References
		isOfUse := sheet.Fills == nil && (key == nil || book.Has(key)) || sheet.Fills != nil && slices.ContainsFunc(sheet.Columns[1:], book.hasBlank)
		if isOfUse && len(headers) <= 3*len(sheet.Columns) && !slices.ContainsFunc(sheet.Columns, lacks) {
			return sheet
		}
	}
	return nil
}

// hasBlank reports whether any row lacks a value of its own, or from a look-up, in a column.
func (t *Table) hasBlank(c *schema.Column) bool {
	return !t.Has(c) || slices.Contains(t.fields[c].forms, parse.Blank)
}

// offerLookup asks about a sheet that starts with a header of the book, and goes on with figures that the book lacks.
func (in *finder) offerLookup(src Source, headers []layout.Match, book *inputSheet) bool {
	t := book.table
	if len(headers) < 2 || !t.Has(headers[0].Column) && !in.isUnusedInBook(headers[0].Heading) {
		return false
	}
	var gives []string
	for _, m := range headers[1:] {
		if c := m.Column; c != nil && c.CanBeLookedUp() && t.hasBlank(c) && (c.Kind != schema.Text || strings.Contains(spelling.Fold(c.Name), "rating")) {
			gives = append(gives, c.Name)
		}
	}
	if len(gives) == 0 {
		return false
	}
	at := issue.Place{Sheet: src.Name}
	what := spelling.SomeWords(gives)
	book.log.Warnf(at, `This sheet was not read, though it gives the %s for each "%s". To have it used, say so on Questions or in the setting Lookup sheets.`, what, headers[0].Text)
	book.log.Ask(issue.Question{
		Place: at, Topic: "sheet " + spelling.Fold(src.Name), Suggestion: "yes",
		Text: fmt.Sprintf(`Is each facility to take its %s from the sheet "%s", by its "%s"?`, what, src.Name, headers[0].Text),
		Choices: []issue.Choice{
			issue.Saying("yes", issue.Statement{Kind: issue.NamesLookup, Header: src.Name}),
			issue.Saying("no", namingSheet(src.Name, issue.Ignore)),
		},
	})
	return true
}

// nearName gives the sheet that the workbook lacks and that a source's name is a misspelling of.
func (in *finder) nearName(src Source) (string, bool) {
	lacking := []string{schema.SettingsSheet.Name}
	for _, s := range in.format.Sheets {
		if !in.Has(s) && !(s.ByNameOnly && in.format.SheetNamed(src.Name) == s) {
			lacking = append(lacking, s.Name)
		}
	}
	return spelling.Nearest(src.Name, lacking)
}

func (in *finder) isNearName(src Source) bool {
	_, near := in.nearName(src)
	return near
}

func (in *finder) warnOfNearName(src Source) {
	meant, near := in.nearName(src)
	if !near {
		return
	}
	in.Log.Warnf(issue.Place{Sheet: src.Name}, "This sheet was not read. If you mean %s, correct its name.", meant)
	if sheet := in.format.SheetNamed(meant); sheet != schema.SettingsSheet {
		in.askIfPart(in.Log, sheet, src.Name)
	}
}

var stockNames = spelling.WordSet("sheet tabelle feuil feuille hoja foglio blad planilha arkusz ark лист table data input export")

func isStockName(name string) bool {
	return stockNames[strings.TrimRight(spelling.Fold(name), "0123456789")]
}
