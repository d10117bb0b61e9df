package sheets

import (
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// Children gives, for each row of parent that has any, the rows of t whose key
// names it. key.References is the column of parent that is named. A key that no
// row of parent has is one error, with its count of rows.
func (t *Table) Children(key *schema.Column, parent *Table) map[int][]Row {
	exact := make(map[string]int, parent.Len())
	loose := make(map[string]int, parent.Len())
	for i := parent.Len() - 1; i >= 0; i-- { // so that the first of several rows stays
		if name := parent.Row(i).Text(key.References); name != "" {
			exact[name] = i
			loose[spelling.NameKey(name)] = i
		}
	}
	children := make(map[int][]Row)
	var orphans []Row
	for _, row := range t.Rows() {
		name := row.Text(key)
		i, found := exact[name]
		if !found {
			i, found = loose[spelling.NameKey(name)]
		}
		if found {
			children[i] = append(children[i], row)
		} else if name != "" {
			orphans = append(orphans, row)
		}
	}
	if parent.Len() == 0 || parent.blended {
		return children // the parent's own error says why it has no rows, and a blend has only some
	}
	for _, g := range GroupRows(orphans, func(row Row) string { return row.Text(key) }) {
		g.Rows[0].Errorf(key, `No row of %s has the %s "%s". This sheet names it in %s. Correct it, or add that row.`,
			parent.Name, key.References.Name, g.Name, spelling.Counted(len(g.Rows), "row"))
		for _, row := range g.Rows {
			t.bad[row.i] = true
		}
	}
	return children
}
