package sheets

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Settings that bear on how the other sheets are read.
var (
	columnMapping = &schema.Column{
		Name: "Column names", Also: []string{"Column mapping", "Column map", "Columns", "Headers"}, List: true,
		Help: `Maps headers of your own to ours, as in "Saldo = EAD; Kunde = Obligor".`,
	}
	decimalMark = &schema.Column{
		Name: "Decimal mark", Also: []string{"Decimal separator"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: "point", Also: []string{"dot", "period", "."}}, {Name: "comma", Also: []string{","}}},
		Help:    "Decides numbers typed as text, such as 1,250. If blank, the rest of the sheet decides.",
	}
	dateOrder = &schema.Column{
		Name: "Date order", Also: []string{"Date format"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: "day first", Also: []string{"DMY", "dd/mm/yyyy", "dd/mm/yy"}}, {Name: "month first", Also: []string{"MDY", "mm/dd/yyyy", "mm/dd/yy"}}},
		Help:    "Decides dates typed as text, such as 01/02/2030. If blank, the rest of the column decides.",
	}
	ReadingSettings = []*schema.Column{columnMapping, decimalMark, dateOrder}
)

// Settings is the settings in force, read like a row whose columns they are.
type Settings struct {
	Row
}

// usage records which settings were looked at.
type usage struct {
	sync.Mutex
	asked  map[*schema.Column]bool
	faults int
}

func (u *usage) note(t *Table, c *schema.Column) {
	u.Lock()
	defer u.Unlock()
	u.asked[c] = true
	if f := t.fields[c]; f != nil && f.forms[0] == parse.Invalid {
		u.faults++
	}
}

// InForce reports whether anything has looked at the setting.
func (s Settings) InForce(c *schema.Column) bool { return s.table.usage.asked[c] }

// Given reports whether the user set it. Unlike Has, that does not put it in force.
func (s Settings) Given(c *schema.Column) bool { return s.table.Has(c) }

// Faults counts the looks at a setting that is in error. Whatever made it rise
// worked from a default that the user did not choose, and must be discarded.
func (s Settings) Faults() int { return s.table.usage.faults }

// CheckOverrides reports the first of the "Name=Value" pairs that is not a valid setting.
func CheckOverrides(declared []*schema.Column, overrides []string) error {
	for _, pair := range overrides {
		if !strings.Contains(pair, "=") {
			return fmt.Errorf("--set: %q has no value. Write it as 'Name=Value'", pair)
		}
	}
	var log issue.Log
	names := layout.NewMatcher(declared, nil)
	readSettings(names, layout.OverrideEntries(overrides, names), &log)
	if log.Errors() > 0 {
		return fmt.Errorf("--set: %s", strings.NewReplacer(" Correct the cell.", "", ", or write (%) in the header", "").Replace(log.Issues()[0].Message))
	}
	return nil
}

