package sheets

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// Settings that bear on how the other sheets are read.
var (
	columnMapping = &schema.Column{
		Name: "Column names", Also: []string{"Column mapping", "Column map", "Columns", "Headers"}, List: true,
		Help: `Maps headers of your own to ours, as in "Saldo = EAD; Term = Maturity (months)". A header may be named twice. "Notes = ignore" confirms that a column is not needed.`,
	}
	ColumnDefaults = &schema.Column{
		Name: "Column defaults", Also: []string{"Column default", "Default values"}, List: true,
		Help: `The value where a column of ours is absent or blank, as in "Asset class = other retail; LGD = 45%".`,
	}
	sheetNames = &schema.Column{
		Name: "Sheet names", Also: []string{"Sheet name", "Sheet mapping"}, List: true,
		Help: `Which of ours a sheet or CSV file is, as in "Tape 2026 = Obligors; Cards = Obligors; Old tape = ignore". Several make one table.`,
	}
	RowFilter = &schema.Column{
		Name: "Row filter", Also: []string{"Row filters"}, List: true,
		Help: `Keeps the rows that meet every entry, as in "Report date = Valuation date; Type <> Cash or Swap; Balance > 0". The left side is your own header.`,
	}
	lookupSheets = &schema.Column{
		Name: "Lookup sheets", Also: []string{"Lookup sheet", "Lookups"}, List: true,
		Help: `Sheets that fill blanks of the book as a VLOOKUP would, as in "Products; Branches". Each has first a header of the book, and then any columns of Obligors.`,
	}
	decimalMark = &schema.Column{
		Name: parse.DecimalMarkSetting, Also: []string{"Decimal separator"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: "point", Also: []string{"dot", "period", "."}}, {Name: "comma", Also: []string{","}}},
		Help:    "Says how to read numbers typed as text, such as 1,250. If blank, the other numbers on the sheet decide.",
	}
	dateOrder = &schema.Column{
		Name: parse.DateOrderSetting, Also: []string{"Date format"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: "day first", Also: []string{"DMY", "dd/mm/yyyy", "dd/mm/yy"}}, {Name: "month first", Also: []string{"MDY", "mm/dd/yyyy", "mm/dd/yy"}}},
		Help:    "Says how to read dates typed as text, such as 01/02/2030. If blank, the other dates in the column decide.",
	}
	entrySettings   = []*schema.Column{columnMapping, ColumnDefaults, sheetNames, RowFilter, lookupSheets}
	ReadingSettings = append(slices.Clip(entrySettings), decimalMark, dateOrder)
)

// takesEntries reports whether a setting separates its entries by semicolons, or gives each a row.
func takesEntries(c *schema.Column) bool { return slices.Contains(entrySettings, c) }

// entry is one entry of such a setting, or an answer that stands for one.
type entry struct {
	setting *schema.Column
	text    string
	at      issue.Place
	origin  entryOrigin
	used    bool // it matched something
}

type entryOrigin uint8

const (
	fromWorkbook   entryOrigin = iota // or from an override
	fromSharedFile                    // which serves other workbooks too
	answered
)

// instructions is what the user has said about how to read the sheets.
type instructions struct {
	conv      layout.Conventions
	renamings []*entry // in the order of conv.Renamings
	defaults  []columnDefault
	namings   []sheetNaming
	lookups   []*entry
	filters   []filterEntry
	mappings  []*mapping
	mapFailed bool // the Value map has errors
}

// sheetNaming is an entry of the setting Sheet names.
type sheetNaming struct {
	*entry
	theirs string
	ours   *schema.Sheet // nil for ignore
}

// statements yields the statements of one kind that the answers make, with their answers.
func (in *finder) statements(kind issue.StatementKind) iter.Seq2[*Answer, issue.Statement] {
	return func(yield func(*Answer, issue.Statement) bool) {
		for _, answer := range in.request.Answers {
			for _, s := range answer.Statements {
				if s.Kind == kind && !yield(answer, s) {
					return
				}
			}
		}
	}
}

