package xlsxtest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// sheetOrder is that of ECMA-376 part 1, 18.3.1.99.
const sheetOrder = `sheetPr dimension sheetViews sheetFormatPr cols* sheetData sheetCalcPr sheetProtection protectedRanges scenarios autoFilter
	sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting* dataValidations hyperlinks printOptions pageMargins
	pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF
	drawingHF picture oleObjects controls webPublishItems tableParts extLst`

const maxRows, maxColumns = 1_048_576, 16_384

var (
	numberForm  = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	addressForm = regexp.MustCompile(`^([A-Z]{1,3})([1-9]\d*)$`)
)

func isNumber(s string) bool { return numberForm.MatchString(s) }

// address gives the row and column of a cell such as B7, counted from 1, or zeros.
func address(s string) (row, col int) {
	m := addressForm.FindStringSubmatch(s)
	if m == nil {
		return 0, 0
	}
	for _, letter := range m[1] {
		col = 26*col + int(letter-'A') + 1
	}
	row, _ = strconv.Atoi(m[2])
	if row > maxRows || col > maxColumns {
		return 0, 0
	}
	return row, col
}

type block struct{ top, left, bottom, right int }

func (b *book) block(part, ref string) block {
	first, last, ok := strings.Cut(ref, ":")
	if !ok {
		last = first
	}
	var r block
	r.top, r.left = address(first)
	r.bottom, r.right = address(last)
	if r.top == 0 || r.bottom < r.top || r.right < r.left {
		b.fault(part, "%q is not a range", ref)
	}
	return r
}

// checkSheet returns the cells that hold formulas.
func (b *book) checkSheet(part string) map[string]bool {
	root := b.parts[part]
	b.checkOrder(part, sheetOrder)
	if len(root.find("sheetData")) == 0 {
		b.fault(part, "it has no sheetData")
	}
	for _, n := range slices.Concat(root.find("dimension"), root.find("autoFilter"), root.find("hyperlinks", "hyperlink")) {
		b.block(part, n.attr("ref"))
		b.checkFormula(part, n.attr("location"))
	}
	for _, list := range []string{"cols", "mergeCells", "dataValidations", "hyperlinks"} {
		for _, n := range root.find(list) {
			if len(n.children) == 0 || list == "hyperlinks" && len(n.children) > 65_530 {
				b.fault(part, "<%s> is empty, or too long", list)
			}
		}
	}
	last := 0
	for _, n := range root.find("cols", "col") {
		width, _ := strconv.ParseFloat(n.attr("width"), 64)
		if n.number("min") <= last || n.number("max") < n.number("min") || n.number("max") > maxColumns || !(width >= 0 && width < 256) || n.number("style") >= b.styles {
			b.fault(part, "column %s overlaps another, or has a bad width or style", n.attr("min"))
		}
		last = n.number("max")
	}
	b.checkMerges(part)
	b.checkRules(part)
	for _, table := range b.linked(part, "table") {
		b.checkTable(table)
	}
	return b.checkRows(part)
}

func (b *book) checkRows(part string) map[string]bool {
	formulas := make(map[string]bool)
	lastRow := 0
	for _, r := range b.parts[part].find("sheetData", "row") {
		row := lastRow + 1
		lastCol := 0
		if r.attr("r") != "" {
			row = r.number("r")
		}
		if row <= lastRow || row > maxRows {
			b.fault(part, "row %d is out of order", row)
		}
		lastRow = row
		for _, c := range r.find("c") {
			at := row
			col := lastCol + 1
			if c.attr("r") != "" {
				at, col = address(c.attr("r"))
			}
			if at != row || col <= lastCol {
				b.fault(part, "cell %s is out of order", c.attr("r"))
			}
			lastCol = col
			for _, f := range c.find("f") {
				formulas[c.attr("r")] = true
				b.checkFormula(part, f.text)
				if length(f.text) > 8192 || strings.HasPrefix(f.text, "=") {
					b.fault(part, "the formula in %s is too long, or starts with =", c.attr("r"))
				}
			}
			b.checkCell(part, c)
		}
	}
	return formulas
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (b *book) checkCell(part string, c *node) {
	if style := c.number("s"); style < 0 || style >= b.styles {
		b.fault(part, "the style of %s is out of range", c.attr("r"))
	}
	for _, t := range c.find("is", "t") {
		if len(t.text) > 32_767 && length(escaped.ReplaceAllString(t.text, "?")) > 32_767 {
			b.fault(part, "the text of %s is too long", c.attr("r"))
		}
	}
	for _, v := range c.find("v") {
		ok := true
		switch c.attr("t") {
		case "", "n":
			ok = v.text == "" || isNumber(v.text)
		case "s":
			i, err := strconv.Atoi(v.text)
			ok = err == nil && i >= 0 && i < b.strings
		case "b":
			ok = v.text == "0" || v.text == "1"
		case "e":
			ok = slices.Contains([]string{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!", "#GETTING_DATA"}, v.text)
		}
		if !ok {
			b.fault(part, "%q does not suit the type of %s", v.text, c.attr("r"))
		}
	}
}

func (b *book) checkMerges(part string) {
	var merges []block
	for _, n := range b.parts[part].find("mergeCells", "mergeCell") {
		m := b.block(part, n.attr("ref"))
		if slices.ContainsFunc(merges, func(o block) bool {
			return m.top <= o.bottom && o.top <= m.bottom && m.left <= o.right && o.left <= m.right
		}) {
			b.fault(part, "the merge %s overlaps another", n.attr("ref"))
		}
		merges = append(merges, m)
	}
}

func (b *book) checkRules(part string) {
	for _, n := range b.parts[part].find("conditionalFormatting", "cfRule") {
		if n.attr("dxfId") != "" && n.number("dxfId") >= b.dxfs {
			b.fault(part, "the style of a conditional format is out of range")
		}
	}
	for _, n := range b.parts[part].find("dataValidations", "dataValidation") {
		tooLong := length(n.attr("promptTitle")) > 32 || length(n.attr("prompt")) > 255
		for _, f := range n.find("formula1") {
			tooLong = tooLong || strings.HasPrefix(f.text, `"`) && length(f.text) > 255+2
			b.checkFormula(part, f.text)
		}
		if tooLong {
			b.fault(part, "the help or the list for %s is too long", n.attr("sqref"))
		}
	}
}

func (b *book) checkTable(part string) {
	table := b.parts[part]
	if table == nil {
		return
	}
	name := strings.ToLower(table.attr("displayName"))
	area := b.block(part, table.attr("ref"))
	columns := make(map[string]bool)
	for _, n := range table.find("tableColumns", "tableColumn") {
		columns[strings.ToLower(n.attr("name"))] = true
	}
	if b.tables[name] || len(columns) != area.right-area.left+1 {
		b.fault(part, "the table's name is taken, or its columns are repeated or miscounted")
	}
	b.tables[name] = true
}
