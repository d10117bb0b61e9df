package schema

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// settingEntry is a setting as it was given.
type settingEntry struct {
	match             // of its name
	cells []xlsx.Cell // its value, and any cells under no header that run on to the right
	at    Place       // of the value; zero for an override
}

func overrideEntries(overrides []string, names *matcher) []settingEntry {
	var entries []settingEntry
	for _, pair := range overrides {
		name, text, _ := strings.Cut(pair, "=")
		entries = append(entries, settingEntry{match: names.matchText(name), cells: textCells([]string{text})})
	}
	return entries
}

// maxSettingRows bounds the work on a large sheet that merely has the name.
const maxSettingRows = 2000

// settingsLayout is where names and values stand on a Settings sheet.
type settingsLayout struct {
	*xlsx.Grid
	names             *matcher
	nameCol, valueCol int
	header            matches // nil if there is none
	headerRow         int
}

// sheetEntries lists the settings that have a value. They run down, with or
// without a header, or across with their values in the row below.
func sheetEntries(g *xlsx.Grid, names *matcher, log *Log) []settingEntry {
	l := settingsLayout{Grid: g, names: names, nameCol: -1, headerRow: -1}
	rows := g.Rows
	if len(rows) > maxSettingRows {
		log.Errorf(cellPlace(g.Name, rows[maxSettingRows].Index, 0), "The sheet has more than %d rows. Keep only settings on it.", maxSettingRows)
		rows = rows[:maxSettingRows]
	}
	if !l.findHeader() {
		if entries := l.entriesAcross(); entries != nil {
			return entries
		}
		l.findColumns(rows)
	}
	var entries []settingEntry
	for _, row := range rows {
		if row.Index == l.headerRow {
			continue
		}
		if e, ok := l.entry(row); ok && (row.Index > l.headerRow || e.column != nil) {
			entries = append(entries, e)
		}
		l.warnOfMisplaced(row, log)
	}
	return entries
}

func (l *settingsLayout) findHeader() bool {
	h := newMatcher(SettingsSheet.Columns, nil).findHeader(topOf(l.Grid))
	if h.score() < 2 {
		return false
	}
	best := func(c *Column) int {
		var found match
		for _, m := range h.matches {
			if m.column == c && m.closeness > found.closeness {
				found = m
			}
		}
		return found.col
	}
	l.header, l.headerRow, l.nameCol, l.valueCol = h.matches, l.Rows[h.last].Index, best(SettingName), best(SettingValue)
	return true
}

func (l *settingsLayout) isName(c xlsx.Cell) bool {
	return c.Kind == xlsx.Text && l.names.matchText(c.Text).column != nil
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
			if named = (l.nameCol < 0 || col == l.nameCol) && l.isName(c); named {
				l.nameCol = col
			}
		}
	}
	if l.nameCol < 0 && len(rows) > 0 {
		l.nameCol = labelsOf(l.Grid, rows[len(rows)-1])[0].col
		l.valueCol = l.nameCol + 1
	}
}

func (l *settingsLayout) entriesAcross() []settingEntry {
	if len(l.Rows) < 2 {
		return nil
	}
	upper, lower := l.Rows[len(l.Rows)-2], l.Rows[len(l.Rows)-1]
	header := l.names.matchRow(labelsOf(l.Grid, upper))
	if header.score() < 2 || l.isName(l.Cell(lower, header[0].col)) {
		return nil
	}
	var entries []settingEntry
	for _, m := range header {
		if c := l.Cell(lower, m.col); c.Kind != xlsx.Empty {
			entries = append(entries, settingEntry{m, []xlsx.Cell{c}, cellPlace(l.Name, lower.Index, m.col)})
		}
	}
	return entries
}

func (l *settingsLayout) entry(row xlsx.Row) (settingEntry, bool) {
	name := l.Cell(row, l.nameCol).String()
	e := settingEntry{match: l.names.matchText(name), at: cellPlace(l.Name, row.Index, l.valueCol)}
	if l.Cell(row, l.valueCol).Kind == xlsx.Empty {
		// Both may be in one cell, as on the command line.
		if i := strings.IndexAny(name, "=:"); i > 0 && strings.TrimSpace(name[i+1:]) != "" {
			e = settingEntry{l.names.matchText(name[:i]), textCells([]string{name[i+1:]}), cellPlace(l.Name, row.Index, l.nameCol)}
			return e, e.column != nil || name[i] == '='
		}
		return e, false
	}
	for col := l.valueCol; l.Cell(row, col).Kind != xlsx.Empty && (col == l.valueCol || l.header.at(col).text == ""); col++ {
		e.cells = append(e.cells, l.Cell(row, col))
	}
	if u := onlyUnit(l.Cell(row, l.valueCol+1).Text); e.column != nil && e.column.Kind >= Number && e.unit == noUnit && u != noUnit && !isFigure(l.Cell(row, l.valueCol+1)) {
		if h := l.header.at(l.valueCol + 1); h.text == "" || strings.HasPrefix(h.whole, "unit") {
			e.unit, e.text = u, e.text+" ("+l.Cell(row, l.valueCol+1).Text+")"
		}
	}
	return e, true
}

// warnOfMisplaced points out a setting that the layout does not reach.
func (l *settingsLayout) warnOfMisplaced(row xlsx.Row, log *Log) {
	labels := labelsOf(l.Grid, row)
	for i, name := range labels[:len(labels)-1] {
		m, next := l.names.match(name.heading), labels[i+1]
		switch {
		case m.closeness != byName || name.col == l.valueCol:
		case name.col != l.nameCol && next.col == name.col+1:
			log.Warnf(cellPlace(l.Name, row.Index, name.col), "%s stands outside the list of settings, so it has no effect. Move it to column %s.", m.column.Name, xlsx.ColumnName(l.nameCol))
		case name.col == l.nameCol && l.header.at(next.col).text == "" && !slices.ContainsFunc(labels, func(c label) bool { return c.col == l.valueCol }):
			log.Warnf(cellPlace(l.Name, row.Index, next.col), "%s has no value in column %s, so its default is used. If this cell is its value, move it there.", m.column.Name, xlsx.ColumnName(l.valueCol))
		}
	}
}