// refuse records an error in an entry, which stops the run: it is not known how to read the sheets.
func (in *finder) refuse(e *entry, remedy string) {
	e.used = true
	in.Settings.table.bad[0] = true
	in.Log.Errorf(e.at, `%s holds "%s"%s`, e.setting.Name, e.text, remedy)
}

// sides splits an entry at its equals sign. example shows how to write one.
func (in *finder) sides(e *entry, example string) (left, right string, ok bool) {
	left, right, ok = strings.Cut(strings.Replace(e.text, "->", "=", 1), "=")
	left = strings.TrimSpace(left)
	right = strings.TrimSpace(right)
	if !ok || left == "" || right == "" {
		in.refuse(e, `. Write each entry as "`+example+`", with semicolons between them.`)
		return "", "", false
	}
	return left, right, true
}

// readInstructions reads the entries of the reading settings, and after them the answers that stand for such entries.
func (in *finder) readInstructions() {
	s := in.Settings
	in.conv.Marks = map[string]parse.Marks{"point": parse.DecimalPoint, "comma": parse.DecimalComma}[s.Text(decimalMark)]
	in.conv.Orders = map[string]parse.Orders{"day first": parse.DayFirst, "month first": parse.MonthFirst}[s.Text(dateOrder)]
	for _, c := range entrySettings {
		s.Valid(c) // puts it in force
	}
	for _, e := range s.entries[columnMapping] {
		if theirs, ours, ok := in.sides(e, "My header = EAD"); ok {
			in.addRenaming(e, &layout.Renaming{Theirs: theirs, Ours: ours})
		}
	}
	for _, e := range s.entries[ColumnDefaults] {
		if column, value, ok := in.sides(e, "LGD = 45%"); ok {
			in.addDefault(columnDefault{entry: e, column: column, value: value})
		}
	}
	for _, e := range s.entries[sheetNames] {
		if theirs, ours, ok := in.sides(e, "My sheet = Obligors"); ok {
			in.addNaming(e, theirs, ours)
		}
	}
	for _, e := range s.entries[RowFilter] {
		if filter, ok := parseFilterEntry(e); ok {
			in.filters = append(in.filters, filter)
		} else {
			in.refuse(e, `. Write each entry as your header, one of = <> < <= > >=, and a value, as in "Type <> Cash". Only = and <> take several values.`)
		}
	}
	in.lookups = s.entries[lookupSheets]
	if len(in.lookups) > maxLookups {
		in.refuse(in.lookups[maxLookups], fmt.Sprintf(", which is one too many. Keep to %d look-ups.", maxLookups))
		in.lookups = nil
	}
	in.readAnswers()
}

func (in *finder) addRenaming(e *entry, r *layout.Renaming) {
	in.renamings = append(in.renamings, e)
	in.conv.Renamings = append(in.conv.Renamings, r)
}

func (in *finder) addDefault(d columnDefault) {
	if slices.ContainsFunc(in.defaults, func(earlier columnDefault) bool { return spelling.Fold(earlier.column) == spelling.Fold(d.column) }) {
		in.refuse(d.entry, ", and another default for that column before it. Delete one.")
	}
	in.defaults = append(in.defaults, d)
}

func (in *finder) addNaming(e *entry, theirs, ours string) {
	if len(in.format.Sheets) == 0 {
		return // only the form of the settings is being checked
	}
	n := sheetNaming{entry: e, theirs: theirs, ours: in.format.SheetNamed(ours)}
	switch {
	case n.ours == nil && !strings.EqualFold(ours, issue.Ignore):
		in.refuse(e, ", but that is no sheet of ours. Put yours on the left, and on the right one such as Obligors, or ignore.")
	case n.ours == schema.SettingsSheet:
		in.refuse(e, ", but the settings are read before it. Name that sheet Settings.")
	default:
		in.namings = append(in.namings, n)
	}
}

