package schema

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"creditsheet/workbook/internal/xlsx"
)

// The Settings sheet. Its rows are declared as Columns, by the analyses that use them.
var (
	SettingName = &Column{
		Name: "Setting", Also: []string{"Name", "Parameter", "Key", "Option"}, Required: true,
		Help: "The name of a setting.",
	}
	SettingValue = &Column{
		Name: "Value", Also: []string{"Values"}, Required: true,
		Help: "Its value. A blank leaves the default in force.",
	}
	SettingsSheet = &Sheet{
		Name: "Settings", Also: []string{"Setting", "Parameters", "Options", "Config", "Configuration", "Model settings"},
		Help:    "One row per setting. All are optional.",
		Columns: []*Column{SettingName, SettingValue},
	}
)

// Settings that bear on how the other sheets are read.
var (
	columnMapping = &Column{
		Name: "Column names", Also: []string{"Column mapping", "Column map", "Columns", "Headers"}, List: true,
		Help: `Maps headers of your own to ours, as in "Saldo = EAD; Kunde = Obligor".`,
	}
	decimalMark = &Column{
		Name: "Decimal mark", Also: []string{"Decimal separator"}, Kind: Choice,
		Choices: []Option{{"point", []string{"dot", "period", "."}}, {"comma", []string{","}}},
		Help:    "Decides numbers typed as text, such as 1,250. If blank, the rest of the sheet decides.",
	}
	dateOrder = &Column{
		Name: "Date order", Also: []string{"Date format"}, Kind: Choice,
		Choices: []Option{{"day first", []string{"DMY", "dd/mm/yyyy", "dd/mm/yy"}}, {"month first", []string{"MDY", "mm/dd/yyyy", "mm/dd/yy"}}},
		Help:    "Decides dates typed as text, such as 01/02/2030. If blank, the rest of the column decides.",
	}
	ReadingSettings = []*Column{columnMapping, decimalMark, dateOrder}
)

// Settings is the settings in force, read like a row whose columns they are.
type Settings struct {
	Row
}

// usage records which settings were looked at.
type usage struct {
	sync.Mutex
	asked  map[*Column]bool
	faults int
}

func (u *usage) note(t *Table, c *Column) {
	u.Lock()
	defer u.Unlock()
	u.asked[c] = true
	if f := t.fields[c]; f != nil && f.forms[0] == invalid {
		u.faults++
	}
}

// InForce reports whether anything has looked at the setting.
func (s Settings) InForce(c *Column) bool { return s.table.usage.asked[c] }

// Given reports whether the user set it. Unlike Has, that does not put it in force.
func (s Settings) Given(c *Column) bool { return s.table.Has(c) }

// Faults counts the looks at a setting that is in error. Whatever made it rise
// worked from a default that the user did not choose, and must be discarded.
func (s Settings) Faults() int { return s.table.usage.faults }

// CheckOverrides reports the first of the "Name=Value" pairs that is not a valid setting.
func CheckOverrides(declared []*Column, overrides []string) error {
	for _, pair := range overrides {
		if !strings.Contains(pair, "=") {
			return fmt.Errorf("--set: %q has no value. Write it as 'Name=Value'", pair)
		}
	}
	var log Log
	names := newMatcher(declared, nil)
	readSettings(names, overrideEntries(overrides, names), &log)
	if log.Errors() > 0 {
		return fmt.Errorf("--set: %s", strings.NewReplacer(" Correct the cell.", "", ", or write (%) in the header", "").Replace(log.Issues()[0].Message))
	}
	return nil
}

// readSettings reads the entries of the sheet, and then the overrides.
func readSettings(names *matcher, entries []settingEntry, log *Log) (Settings, conventions) {
	given := make(map[*Column]settingEntry)
	var order []*Column
	for _, e := range entries {
		c := e.column
		earlier, repeated := given[c]
		switch {
		case c == nil:
			reportUnknownSetting(e, names.columns, log)
			continue
		case !repeated:
			order = append(order, c)
		case c == columnMapping && e.at.AtCell == earlier.at.AtCell:
			e.cells = slices.Concat(earlier.cells, e.cells) // one entry to a row
		case e.at.AtCell:
			log.Errorf(e.at, "The setting %s is repeated: it stands in %s too. Delete one.", c.Name, earlier.at.Cell())
			e.cells = nil
		}
		given[c] = e
	}
	s := Settings{Row{table: &Table{log: log, fields: make(map[*Column]*field), rows: []int32{0}, bad: []bool{false}}}}
	s.table.usage = &usage{asked: make(map[*Column]bool)}
	for _, c := range ReadingSettings {
		if e, ok := given[c]; ok {
			s.read(e, conventions{})
		}
	}
	conv := s.conventions()
	for _, c := range order {
		if !s.table.Has(c) {
			s.read(given[c], conv)
		}
	}
	return s, conv
}

