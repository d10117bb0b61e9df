package parse

import (
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/xlsx"
)

func (r *Reader) readList(c xlsx.Cell) Value {
	if c.Kind != xlsx.Text {
		return r.readItems([]xlsx.Cell{c})
	}
	items, ok := r.splitList(c.Text)
	switch {
	case !ok:
		return r.Fail("%s is %s, in which a comma may be a decimal mark or may separate two values. Put semicolons between the values, or write decimals with a point.", r.Label, Quoted(c))
	case len(items) == 0:
		return r.failAsWrongKind(c)
	}
	return r.readItems(TextCells(items))
}

// TextCells makes a cell of each text.
func TextCells(texts []string) []xlsx.Cell {
	cells := make([]xlsx.Cell, len(texts))
	for i, text := range texts {
		cells[i] = xlsx.Cell{Kind: xlsx.Text, Text: text}
	}
	return cells
}

func (r *Reader) readItems(items []xlsx.Cell) Value {
	all := Value{Form: Plain}
	for _, item := range items {
		v := r.readOne(item)
		if v.Form == Invalid {
			return v
		}
		all.List = append(all.List, v)
	}
	return all
}

var (
	// figureBreak is what surely separates two figures. A bare comma may be a decimal mark.
	figureBreak = regexp.MustCompile(`;|\n|, | and `)
	choiceBreak = regexp.MustCompile(`[;,\n]| and `)
	afterSign   = strings.NewReplacer("% ", "%;", "%,", "%;")
)

// Trimmed trims the items in place, and drops those that are blank.
func Trimmed(items []string) []string {
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return slices.DeleteFunc(items, func(s string) bool { return s == "" })
}

// splitList splits a list into its items, or reports that this can be done in two ways.
func (r *Reader) splitList(text string) ([]string, bool) {
	switch kind := r.Column.Kind; {
	case kind == schema.Text && strings.ContainsAny(text, ";\n"):
		return Trimmed(strings.FieldsFunc(text, func(r rune) bool { return r == ';' || r == '\n' })), true
	case kind == schema.Text && holdsOneEntry(text):
		return []string{text}, true
	case kind == schema.Text:
		return Trimmed(strings.Split(text, ",")), true
	case kind < schema.Number:
		return Trimmed(choiceBreak.Split(text, -1)), true
	}
	// In "0,3%,7%" the last comma shows that bare commas separate the items.
	bareCommas := strings.Contains(strings.ReplaceAll(text, "%, ", ""), "%,")
	pieces := Trimmed(figureBreak.Split(afterSign.Replace(strings.ReplaceAll(text, " and ", ";")), -1))
	var items []string
	for _, piece := range pieces {
		parts := Trimmed(strings.Split(piece, ","))
		n, numeric := ReadNumeral(piece)
		switch {
		case len(parts) == 1 || bareCommas || !numeric || !n.wellFormed():
		case len(pieces) > 1 || n.unit != NoUnit || r.Marks == DecimalComma:
			parts = []string{piece}
		case !r.canRead(parts):
			parts = []string{piece}
		case r.canRead([]string{piece}) && (r.Marks != DecimalPoint || n.proves() != DecimalComma):
			return nil, false
		}
		items = append(items, parts...)
	}
	return items, true
}

// holdsOneEntry holds for such text as "LGD = 0,45", whose commas do not separate entries.
func holdsOneEntry(text string) bool {
	isEntry := func(s string) bool { return strings.ContainsAny(s, "=<>") }
	return isEntry(text) && slices.ContainsFunc(Trimmed(strings.Split(text, ",")), func(piece string) bool { return !isEntry(piece) })
}

func (r *Reader) canRead(items []string) bool {
	quiet := r.quiet()
	return quiet.readItems(TextCells(items)).Form != Invalid
}
