package layout

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// SettingEntry is a setting as it was given.
type SettingEntry struct {
	Match             // of its name
	Cells []xlsx.Cell // its value, and any cells under no header that run on to the right
	At    issue.Place // of the value; zero for an override
}

// OverrideEntries makes an entry of each "Name=Value" pair.
func OverrideEntries(overrides []string, names *Matcher) []SettingEntry {
	var entries []SettingEntry
	for _, pair := range overrides {
		name, text, _ := strings.Cut(pair, "=")
		entries = append(entries, SettingEntry{Match: names.matchText(name), Cells: parse.TextCells([]string{text})})
	}
	return entries
}

// maxSettingRows bounds the work on a large sheet that merely has the name.
const maxSettingRows = 2000

// settingsLayout is where names and values stand on a Settings sheet.
type settingsLayout struct {
	*xlsx.Grid
	names             *Matcher
	nameCol, valueCol int
	header            matches // nil if there is none
	headerRow         int
}

// SheetEntries lists the settings that have a value. They run down, with or
// without a header, or across with their values in the row below.
func SheetEntries(g *xlsx.Grid, names *Matcher, log *issue.Log) []SettingEntry {
	l := settingsLayout{Grid: g, names: names, nameCol: -1, headerRow: -1}
	rows := g.Rows
	if len(rows) > maxSettingRows {
		log.Errorf(issue.AtCell(g.Name, rows[maxSettingRows].Index, 0), "The sheet has more than %d rows. Keep only settings on it.", maxSettingRows)
		rows = rows[:maxSettingRows]
	}
	if !l.findHeader() {
		if entries := l.entriesAcross(); entries != nil {
			return entries
		}
		l.findColumns(rows)
	}
	var entries []SettingEntry
	for _, row := range rows {
		if row.Index == l.headerRow {
			continue
		}
		if e, ok := l.entry(row); ok && (row.Index > l.headerRow || e.Column != nil) {
			entries = append(entries, e)
		}
		l.warnOfMisplaced(row, log)
	}
	return entries
}

func (l *settingsLayout) findHeader() bool {
	h := NewMatcher(schema.SettingsSheet.Columns).findHeader(TopOf(l.Grid))
	if h.score() < 2 {
		return false
	}
	best := func(c *schema.Column) int {
		var found Match
		for _, m := range h.matches {
			if m.Column == c && m.closeness > found.closeness {
				found = m
			}
		}
		return found.col
	}
	l.header = h.matches
	l.headerRow = l.Rows[h.last].Index
	l.nameCol = best(schema.SettingName)
	l.valueCol = best(schema.SettingValue)
	return true
}

func (l *settingsLayout) isName(c xlsx.Cell) bool {
	return c.Kind == xlsx.Text && l.names.matchText(c.Text).Column != nil
}

// findColumns takes the names to be where the first known one is, and the
// values to be in the nearest column that any known one has filled.
func (l *settingsLayout) findColumns(rows []xlsx.Row) {
	l.valueCol = xlsx.MaxColumns
	for _, row := range rows {
		named := false
		for col, c := range l.Cells(row) {
			if named {
				l.valueCol = min(l.valueCol, col)
				break
			}
			named = (l.nameCol < 0 || col == l.nameCol) && l.isName(c)
			if named {
				l.nameCol = col
			}
		}
	}
	if l.nameCol < 0 && len(rows) > 0 {
		l.nameCol = labelsOf(l.Grid, rows[len(rows)-1])[0].col
		l.valueCol = l.nameCol + 1
	}
}

func (l *settingsLayout) entriesAcross() []SettingEntry {
	if len(l.Rows) < 2 {
		return nil
	}
	upper := l.Rows[len(l.Rows)-2]
	lower := l.Rows[len(l.Rows)-1]
	header := l.names.matchRow(labelsOf(l.Grid, upper))
	if header.score() < 2 || l.isName(l.Cell(lower, header[0].col)) {
		return nil
	}
	var entries []SettingEntry
	for _, m := range header {
		if c := l.Cell(lower, m.col); c.Kind != xlsx.Empty {
			entries = append(entries, SettingEntry{m, []xlsx.Cell{c}, issue.AtCell(l.Name, lower.Index, m.col)})
		}
	}
	return entries
}

func (l *settingsLayout) entry(row xlsx.Row) (SettingEntry, bool) {
	name := l.Cell(row, l.nameCol).String()
	e := SettingEntry{Match: l.names.matchText(name), At: issue.AtCell(l.Name, row.Index, l.valueCol)}
	if l.Cell(row, l.valueCol).Kind == xlsx.Empty {
		// Both may be in one cell, as on the command line.
		if i := strings.IndexAny(name, "=:"); i > 0 && strings.TrimSpace(name[i+1:]) != "" {
			e = SettingEntry{l.names.matchText(name[:i]), parse.TextCells([]string{name[i+1:]}), issue.AtCell(l.Name, row.Index, l.nameCol)}
			return e, e.Column != nil || name[i] == '='
		}
		return e, false
	}
	for col := l.valueCol; l.Cell(row, col).Kind != xlsx.Empty && (col == l.valueCol || l.header.at(col).Text == ""); col++ {
		e.Cells = append(e.Cells, l.Cell(row, col))
	}
	if u := parse.OnlyUnit(l.Cell(row, l.valueCol+1).Text); e.Column != nil && e.Column.Kind >= schema.Number && e.Unit == parse.NoUnit && u != parse.NoUnit && !IsFigure(l.Cell(row, l.valueCol+1)) {
		if h := l.header.at(l.valueCol + 1); h.Text == "" || strings.HasPrefix(h.Whole, "unit") {
			e.Unit = u
			e.Text = e.Text + " (" + l.Cell(row, l.valueCol+1).Text + ")"
		}
	}
	return e, true
}

// warnOfMisplaced points out a setting that the layout does not reach.
func (l *settingsLayout) warnOfMisplaced(row xlsx.Row, log *issue.Log) {
	labels := labelsOf(l.Grid, row)
	for i, name := range labels[:len(labels)-1] {
		m := l.names.match(name.Heading)
		next := labels[i+1]
		switch {
		case m.closeness != byName || m.ownUnit != parse.NoUnit && m.Unit != m.ownUnit || name.col == l.valueCol:
		case name.col != l.nameCol && next.col == name.col+1:
			log.Warnf(issue.AtCell(l.Name, row.Index, name.col), "%s stands outside the list of settings, so it has no effect. Move it to column %s.", m.Column.Name, xlsx.ColumnName(l.nameCol))
		case name.col == l.nameCol && l.header.at(next.col).Text == "" && !slices.ContainsFunc(labels, func(c label) bool { return c.col == l.valueCol }):
			log.Warnf(issue.AtCell(l.Name, row.Index, next.col), "%s has no value in column %s, so its default is used. If this cell is its value, move it there.", m.Column.Name, xlsx.ColumnName(l.valueCol))
		}
	}
}
