package market

import (
	"slices"
	"sync"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// layoutDepth is how many rows are searched for the header of a layout that needs reshaping.
const layoutDepth = 20

// unnamedCurve is the name of a curve whose sheet gives it none.
const unnamedCurve = "Unnamed"

var quoteHeaders = sync.OnceValue(func() *layout.Matcher { return layout.NewMatcher(quoteColumns) })

// columnNamed gives the column of CDS quotes, or the family of tenors, that a text names, or nil.
func columnNamed(text string) *schema.Column { return quoteHeaders().Named(text).Column }

// recogniseQuotes keeps a list of loans from passing for CDS quotes by its currency, rank and date.
func recogniseQuotes(headers []string) bool {
	columns := spelling.Each(headers, columnNamed)
	has := func(c *schema.Column) bool { return slices.Contains(columns, c) }
	return has(quoteSpread) || has(quoteUpfront) || has(quotesAcross) || !slices.ContainsFunc(qualifiers, has) && !(has(quoteDate) && has(quoteTenor))
}

// reshapeQuotes knows a history with dates down, and one curve that runs across.
func reshapeQuotes(o schema.Original) [][]schema.MovedCell {
	if h, found := findHistory(o); found {
		return h.plainTable()
	}
	for i, row := range o.Rows[:min(max(len(o.Rows)-1, 0), layoutDepth)] {
		cells := o.TakeRow(row)
		corner := columnNamed(cells[0].String())
		tenors := cells
		if corner == quoteTenor {
			tenors = cells[1:]
		}
		isOther := func(c schema.MovedCell) bool {
			return columnNamed(c.String()) != quotesAcross && !(corner == quoteTenor && isDate(c.Cell))
		}
		switch {
		case len(tenors) > 1 && !slices.ContainsFunc(tenors, isOther):
			return curveAcross(o, i, tenors, corner == quoteTenor)
		case len(cells) > 2 && slices.ContainsFunc(cells, func(c schema.MovedCell) bool { return columnNamed(c.Text) == quoteName }):
			return nil
		}
	}
	return nil
}

// curveAcross reshapes the rows under a row of tenors that has no column Name.
// hasCorner says that the tenors are labelled, as by Tenor.
func curveAcross(o schema.Original, header int, tenors []schema.MovedCell, hasCorner bool) [][]schema.MovedCell {
	labelCol := tenors[0].From.Col - 1
	body := o.Rows[header+1:]
	titles, name := titlesAndName(o, o.Rows[:header], tenors[0])
	label := o.Cell(body[0], labelCol)
	named := columnNamed(label.Text)
	switch {
	case named != nil && (hasCorner || len(body) > 1 || parse.ReadHeading(label.Text).Unit != parse.NoUnit):
		return append(titles, transposed(o, body, tenors, name)...)
	case label.Kind != xlsx.Empty && !hasCorner:
		return nil // the labels are names, as the reader knows
	}
	table := append(titles, append([]schema.MovedCell{tenors[0].Saying(quoteName.Name)}, tenors...))
	for _, row := range body {
		own := o.Take(row, labelCol)
		if label.Kind == xlsx.Empty && own.Kind == xlsx.Empty {
			own = name
		}
		table = append(table, append([]schema.MovedCell{own}, spelling.Each(tenors, func(c schema.MovedCell) schema.MovedCell { return o.Take(row, c.From.Col) })...))
	}
	return table
}

// titlesAndName gives the rows above a curve, and the name that one of them states, as in "Name | Alder".
func titlesAndName(o schema.Original, above []xlsx.Row, firstTenor schema.MovedCell) (titles [][]schema.MovedCell, name schema.MovedCell) {
	name = firstTenor.Saying(unnamedCurve)
	for _, row := range above {
		cells := o.TakeRow(row)
		if len(cells) == 2 && columnNamed(cells[0].Text) == quoteName {
			name = cells[1]
			continue
		}
		if len(cells) == 2 && slices.Contains([]*schema.Column{quoteRecovery, quoteCoupon, quoteType}, columnNamed(cells[0].Text)) {
			o.Log.Errorf(o.Place(cells[0]), "%s stands above the tenors, where it is not read. Move it to a row below them.", cells[0].Text)
		}
		titles = append(titles, cells)
	}
	return append(titles, nil), name
}

// transposed turns rows that are labelled Spread, Recovery and so on into columns.
func transposed(o schema.Original, body []xlsx.Row, tenors []schema.MovedCell, name schema.MovedCell) [][]schema.MovedCell {
	labelCol := tenors[0].From.Col - 1
	body = slices.DeleteFunc(slices.Clone(body), func(row xlsx.Row) bool { return row.Len() == 1 && o.Cell(row, labelCol).Kind != xlsx.Empty })
	if i := slices.IndexFunc(body, func(row xlsx.Row) bool { return columnNamed(o.Cell(row, labelCol).Text) == quoteName }); i >= 0 && body[i].Len() == 2 {
		name = o.TakeRow(body[i])[1]
		body = slices.Delete(body, i, i+1)
	}
	column := func(col int) []schema.MovedCell {
		return spelling.Each(body, func(row xlsx.Row) schema.MovedCell { return o.Take(row, col) })
	}
	table := [][]schema.MovedCell{append([]schema.MovedCell{name.Saying(quoteName.Name), tenors[0].Saying(quoteTenor.Name)}, column(labelCol)...)}
	for _, tenor := range tenors {
		cells := column(tenor.From.Col)
		if label, ok := tenorOfHeader(parse.WithoutUnitBrackets(tenor.String())); ok {
			tenor = tenor.Saying(label)
		}
		if slices.ContainsFunc(cells, func(c schema.MovedCell) bool { return c.Kind != xlsx.Empty }) {
			table = append(table, append([]schema.MovedCell{name, tenor}, cells...))
		}
	}
	return table
}
