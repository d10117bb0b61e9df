package xlsxtest

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
)

// The orders of ECMA-376 part 1, 18.2.27 and 18.8.39.
const (
	workbookOrder = `fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr
		oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing fileRecoveryPr* webPublishObjects extLst`
	stylesOrder = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"
)

// book is what the checks of a workbook's sheets need to know of it.
type book struct {
	*checker
	sheets                []*node
	styles, dxfs, strings int
	tables                map[string]bool
}

func length(s string) int { return len(utf16.Encode([]rune(s))) }

func (c *checker) checkWorkbook(part string) {
	c.checkOrder(part, workbookOrder)
	b := &book{checker: c, sheets: c.parts[part].find("sheets", "sheet"), styles: 1, tables: make(map[string]bool)}
	for _, styles := range c.linked(part, "styles") {
		b.checkStyles(styles)
	}
	for _, texts := range c.linked(part, "sharedStrings") {
		b.strings = len(c.parts[texts].find("si"))
	}
	byID := b.checkTabs(part)
	b.checkNames(part)
	for _, chain := range c.linked(part, "calcChain") {
		b.checkChain(chain, byID)
	}
	for _, name := range slices.Sorted(maps.Keys(c.parts)) {
		if n := c.parts[name]; n != nil && n.name == "chartSpace" {
			b.checkChart(name)
		}
	}
}

// checkTabs checks each sheet, and returns the cells that hold formulas by sheet ID.
func (b *book) checkTabs(part string) map[int]map[string]bool {
	formulas := make(map[int]map[string]bool)
	seen := make(map[string]bool)
	var selected []int
	for i, n := range b.sheets {
		name := n.attr("name")
		id := n.number("sheetId")
		l := b.link(part, n.attr("id"))
		if name == "" || length(name) > 31 || strings.ContainsAny(name, `:\/?*[]`) || strings.Trim(name, "'") != name {
			b.fault(part, "the sheet name %q is not allowed", name)
		}
		if _, repeated := formulas[id]; repeated || id < 1 || seen[strings.ToLower(name)] || seen["/"+l.part] {
			b.fault(part, "sheet %q repeats the name, ID or part of another", name)
		}
		formulas[id] = nil
		seen[strings.ToLower(name)] = true
		seen["/"+l.part] = true
		if l.kind == "worksheet" && b.parts[l.part] != nil {
			formulas[id] = b.checkSheet(l.part)
		}
		if slices.ContainsFunc(b.parts[l.part].find("sheetViews", "sheetView"), func(v *node) bool { return v.isTrue("tabSelected") }) {
			selected = append(selected, i)
		}
	}
	for _, view := range b.parts[part].find("bookViews", "workbookView") {
		active := view.number("activeTab")
		if active < 0 || active >= len(b.sheets) || view.number("firstSheet") >= len(b.sheets) || strings.Contains(strings.ToLower(b.sheets[active].attr("state")), "hidden") {
			b.fault(part, "it opens on a tab that is missing or hidden")
		}
		if len(selected) > 1 || len(selected) == 1 && selected[0] != active {
			b.fault(part, "tabs %v are selected and %d is active, which groups them", selected, active)
		}
	}
	return formulas
}

func (b *book) checkNames(part string) {
	seen := make(map[string]bool)
	for _, n := range b.parts[part].find("definedNames", "definedName") {
		name := strings.ToLower(n.attr("name")) + " " + n.attr("localSheetId")
		if i := n.number("localSheetId"); seen[name] || i < 0 || i >= len(b.sheets) || length(n.text) > 8192 {
			b.fault(part, "the name %s is repeated, too long, or local to a sheet that is missing", n.attr("name"))
		} else if m := sheetReference.FindStringSubmatch(n.text); strings.HasPrefix(name, "_xlnm.") && m != nil && sheetOf(m) != b.sheets[i].attr("name") {
			b.fault(part, "%s of one sheet lies on another, %s", n.attr("name"), sheetOf(m))
		}
		seen[name] = true
		b.checkFormula(part, n.text)
	}
}

