package schema

import (
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

func (r *cellReader) readList(c xlsx.Cell) value {
	if c.Kind != xlsx.Text {
		return r.readItems([]xlsx.Cell{c})
	}
	items, ok := r.splitList(c.Text)
	switch {
	case !ok:
		return r.fail("%s is %s, in which a comma may be a decimal mark or may part two values. Put semicolons between the values, or write decimals with a point.", r.label, quoted(c))
	case len(items) == 0:
		return r.misfit(c)
	}
	return r.readItems(textCells(items))
}

func textCells(texts []string) []xlsx.Cell {
	cells := make([]xlsx.Cell, len(texts))
	for i, text := range texts {
		cells[i] = xlsx.Cell{Kind: xlsx.Text, Text: text}
	}
	return cells
}

func (r *cellReader) readItems(items []xlsx.Cell) value {
	all := value{form: plain}
	for _, item := range items {
		v := r.readOne(item)
		if v.form == invalid {
			return v
		}
		all.list = append(all.list, v)
	}
	return all
}

var (
	// figureBreak is what surely parts two figures. A bare comma may be a decimal mark.
	figureBreak = regexp.MustCompile(`;|\n|, | and `)
	choiceBreak = regexp.MustCompile(`[;,\n]| and `)
	afterSign   = strings.NewReplacer("% ", "%;", "%,", "%;")
)

func trimmed(items []string) []string {
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return slices.DeleteFunc(items, func(s string) bool { return s == "" })
}

// splitList parts a list into its items, or reports that this can be done in two ways.
func (r *cellReader) splitList(text string) ([]string, bool) {
	switch kind := r.column.Kind; {
	case kind == Text && strings.ContainsAny(text, ";\n"):
		return trimmed(strings.FieldsFunc(text, func(r rune) bool { return r == ';' || r == '\n' })), true
	case kind == Text:
		return trimmed(strings.Split(text, ",")), true
	case kind < Number:
		return trimmed(choiceBreak.Split(text, -1)), true
	}
	// In "0,3%,7%" the last comma shows that bare commas part the items.
	bareCommas := strings.Contains(strings.ReplaceAll(text, "%, ", ""), "%,")
	pieces := trimmed(figureBreak.Split(afterSign.Replace(strings.ReplaceAll(text, " and ", ";")), -1))
	var items []string
	for _, piece := range pieces {
		parts := trimmed(strings.Split(piece, ","))
		n, numeric := parseNumeral(piece)
		switch {
		case len(parts) == 1 || bareCommas || !numeric || !n.wellFormed():
		case len(pieces) > 1 || n.unit != noUnit || r.marks == decimalComma:
			parts = []string{piece}
		case !r.canRead(parts):
			parts = []string{piece}
		case r.canRead([]string{piece}) && (r.marks != decimalPoint || n.proves() != decimalComma):
			return nil, false
		}
		items = append(items, parts...)
	}
	return items, true
}

func (r *cellReader) canRead(items []string) bool {
	quiet := r.quiet()
	return quiet.readItems(textCells(items)).form != invalid
}