func (s Settings) read(e settingEntry, conv conventions) {
	r := cellReader{column: e.column, label: e.column.Name, unit: e.unit, complement: e.complement, log: s.table.log, at: e.at}
	if r.marks, r.orders = conv.marks, conv.orders; !e.at.AtCell && r.marks == 0 {
		r.marks = decimalPoint
	}
	checkHeading(e.match, e.at, r.log)
	v := value{form: invalid}
	if len(e.cells) > 0 && (e.unitFits() || e.column.Kind < Number) {
		v = r.readAcross(e.cells)
	}
	f := &field{place: &e.at}
	f.append(e.column, v)
	s.table.fields[e.column] = f
}

// readAcross reads a setting's value. A list may run on to the right, where
// other text is a comment.
func (r *cellReader) readAcross(cells []xlsx.Cell) value {
	v := r.read(cells[0])
	for _, c := range cells[1:] {
		figure := r.column.Kind >= Number && isFigure(c)
		switch {
		case v.form == invalid:
		case figure && !r.column.List:
			return r.fail("%s has two values side by side, %s and %s. Keep one; in CSV, put quotes round a value that holds a comma.", r.label, quoted(cells[0]), quoted(c))
		case figure, r.column == columnMapping && strings.Contains(c.Text, "="), r.column.List && r.column.Kind == Choice && len(strings.Fields(c.Text)) < 3:
			more := r.read(c)
			if more.form == invalid {
				return more
			}
			v.form, v.list = max(v.form, more.form), append(v.list, more.list...)
		}
	}
	return v
}

func (s Settings) conventions() conventions {
	conv := conventions{
		marks:  map[string]marks{"point": decimalPoint, "comma": decimalComma}[s.Text(decimalMark)],
		orders: map[string]orders{"day first": dayFirst, "month first": monthFirst}[s.Text(dateOrder)],
	}
	for _, item := range s.Texts(columnMapping) {
		theirs, ours, ok := strings.Cut(strings.Replace(item, "->", "=", 1), "=")
		if theirs, ours = strings.TrimSpace(theirs), strings.TrimSpace(ours); !ok || theirs == "" || ours == "" {
			s.Errorf(columnMapping, `Column names holds "%s". Write each entry as "My header = EAD", with semicolons between them.`, item)
			continue
		}
		conv.renamings = append(conv.renamings, &renaming{theirs: theirs, ours: ours})
	}
	return conv
}

func reportUnknownSetting(e settingEntry, declared []*Column, log *Log) {
	severity := Warning
	if !e.at.AtCell {
		severity = Error
	}
	meant, near := Nearest(e.name, columnNames(declared))
	switch {
	case e.text == "":
		log.Addf(severity, e.at, "This value has no setting's name before it, so it has no effect. Enter the name, or clear the cell.")
	case near:
		log.Addf(severity, e.at, `There is no setting "%s", so it has no effect. If you mean %s, correct the name.`, e.text, meant)
	default:
		log.Addf(severity, e.at, `There is no setting "%s", so it has no effect. The templates list the settings.`, e.text)
	}
}

// Sources of a setting other than a cell.
const (
	FromDefault  = "default"
	FromOverride = "--set"
)

// Source says where a setting came from: its cell, FromOverride or FromDefault.
func (s Settings) Source(c *Column) string {
	switch at := s.Place(c); {
	case s.Blank(c):
		return FromDefault
	case at.AtCell:
		return at.Sheet + "!" + at.Cell()
	}
	return FromOverride
}

// Spelled gives the value in force as text that reads back the same, or "".
func (s Settings) Spelled(c *Column) string {
	v := s.value(c)
	if !c.List {
		return c.spell(v)
	}
	if c.Kind == Text {
		return strings.Join(each(v.list, c.spell), "; ")
	}
	return strings.Join(each(v.list, c.spell), ", ")
}

func (c *Column) spell(v value) string {
	switch {
	case v.form <= invalid:
		return ""
	case c.Kind == Text || c.Kind == Choice:
		return v.text
	case c.Kind == Flag:
		return c.ChoiceNames()[1-int(v.number)]
	case v.form == serial:
		return v.term().Date.Format(time.DateOnly)
	case v.form != plain:
		return v.term().String()
	}
	return c.show(v.number)
}
