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

// Settings is the settings in force, read like a row whose columns they are.
type Settings struct {
	Row

	entries map[*schema.Column][]*entry // of the settings that take entries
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
	in := Format{Settings: declared}.newFinder(Request{Overrides: overrides})
	in.settle(nil, nil)
	if in.Log.Errors() > 0 {
		return fmt.Errorf("--set: %s", strings.NewReplacer(" Correct the cell.", "", ", or write (%) in the header", "").Replace(in.Log.Issues()[0].Message))
	}
	return nil
}

// givenSetting is the rows that give one setting. Only a setting that takes entries may have several.
type givenSetting struct {
	rows   []layout.SettingEntry
	origin entryOrigin
}

// settle works out the settings in force. Overrides rank first, then the
// workbook's sheet and its answers, then the shared file's sheet and its answers.
func (in *finder) settle(own, shared []layout.SettingEntry) {
	given := make(map[*schema.Column]givenSetting)
	var order []*schema.Column
	layer := func(rows []layout.SettingEntry, origin entryOrigin) {
		layered := make(map[*schema.Column]bool)
		for _, e := range rows {
			c := e.Column
			earlier, known := given[c]
			switch {
			case c == nil:
				reportUnknownSetting(e, in.format.Settings, in.Log)
				continue
			case !known:
				order = append(order, c)
			case layered[c] && takesEntries(c):
				given[c] = givenSetting{append(earlier.rows, e), origin}
				continue
			case layered[c] && e.At.AtCell && origin != answered:
				in.Log.Errorf(e.At, "The setting %s is repeated: it stands in %s too. Delete one.", c.Name, addressFrom(e.At, earlier.rows[0].At))
				e.Cells = nil
			case takesEntries(c) && earlier.origin == fromSharedFile && origin == fromWorkbook && !slices.Equal(e.Cells, earlier.rows[0].Cells):
				in.Log.Notef(e.At, "The shared file has the setting %s too, and its entries are not used. To use both, put them all in one of the two places.", c.Name)
			}
			layered[c] = true
			given[c] = givenSetting{[]layout.SettingEntry{e}, origin}
		}
	}
	layer(in.answeredSettings(true), answered)
	layer(shared, fromSharedFile)
	layer(in.answeredSettings(false), answered)
	layer(own, fromWorkbook)
	layer(layout.OverrideEntries(in.request.Overrides, in.settingNames), fromWorkbook)

	table := newTable("", issue.Place{}, in.Log)
	table.rows = []int32{0}
	table.bad = []bool{false}
	table.usage = &usage{asked: make(map[*schema.Column]bool)}
	in.Settings = Settings{Row: Row{table: table}, entries: make(map[*schema.Column][]*entry)}
	for _, c := range ReadingSettings {
		in.Settings.read(c, given[c], layout.Conventions{})
	}
	in.readInstructions()
	for _, c := range order {
		if !table.Has(c) {
			in.Settings.read(c, given[c], in.conv)
		}
	}
	for answer, s := range in.statements(issue.SetsSetting) {
		answer.Applied = answer.Applied || in.Settings.Place(in.settingNames.Named(s.Column).Column) == answer.At
	}
}

// answeredSettings lists the settings that answers give: those from the shared file, or the others.
func (in *finder) answeredSettings(shared bool) []layout.SettingEntry {
	var rows []layout.SettingEntry
	for answer, s := range in.statements(issue.SetsSetting) {
		if named := in.settingNames.Named(s.Column); answer.Shared == shared && named.Column != nil {
			rows = append(rows, layout.SettingEntry{Match: named, Cells: parse.TextCells([]string{s.Value}), At: answer.At})
		}
	}
	return rows
}

func (s Settings) read(c *schema.Column, given givenSetting, conv layout.Conventions) {
	if len(given.rows) == 0 {
		return
	}
	var all parse.Value
	for k, e := range given.rows {
		v := s.parse(e, conv)
		if takesEntries(c) {
			for _, item := range v.List {
				s.entries[c] = append(s.entries[c], &entry{setting: c, text: item.Text, at: e.At, origin: given.origin})
			}
		}
		if k == 0 || all.Form == parse.Blank || v.Form == parse.Invalid {
			all = v
		} else {
			all.List = append(all.List, v.List...)
		}
	}
	s.store(c, all, given.rows[0].At)
}

func (s Settings) parse(e layout.SettingEntry, conv layout.Conventions) parse.Value {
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
	return v
}

func (s Settings) store(c *schema.Column, v parse.Value, at issue.Place) {
	f := &field{place: &at}
	f.append(c, v)
	s.table.fields[c] = f
}

// readText gives a setting the value that some text spells.
func (s Settings) readText(c *schema.Column, text string, at issue.Place, conv layout.Conventions) {
	e := layout.SettingEntry{Cells: parse.TextCells([]string{text}), At: at}
	e.Column = c
	s.store(c, s.parse(e, conv), at)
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
		case figure, takesEntries(r.Column) && strings.ContainsAny(c.Text, "=<>"), r.Column.List && r.Column.Kind == schema.Choice && len(strings.Fields(c.Text)) < 3:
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
func (r Row) Spelled(c *schema.Column) string {
	v := r.value(c)
	if !c.List {
		return parse.Spell(c, v)
	}
	items := spelling.Each(v.List, func(item parse.Value) string { return parse.Spell(c, item) })
	if c.Kind == schema.Text {
		return strings.Join(items, "; ")
	}
	return strings.Join(items, ", ")
}
