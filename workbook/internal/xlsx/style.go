package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Style is the look of a cell. Colours are RGB, such as "1F3864".
type Style struct {
	Format                  string // a number format code; "" is General
	Size                    float64
	Bold, Italic, Underline bool
	Color, Fill             string
	Rule                    string // the colour of a line under the cell
	Align                   string // "left", "center" or "right"; "" is by type
	Indent                  int
	Wrap                    bool
}

// styleTable adds our styles to a workbook's own. An entry that is there
// already is used again, so that repeated runs do not grow the file.
type styleTable struct {
	doc                        *document
	fonts, fills, borders, xfs *styleList
	formats                    *styleList
	formatIDs                  map[string]int
	nextFormatID               int
	known                      map[Style]int
}

// styleList is one of the indexed lists in the styles part.
type styleList struct {
	name    string
	element *element // nil if the part lacks it
	indexes map[string]int
	count   int
	added   strings.Builder
}

var styleOrder = []string{"numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"}

// mostStyles is the number of cell formats beyond which Excel repairs a workbook.
const mostStyles = 65_490

// ErrTooManyStyles marks a workbook that has no room for the formats of more sheets.
var ErrTooManyStyles = errors.New("the workbook has as many cell formats as Excel allows. Copy the values of its input sheets to a new workbook")

// firstCustomFormat is the lowest ID that is not a built-in number format.
const firstCustomFormat = 164

func newStyleTable(d *document) *styleTable {
	t := &styleTable{doc: d, formatIDs: map[string]int{"": 0}, nextFormatID: firstCustomFormat, known: make(map[Style]int)}
	t.formats = t.list("numFmts")
	t.fonts = t.list("fonts", `<font><sz val="11"/><name val="Calibri"/></font>`)
	t.fills = t.list("fills", `<fill><patternFill patternType="none"/></fill>`, `<fill><patternFill patternType="gray125"/></fill>`)
	t.borders = t.list("borders", borderXML(""))
	t.xfs = t.list("cellXfs", `<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>`)
	// Conditional formats take their number formats' IDs from the same series.
	formats := d.root.child("numFmts").all("numFmt")
	for _, e := range formats {
		t.formatIDs[e.attr("formatCode")], _ = strconv.Atoi(e.attr("numFmtId"))
	}
	for _, dxf := range d.root.child("dxfs").all("dxf") {
		formats = append(formats, dxf.all("numFmt")...)
	}
	for _, e := range formats {
		id, _ := strconv.Atoi(e.attr("numFmtId"))
		t.nextFormatID = max(t.nextFormatID, id+1)
	}
	t.formatIDs[""] = 0
	return t
}

// list reads one of the part's lists, and fills the places that the format reserves.
func (t *styleTable) list(name string, reserved ...string) *styleList {
	l := &styleList{name: name, element: t.doc.root.child(name), indexes: make(map[string]int)}
	if l.element != nil {
		for i, e := range l.element.children {
			l.indexes[t.doc.source(e)] = i
		}
		l.count = len(l.element.children)
	}
	for l.count < len(reserved) {
		t.add(l, reserved[l.count])
	}
	return l
}

func (t *styleTable) add(l *styleList, markup string) int {
	l.indexes[t.doc.qualify(markup)] = l.count
	l.added.WriteString(markup)
	l.count++
	return l.count - 1
}

func (t *styleTable) intern(l *styleList, markup string) int {
	if i, ok := l.indexes[t.doc.qualify(markup)]; ok {
		return i
	}
	return t.add(l, markup)
}

// index gives the number by which a cell refers to a style.
func (t *styleTable) index(s Style) int {
	if i, ok := t.known[s]; ok {
		return i
	}
	format := t.formatID(s.Format)
	fill := 0
	if s.Fill != "" {
		fill = t.intern(t.fills, `<fill><patternFill patternType="solid"><fgColor rgb="FF`+s.Fill+`"/><bgColor indexed="64"/></patternFill></fill>`)
	}
	t.known[s] = t.intern(t.xfs, fmt.Sprintf(
		`<xf numFmtId="%d" fontId="%d" fillId="%d" borderId="%d" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">`+
			`<alignment horizontal="%s" vertical="center" wrapText="%s" indent="%d"/></xf>`,
		format, t.intern(t.fonts, fontXML(s)), fill, t.intern(t.borders, borderXML(s.Rule)),
		cmp.Or(s.Align, "general"), boolAttr(s.Wrap), s.Indent))
	return t.known[s]
}

// formatID gives the number by which a style refers to a number format.
func (t *styleTable) formatID(code string) int {
	id, ok := t.formatIDs[code]
	if !ok {
		id = t.nextFormatID
		t.nextFormatID++
		t.formatIDs[code] = id
		t.add(t.formats, fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, id, escape(code)))
	}
	return id
}

func fontXML(s Style) string {
	var marks string
	if s.Bold {
		marks += "<b/>"
	}
	if s.Italic {
		marks += "<i/>"
	}
	if s.Underline {
		marks += "<u/>"
	}
	return fmt.Sprintf(`<font>%s<sz val="%g"/><color rgb="FF%s"/><name val="Calibri"/><family val="2"/></font>`,
		marks, cmp.Or(s.Size, 11), cmp.Or(s.Color, "000000"))
}

func borderXML(rule string) string {
	bottom := "<bottom/>"
	if rule != "" {
		bottom = `<bottom style="thin"><color rgb="FF` + rule + `"/></bottom>`
	}
	return "<border><left/><right/><top/>" + bottom + "<diagonal/></border>"
}

// bytes gives the styles part with everything added.
func (t *styleTable) bytes() []byte {
	base := t.list("cellStyleXfs", `<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>`)
	for _, l := range []*styleList{t.formats, t.fonts, t.fills, t.borders, base, t.xfs} {
		switch {
		case l.added.Len() == 0:
		case l.element == nil:
			t.doc.insertInOrder(styleOrder, l.name, fmt.Sprintf(`<%s count="%d">%s</%[1]s>`, l.name, l.count, l.added.String()))
		default:
			t.doc.setAttr(l.element, "count", strconv.Itoa(l.count))
			t.doc.appendTo(l.element, l.added.String())
		}
	}
	return t.doc.bytes()
}