// readAnswers adds what the answers say, where no setting says otherwise.
func (in *finder) readAnswers() {
	standsFor := func(setting *schema.Column, answer *Answer, text string) *entry {
		return &entry{setting: setting, text: text, at: answer.At, origin: answered}
	}
	bySetting := slices.Clone(in.conv.Renamings)
	for answer, s := range in.statements(issue.NamesColumn) {
		overruled := slices.ContainsFunc(bySetting, func(r *layout.Renaming) bool {
			return spelling.Fold(r.Theirs) == spelling.Fold(s.Header) && (r.Ignores() || s.Value == issue.Ignore)
		})
		if !overruled {
			in.addRenaming(standsFor(columnMapping, answer, s.Header+" = "+s.Value), &layout.Renaming{Theirs: s.Header, Ours: s.Value, Sheet: s.Code, Answered: true})
		}
	}
	for answer, s := range in.statements(issue.SetsDefault) {
		in.defaults = append(in.defaults, columnDefault{entry: standsFor(ColumnDefaults, answer, s.Column+" = "+s.Value), column: s.Column, value: s.Value, sheet: s.Code, part: in.sheetNow(s.Header)})
	}
	for answer, s := range in.statements(issue.NamesSheet) {
		in.addNaming(standsFor(sheetNames, answer, s.Header+" = "+s.Value), in.sheetNow(s.Header), s.Value)
	}
	for answer, s := range in.statements(issue.NamesLookup) {
		if len(in.lookups) < maxLookups {
			in.lookups = append(in.lookups, standsFor(lookupSheets, answer, in.sheetNow(s.Header)))
		}
	}
	for answer, s := range in.statements(issue.FiltersRows) {
		e := standsFor(RowFilter, answer, s.Header+" "+s.Code+" "+s.Value)
		in.filters = append(in.filters, filterEntry{entry: e, header: s.Header, test: s.Code, values: []string{s.Value}})
	}
	for answer, s := range in.statements(issue.DatesRows) {
		in.filters = append(in.filters, filterEntry{entry: standsFor(RowFilter, answer, s.Header+" = Valuation date"), header: s.Header, test: isLatest})
	}
	for _, s := range in.statements(issue.ConfirmsFact) {
		in.confirmed = append(in.confirmed, s.Code)
	}
}

// checkRenamings refuses an entry of Column names that leads to no column of ours.
func (in *finder) checkRenamings() {
	for k, r := range in.conv.Renamings {
		if !r.Ignores() && !slices.ContainsFunc(in.format.Sheets, func(s *schema.Sheet) bool { return in.matcher(s).Knows(r) }) {
			in.refuse(in.renamings[k], ", and neither is a column of ours. Put yours on the left, and on the right one such as EAD.")
		}
	}
}

// reportIdleEntries reports each entry that matched nothing. An entry of the
// shared file may be meant for another workbook, and an answer for another
// month. But a filter that does not hold leaves rows in a book that should not be there.
func (in *finder) reportIdleEntries() {
	report := func(e *entry, cause string) {
		severity := issue.Warning
		switch {
		case e.used:
			return
		case e.origin == fromWorkbook, e.setting == RowFilter && in.Has(in.format.Book):
		case e.origin == fromSharedFile:
			severity = issue.Note
		default:
			return
		}
		in.Log.Addf(severity, e.at, `%s holds "%s", but %s. Check its spelling, or remove it.`, e.setting.Name, e.text, cause)
	}
	for k, e := range in.renamings {
		e.used = e.used || in.conv.Renamings[k].Used
		report(e, "no input sheet has such a header")
	}
	for _, d := range in.defaults {
		d.used = d.used || !in.hasMainInput() // as in a blank template
		report(d.entry, "no input sheet here takes a default for such a column")
	}
	for _, n := range in.namings {
		report(n.entry, "there is no such sheet or file")
	}
	for _, e := range in.lookups {
		report(e, "there is no such sheet or file")
	}
	for _, f := range in.filters {
		report(f.entry, "no input sheet has such a header")
	}
}
