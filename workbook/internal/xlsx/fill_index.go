package xlsx

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// listFillings adds the copied sheets to the workbook part, each with the print area and other
// names that are local to its original. linkIDs has the link to each copy, by filling.
func (b *Book) listFillings(index *document, fillings []Filling, linkIDs []string) {
	list := index.root.child("sheets")
	lastID := 0
	for _, tab := range b.Tabs {
		lastID = max(lastID, tab.sheetID)
	}
	next := 0
	placeOfTab := make([]int, len(b.Tabs))
	placeOfCopy := make([]int, len(fillings))
	listCopies := func(at int, isDue func(Filling) bool) {
		for k, f := range fillings {
			if f.CopyName != "" && isDue(f) {
				lastID++
				index.replace(at, at, index.qualify(fmt.Sprintf(`<sheet xmlns:r="%s" name="%s" sheetId="%d" r:id="%s"/>`,
					relationNamespace, escape(f.CopyName), lastID, linkIDs[k])))
				placeOfCopy[k] = next
				next++
			}
		}
	}
	for i, e := range list.all("sheet") {
		placeOfTab[i] = next
		next++
		listCopies(e.end, func(f Filling) bool { return f.Beside && f.Tab.Name == b.Tabs[i].Name })
	}
	listCopies(list.tail, func(f Filling) bool { return !f.Beside })

	for _, view := range index.root.child("bookViews").all("workbookView") {
		renumber(index, view, "activeTab", placeOfTab)
		renumber(index, view, "firstSheet", placeOfTab)
	}
	names := index.root.child("definedNames")
	for _, e := range names.all("definedName") {
		i, local := b.localTab(e)
		if !local {
			continue
		}
		renumber(index, e, "localSheetId", placeOfTab)
		for k, f := range fillings {
			if f.Tab.Name == b.Tabs[i].Name {
				carryName(index, names, e, f, placeOfCopy[k])
			}
		}
	}
}

// renumber moves an attribute that holds the place of a sheet.
func renumber(d *document, e *element, attr string, places []int) {
	if old, ok := parseIndex([]byte(e.attr(attr))); ok && old < len(places) && places[old] != old {
		d.setAttr(e, attr, strconv.Itoa(places[old]))
	}
}

var lastRowOfArea = regexp.MustCompile(`(:\$[A-Z]+\$)(\d+)$`)

// carryName gives a filled sheet, or its copy at a place, a name that is local to the blank sheet.
func carryName(index *document, names, name *element, f Filling, placeOfCopy int) {
	value := index.text(name)
	if m := lastRowOfArea.FindStringSubmatch(value); m != nil && name.attr("name") == "_xlnm.Print_Area" {
		lastRow, _ := strconv.Atoi(m[2])
		value = strings.TrimSuffix(value, m[2]) + strconv.Itoa(max(lastRow, f.PrintRows))
	}
	if f.CopyName == "" {
		if value != index.text(name) {
			index.replace(name.body, name.tail, escape(value))
		}
		return
	}
	rename := strings.NewReplacer(quoteSheet(f.Tab.Name)+"!", quoteSheet(f.CopyName)+"!", f.Tab.Name+"!", quoteSheet(f.CopyName)+"!")
	index.appendTo(names, fmt.Sprintf(`<definedName name="%s" localSheetId="%d" hidden="%s">%s</definedName>`,
		escape(name.attr("name")), placeOfCopy, boolAttr(isTrue(name.attr("hidden"))), escape(rename.Replace(value))))
}

// hasKind reports whether any of the links is of a kind.
func hasKind(links []relation, kind string) bool {
	return slices.ContainsFunc(links, func(r relation) bool { return r.kind == kind })
}
