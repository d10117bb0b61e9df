package xlsx

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// highlight is the part of a cell's look with which people mark it. It holds no
// colours, as programs spell one colour in several ways.
type highlight uint8

const (
	filled highlight = 1 << iota
	coloured
	bold
	italic
	struckOut
)

func (h highlight) when(present bool) highlight {
	if present {
		return h
	}
	return 0
}

// highlights holds the highlight of each style, by its index.
type highlights []highlight

func (h highlights) of(style int) highlight {
	if style < len(h) {
		return h[style]
	}
	return 0
}

func (s Style) highlight() highlight {
	return filled.when(s.Fill != "") | coloured.when(!isBlackOrWhite(s.Color)) | bold.when(s.Bold) | italic.when(s.Italic)
}

func isBlackOrWhite(rgb string) bool {
	return rgb == "" || strings.HasSuffix(rgb, "000000") || strings.HasSuffix(strings.ToUpper(rgb), "FFFFFF")
}

func highlightsByStyle(styles *document) highlights {
	var fonts, fills, all highlights
	for _, font := range styles.root.child("fonts").all("font") {
		fonts = append(fonts, fontHighlight(font))
	}
	for _, fill := range styles.root.child("fills").all("fill") {
		fills = append(fills, filled.when(fill.child("patternFill").attr("patternType") == "solid"))
	}
	for _, xf := range styles.root.child("cellXfs").all("xf") {
		font, _ := parseIndex([]byte(xf.attr("fontId")))
		fill, _ := parseIndex([]byte(xf.attr("fillId")))
		all = append(all, fonts.of(font)|fills.of(fill))
	}
	return all
}

func fontHighlight(font *element) highlight {
	has := func(name string) bool {
		e := font.child(name)
		return e != nil && isTrue(cmp.Or(e.attr("val"), "1"))
	}
	colour := font.child("color")
	theme, _ := strconv.Atoi(colour.attr("theme")) // 0 and 1 are the background and the text
	plainIndexes := []string{"", "0", "1", "8", "9", "64", "65", "32767"}
	plain := isBlackOrWhite(colour.attr("rgb")) && theme <= 1 && slices.Contains(plainIndexes, colour.attr("indexed"))
	return coloured.when(!plain) | bold.when(has("b")) | italic.when(has("i")) | struckOut.when(has("strike"))
}

// addAttachments adds to a sheet's tally what lies on the sheet but in no cell.
func (b *Book) addAttachments(tab Tab, t *sheetTally) error {
	links, err := b.archive.relations(tab.link.part)
	if err != nil {
		return err
	}
	for _, link := range links {
		switch link.kind {
		case "table", "pivotTable", "oleObject":
			t.objects++
		case "drawing", "comments":
			d, err := b.archive.document(link.part)
			if err != nil {
				return err
			}
			if link.kind == "drawing" {
				t.objects += uint64(len(d.root.children))
			}
			for _, comment := range d.root.child("commentList").all("comment") {
				t.marks += mix(t.salt ^ hashText(comment.attr("ref")+d.words(comment)))
			}
		}
	}
	return nil
}

// words joins the runs of text within an element, without their spaces.
func (d *document) words(e *element) string {
	if e.name == "t" {
		return strings.Join(strings.Fields(decodeText([]byte(d.text(e)))), "")
	}
	var all strings.Builder
	for _, child := range e.children {
		all.WriteString(d.words(child))
	}
	return all.String()
}
