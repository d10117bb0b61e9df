package schema

import (
	"fmt"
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
		Choices: []Option{{"point", []string{"dot", "period"}}, {"comma", nil}},
		Help:    "Decides numbers typed as text, such as 1,250. If blank, the rest of the sheet decides.",
	}
	dateOrder = &Column{
		Name: "Date order", Also: []string{"Date format"}, Kind: Choice,
		Choices: []Option{{"day first", []string{"DMY", "dd/mm/yyyy"}}, {"month first", []string{"MDY", "mm/dd/yyyy"}}},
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

// settingEntry is a setting as it was given.
type settingEntry struct {
	name  string
	cells []xlsx.Cell // more than one where a list runs on to the right
	at    Place       // of the value; zero for an override
}

// CheckOverrides reports the first of the "Name=Value" pairs that is not a valid setting.
func CheckOverrides(declared []*Column, overrides []string) error {
	for _, pair := range overrides {
		if !strings.Contains(pair, "=") {
			return fmt.Errorf("--set: %q has no value. Write it as 'Name=Value'", pair)
		}
	}
	var log Log
	readSettings(declared, nil, overrides, &log)
	if log.Errors() > 0 {
		return fmt.Errorf("--set: %s", strings.NewReplacer(" Correct the cell.", "", ", or write (%) in the header", "").Replace(log.Issues()[0].Message))
	}
	return nil
}

// readSettings reads the sheet, which may be nil, and then the overrides.
func readSettings(declared []*Column, g *xlsx.Grid, overrides []string, log *Log) (Settings, conventions) {
	names := newMatcher(declared, nil)
	given := make(map[*Column]settingEntry)
	var order []*Column
	for _, e := range append(sheetEntries(g, names), overrideEntries(overrides)...) {
		c := names.match(e.name).column
		earlier, repeated := given[c]
		switch {
		case c == nil:
			reportUnknownSetting(e, declared, log)
			continue
		case repeated && e.at.AtCell:
			log.Errorf(e.at, "The setting %s is repeated: it stands in %s too. Delete one.", c.Name, earlier.at.Cell())
			e.cells = nil
		case !repeated:
			order = append(order, c)
		}
		given[c] = e
	}
	s := Settings{Row{table: &Table{log: log, fields: make(map[*Column]*field), rows: []int32{0}, bad: []bool{false}}}}
	s.table.usage = &usage{asked: make(map[*Column]bool)}
	for _, c := range ReadingSettings {
		if e, ok := given[c]; ok {
			s.read(c, e, conventions{})
		}
	}
	conv := s.conventions()
	for _, c := range order {
		if !s.table.Has(c) {
			s.read(c, given[c], conv)
		}
	}
	return s, conv
}

func (s Settings) read(c *Column, e settingEntry, conv conventions) {
	r := cellReader{column: c, label: c.Name, unit: parseHeading(e.name).unit, marks: conv.marks, orders: conv.orders, log: s.table.log, at: e.at}
	if !e.at.AtCell && r.marks == 0 {
		r.marks = decimalPoint
	}
	v := value{form: invalid} // as it stays for a repeated setting
	for i, cell := range e.cells {
		if i == 0 {
			v = r.read(cell)
		} else if c.List && v.form != invalid && (isFigure(cell) || c.Kind == Choice && len(cell.Text) < 16) {
			more := r.read(cell)
			v.form, v.list = min(v.form, more.form), append(v.list, more.list...)
		}
	}
	f := &field{place: &e.at}
	f.append(c, v)
	s.table.fields[c] = f
}

func (s Settings) conventions() conventions {
	conv := conventions{
		marks:  map[string]marks{"point": decimalPoint, "comma": decimalComma}[s.Text(decimalMark)],
		orders: map[string]orders{"day first": dayFirst, "month first": monthFirst}[s.Text(dateOrder)],
	}
	for _, item := range s.Texts(columnMapping) {
		theirs, ours, ok := strings.Cut(strings.Replace(item, "->", "=", 1), "=")
		if !ok {
			s.Errorf(columnMapping, `Column names holds "%s". Write each entry as "My header = EAD", with semicolons between them.`, item)
			continue
		}
		conv.mapping = append(conv.mapping, [2]string{theirs, ours})
	}
	return conv
}

func reportUnknownSetting(e settingEntry, declared []*Column, log *Log) {
	severity := Warning
	if !e.at.AtCell {
		severity = Error
	}
	if meant, ok := Nearest(e.name, columnNames(declared)); ok {
		log.Addf(severity, e.at, `There is no setting "%s", so it has no effect. If you mean %s, correct the name.`, e.name, meant)
		return
	}
	log.Addf(severity, e.at, `There is no setting "%s", so it has no effect. The templates list the settings.`, e.name)
}

// sheetEntries lists the rows that have a name and a value. A sheet without a
// header has its names in the column where the first known one stands.
func sheetEntries(g *xlsx.Grid, names *matcher) []settingEntry {
	if g == nil {
		return nil
	}
	nameCol, valueCol, body, headed := -1, -1, g.Rows, make(map[int]bool)
	if h := newMatcher(SettingsSheet.Columns, nil).findHeader(g); h.score() == 2 {
		body = g.Rows[h.last+1:]
		for _, m := range h.matches {
			if headed[m.col] = true; m.column == SettingName && nameCol < 0 {
				nameCol = m.col
			} else if m.column == SettingValue && valueCol < 0 {
				valueCol = m.col
			}
		}
	}
	var entries []settingEntry
	for _, row := range body {
		for col, c := range g.Cells(row) {
			if nameCol < 0 && names.match(c.String()).column != nil {
				nameCol, valueCol = col, col+1
			}
		}
		e := settingEntry{name: tidy(g.Cell(row, nameCol).String()), at: cellPlace(g.Name, row.Index, valueCol)}
		for col := valueCol; g.Cell(row, col).Kind != xlsx.Empty && (col == valueCol || !headed[col]); col++ {
			e.cells = append(e.cells, g.Cell(row, col))
		}
		if len(e.cells) > 0 {
			entries = append(entries, e)
		}
	}
	return entries
}

func overrideEntries(overrides []string) []settingEntry {
	var entries []settingEntry
	for _, pair := range overrides {
		name, text, _ := strings.Cut(pair, "=")
		entries = append(entries, settingEntry{name: tidy(name), cells: []xlsx.Cell{{Kind: xlsx.Text, Text: text}}})
	}
	return entries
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