var (
	sheetReference = regexp.MustCompile(`'((?:[^']|'')+)'!|([#\[\]\pL\pN_.]+)!`)
	quotedText     = regexp.MustCompile(`"[^"]*"`)
)

func sheetOf(match []string) string { return strings.ReplaceAll(match[1], "''", "'") + match[2] }

func (b *book) checkFormula(part, formula string) {
	b.checkTablesNamed(part, formula)
	for _, m := range sheetReference.FindAllStringSubmatch(quotedText.ReplaceAllString(formula, ""), -1) {
		name := sheetOf(m)
		if !strings.ContainsAny(name, "#[:") && !slices.ContainsFunc(b.sheets, func(n *node) bool { return strings.EqualFold(n.attr("name"), name) }) {
			b.fault(part, "it refers to the sheet %s, which is missing", name)
		}
	}
}

func (b *book) checkChain(part string, formulas map[int]map[string]bool) {
	entries := b.parts[part].find("c")
	id := 0
	if len(entries) == 0 {
		b.fault(part, "the calculation chain is empty")
	}
	for _, n := range entries {
		if n.attr("i") != "" {
			id = n.number("i")
		}
		if !formulas[id][n.attr("r")] {
			b.fault(part, "the calculation chain names %s of sheet %d, which holds no formula", n.attr("r"), id)
		}
	}
}

func (b *book) checkStyles(part string) {
	root := b.parts[part]
	if root == nil {
		return
	}
	b.checkOrder(part, stylesOrder)
	size := make(map[string]int)
	for _, list := range root.children {
		size[list.name] = len(list.children)
		if list.attr("count") != "" && list.number("count") != len(list.children) {
			b.fault(part, "the count of <%s> is wrong", list.name)
		}
	}
	formats := make(map[int]bool)
	for _, n := range root.find("numFmts", "numFmt") {
		if code := n.attr("formatCode"); formats[n.number("numFmtId")] || length(code) > 255 || strings.Count(strings.ReplaceAll(code, `\"`, ""), `"`)%2 == 1 {
			b.fault(part, "the number format %s is repeated or malformed", code)
		}
		formats[n.number("numFmtId")] = true
	}
	for _, xf := range root.find("cellXfs", "xf") {
		for attr, list := range map[string]string{"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"} {
			if i := xf.number(attr); xf.attr(attr) != "" && (i < 0 || i >= size[list]) {
				b.fault(part, "a %s is out of range", attr)
			}
		}
		if id := xf.number("numFmtId"); id >= 164 && !formats[id] {
			b.fault(part, "the number format %d is missing", id)
		}
	}
	root.walk(func(n *node) {
		if rgb := n.attr("rgb"); rgb != "" && !colour.MatchString(rgb) {
			b.fault(part, "%s is not a colour", rgb)
		}
	})
	b.styles = max(size["cellXfs"], 1)
	b.dxfs = size["dxfs"]
	if b.styles > 65_490 {
		b.fault(part, "there are too many cell formats")
	}
}

var colour = regexp.MustCompile(`^([0-9A-Fa-f]{2}){3,4}$`)

func (b *book) checkChart(part string) {
	b.parts[part].walk(func(n *node) {
		switch n.name {
		case "f":
			b.checkFormula(part, n.text)
		case "numCache":
			for _, v := range n.find("pt", "v") {
				if !isNumber(v.text) && !strings.HasPrefix(v.text, "#") {
					b.fault(part, "the point %q is not a number", v.text)
				}
			}
		case "min", "max":
			if !isNumber(n.attr("val")) {
				b.fault(part, "an axis ends at %q", n.attr("val"))
			}
		case "srgbClr":
			if !colour.MatchString(n.attr("val")) {
				b.fault(part, "%q is not a colour", n.attr("val"))
			}
		}
		if len(n.find("ser")) > 255 {
			b.fault(part, "the chart has more than 255 series")
		}
	})
}
