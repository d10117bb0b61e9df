package sheets

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// Group is the rows that share a name.
type Group struct {
	Name string // as its first row spells it
	Rows []Row
}

// OK reports whether all of the group's rows are.
func (g Group) OK() bool {
	return !slices.ContainsFunc(g.Rows, func(row Row) bool { return !row.OK() })
}

// GroupRows gathers rows by name, in order of first appearance. Those with no
// name make a group too.
func GroupRows(rows []Row, nameOf func(Row) string) []Group {
	var groups []Group
	index := make(map[string]int)
	for _, row := range rows {
		name := nameOf(row)
		key := spelling.NameKey(name)
		i, known := index[key]
		if !known {
			i = len(groups)
			index[key] = i
			groups = append(groups, Group{Name: name})
		}
		groups[i].Rows = append(groups[i].Rows, row)
	}
	return groups
}

// Groups gathers the table's rows by the name in a column, and leaves out those
// that have none.
func (t *Table) Groups(name *schema.Column) []Group {
	var named []Row
	for _, row := range t.Rows() {
		if strings.TrimSpace(row.Text(name)) != "" {
			named = append(named, row)
		}
	}
	return GroupRows(named, func(row Row) string { return row.Text(name) })
}
