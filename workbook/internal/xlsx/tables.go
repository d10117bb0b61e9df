package xlsx

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

// userTable is a table that someone has made on a result sheet.
type userTable struct {
	tab     Tab
	id      string
	name    string
	columns []tableColumn
	data    Range // without the header and the totals
}

type tableColumn struct{ id, name string } // the name as the file spells it

// TablesReferredTo names the tables on result sheets that the user's own formulas, names
// or pivot tables refer to. Attach leaves a stand-in for each, as a formula must not name a table that is gone.
func (b *Book) TablesReferredTo(ctx context.Context) ([]string, error) {
	tables, err := b.tablesReferredTo(ctx)
	var names []string
	for _, t := range tables {
		names = append(names, t.name)
	}
	return names, err
}

func (b *Book) tablesReferredTo(ctx context.Context) ([]userTable, error) {
	tables, err := b.tablesOnResults()
	if err != nil || len(tables) == 0 {
		return nil, err
	}
	named := make(map[string]bool, len(tables))
	for _, t := range tables {
		named[strings.ToLower(t.name)] = false
	}
	for _, part := range append(b.userParts(), b.part) {
		if path.Ext(partKey(part)) != ".xml" {
			continue
		}
		if err := b.archive.findNames(ctx, part, named); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(tables, func(t userTable) bool { return !named[strings.ToLower(t.name)] }), nil
}

func (b *Book) tablesOnResults() ([]userTable, error) {
	var tables []userTable
	for _, tab := range b.Tabs {
		if !tab.Result || tab.link.part == "" {
			continue
		}
		links, _ := b.archive.relations(tab.link.part) // an unreadable list leads to no table
		for _, link := range links {
			if link.kind != "table" || !b.archive.has(link.part) {
				continue
			}
			d, err := b.archive.document(link.part)
			if err != nil {
				return nil, err
			}
			if t := readTable(tab, d.root); len(t.columns) > 0 {
				tables = append(tables, t)
			}
		}
	}
	return tables, nil
}

func readTable(tab Tab, table *element) userTable {
	t := userTable{tab: tab, id: table.attr("id"), name: table.attr("displayName")}
	for _, column := range table.child("tableColumns").all("tableColumn") {
		t.columns = append(t.columns, tableColumn{id: column.attr("id"), name: column.attr("name")})
	}
	t.data, _ = parseRange(table.attr("ref"))
	if table.attr("headerRowCount") != "0" {
		t.data.From.Row++
	}
	if table.attr("totalsRowCount") == "1" {
		t.data.To.Row--
	}
	return t
}

var (
	formulaElements = []string{"f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula", "totalsRowFormula"}
	// formulaWord matches text in quotes, a sheet in quotes, a column in brackets, and a word with the sign of a sheet or function.
	formulaWord = regexp.MustCompile(`"[^"]*"|\[(?:'.|[^\[\]'])*\]|'[^']*'|[\pL\pN_.\\]+[!(]?`)
)

// findNames sets to true each key of named, in lower case, that a formula or a pivot cache in a part uses as a name.
func (a *archive) findNames(ctx context.Context, part string, named map[string]bool) error {
	src, err := a.open(part)
	if err != nil {
		return damaged(part, err)
	}
	defer src.Close()
	s := scanStream(src)
	for t := (tag{}); ctx.Err() == nil && s.next(&t); {
		s.text = s.text[:0]
		if t.is("worksheetSource") {
			s.text = append(s.text, attrValue(t.attrs, "name")...)
		} else if !t.closes && slices.ContainsFunc(formulaElements, t.is) {
			s.readText(&t)
		}
		if len(s.text) == 0 {
			continue
		}
		for _, word := range formulaWord.FindAllString(strings.ToLower(string(s.text)), -1) {
			if _, wanted := named[word]; wanted {
				named[word] = true
			}
		}
	}
	return ctx.Err()
}

// tableStandIns gives a sheet for each table that would go with its result sheet, but that the user's work refers to.
func (b *Book) tableStandIns(ctx context.Context, sheets []Sheet) ([]Sheet, error) {
	tables, err := b.tablesReferredTo(ctx)
	if err != nil {
		return nil, err
	}
	taken := b.UserNames()
	for _, s := range sheets {
		taken = append(taken, s.Name)
	}
	var standIns []Sheet
	for _, t := range tables {
		g, err := b.Grid(ctx, t.tab)
		if err != nil {
			return nil, err
		}
		s := t.standIn(g)
		s.Name = FreeName("Table "+t.name, taken)
		taken = append(taken, s.Name)
		standIns = append(standIns, s)
	}
	return standIns, nil
}

// standIn gives a sheet that holds the table, with its text and with #N/A for all else.
// With its text gone too, a SUMIF over the table would give 0, not an error.
func (t userTable) standIn(g *Grid) Sheet {
	const headerRow = 2
	rows := min(max(t.data.To.Row-t.data.From.Row+1, 1), MaxRows-headerRow-1)
	s := Sheet{Result: true, TabColor: "C00000", Gridlines: true, table: &t, Used: Block(0, 0, headerRow+1+rows, len(t.columns))}
	s.tableAt = Block(headerRow, 0, 1+rows, len(t.columns))
	s.Columns = slices.Repeat([]ColumnLook{{Width: 16}}, len(t.columns))
	s.Rows = func(w *RowWriter) {
		w.Row(0, 0)
		w.Text(0, fmt.Sprintf("No current figures: the table %s was on a result sheet, which each run writes anew. "+
			"It is kept, with #N/A for its figures, because your formulas refer to it.", t.name), w.Style(Style{Bold: true, Color: "C00000"}))
		w.Row(headerRow, 0)
		for col, column := range t.columns {
			w.Text(col, decodeText([]byte(column.name)), w.Style(Style{Bold: true}))
		}
		for row := 0; row < rows && w.Row(headerRow+1+row, 0); row++ {
			for col := range t.columns {
				c := g.At(Ref{Row: t.data.From.Row + row, Col: t.data.From.Col + col})
				if c.Kind != Text {
					c = Cell{Kind: Error, Text: "#N/A"}
				}
				w.Cell(col, c, 0)
			}
		}
	}
	return s
}

// putTable writes the table of a stand-in. The table keeps its IDs, by which slicers know it.
func (r *rewrite) putTable(sheetPart string, s *Sheet) error {
	var text strings.Builder
	fmt.Fprintf(&text, `%s<table xmlns="%s" id="%s" name="%s" displayName="%[4]s" ref="%s" totalsRowShown="0"><tableColumns count="%d">`,
		xmlHeader, mainNamespace, escape(s.table.id), escape(s.table.name), s.tableAt, len(s.table.columns))
	for _, column := range s.table.columns {
		fmt.Fprintf(&text, `<tableColumn id="%s" name="%s"/>`, escape(column.id), escape(column.name))
	}
	text.WriteString("</tableColumns></table>")
	part := r.newPart("tables/table%d.xml", "spreadsheetml.table")
	if err := r.put(part, []byte(text.String())); err != nil {
		return err
	}
	return r.putRelations(sheetPart, "table", []string{part})
}