// readSettings reads the entries of the sheet, and then the overrides.
func readSettings(names *layout.Matcher, entries []layout.SettingEntry, log *issue.Log) (Settings, layout.Conventions) {
	given := make(map[*schema.Column]layout.SettingEntry)
	var order []*schema.Column
	for _, e := range entries {
		c := e.Column
		earlier, repeated := given[c]
		switch {
		case c == nil:
			reportUnknownSetting(e, names.Columns, log)
			continue
		case !repeated:
			order = append(order, c)
		case c == columnMapping && e.At.AtCell == earlier.At.AtCell:
			e.Cells = slices.Concat(earlier.Cells, e.Cells) // one entry to a row
		case e.At.AtCell:
			log.Errorf(e.At, "The setting %s is repeated: it stands in %s too. Delete one.", c.Name, earlier.At.Cell())
			e.Cells = nil
		}
		given[c] = e
	}
	s := Settings{Row{table: &Table{log: log, fields: make(map[*schema.Column]*field), rows: []int32{0}, bad: []bool{false}}}}
	s.table.usage = &usage{asked: make(map[*schema.Column]bool)}
	for _, c := range ReadingSettings {
		if e, ok := given[c]; ok {
			s.read(e, layout.Conventions{})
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

func (s Settings) read(e layout.SettingEntry, conv layout.Conventions) {
	r := parse.Reader{Column: e.Column, Label: e.Column.Name, Unit: e.Unit, Complement: e.Complement, Log: s.table.log, At: e.At}
	r.Marks = conv.Marks
	r.Orders = conv.Orders
	if !e.At.AtCell && r.Marks == 0 {
		r.Marks = parse.DecimalPoint
	}
	layout.CheckHeading(e.Match, e.At, r.Log)
	v := parse.Value{Form: parse.Invalid}
	if len(e.Cells) > 0 && (e.UnitFits() || e.Column.Kind < schema.Number) {
		v = readAcross(&r, e.Cells)
	}
	f := &field{place: &e.At}
	f.append(e.Column, v)
	s.table.fields[e.Column] = f
}

// readAcross reads a setting's value. A list may run on to the right, where
// other text is a comment.
func readAcross(r *parse.Reader, cells []xlsx.Cell) parse.Value {
	v := r.Read(cells[0])
	for _, c := range cells[1:] {
		figure := r.Column.Kind >= schema.Number && layout.IsFigure(c)
		switch {
		case v.Form == parse.Invalid:
		case figure && !r.Column.List:
			return r.Fail("%s has two values side by side, %s and %s. Keep one; in CSV, put quotes round a value that holds a comma.", r.Label, parse.Quoted(cells[0]), parse.Quoted(c))
		case figure, r.Column == columnMapping && strings.Contains(c.Text, "="), r.Column.List && r.Column.Kind == schema.Choice && len(strings.Fields(c.Text)) < 3:
			more := r.Read(c)
			if more.Form == parse.Invalid {
				return more
			}
			v.Form = max(v.Form, more.Form)
			v.List = append(v.List, more.List...)
		}
	}
	return v
}

func (s Settings) conventions() layout.Conventions {
	conv := layout.Conventions{
		Marks:  map[string]parse.Marks{"point": parse.DecimalPoint, "comma": parse.DecimalComma}[s.Text(decimalMark)],
		Orders: map[string]parse.Orders{"day first": parse.DayFirst, "month first": parse.MonthFirst}[s.Text(dateOrder)],
	}
	for _, item := range s.Texts(columnMapping) {
		theirs, ours, ok := strings.Cut(strings.Replace(item, "->", "=", 1), "=")
		theirs = strings.TrimSpace(theirs)
		ours = strings.TrimSpace(ours)
		if !ok || theirs == "" || ours == "" {
			s.Errorf(columnMapping, `Column names holds "%s". Write each entry as "My header = EAD", with semicolons between them.`, item)
			continue
		}
		conv.Renamings = append(conv.Renamings, &layout.Renaming{Theirs: theirs, Ours: ours})
	}
	return conv
}

func reportUnknownSetting(e layout.SettingEntry, declared []*schema.Column, log *issue.Log) {
	severity := issue.Warning
	if !e.At.AtCell {
		severity = issue.Error
	}
	meant, near := spelling.Nearest(e.Name, layout.ColumnNames(declared))
	switch {
	case e.Text == "":
		log.Addf(severity, e.At, "This value has no setting's name before it, so it has no effect. Enter the name, or clear the cell.")
	case near:
		log.Addf(severity, e.At, `There is no setting "%s", so it has no effect. If you mean %s, correct the name.`, e.Text, meant)
	default:
		log.Addf(severity, e.At, `There is no setting "%s", so it has no effect. The templates list the settings.`, e.Text)
	}
}

// Sources of a setting other than a cell.
const (
	FromDefault  = "default"
	FromOverride = "--set"
)

// Source says where a setting came from: its cell, FromOverride or FromDefault.
func (s Settings) Source(c *schema.Column) string {
	switch at := s.Place(c); {
	case s.Blank(c):
		return FromDefault
	case at.AtCell:
		return at.Sheet + "!" + at.Cell()
	}
	return FromOverride
}

// Spelled gives the value in force as text that reads back the same, or "".
func (s Settings) Spelled(c *schema.Column) string {
	v := s.value(c)
	if !c.List {
		return parse.Spell(c, v)
	}
	items := spelling.Each(v.List, func(item parse.Value) string { return parse.Spell(c, item) })
	if c.Kind == schema.Text {
		return strings.Join(items, "; ")
	}
	return strings.Join(items, ", ")
}
