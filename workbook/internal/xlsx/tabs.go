package xlsx

import (
	"fmt"
	"strconv"
	"strings"
)

// workbookOrder lists the children of the workbook part as the schema orders them.
var workbookOrder = []string{
	"fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection",
	"bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr",
}

// listSheets gives the workbook part with the sheets of an earlier run taken
// out, and the new ones put last.
func (b *Book) listSheets(sheets []Sheet, linkIDs []string, seals []seal, active int) ([]byte, error) {
	d, err := b.archive.document(b.part)
	if err != nil {
		return nil, err
	}
	list := d.root.child("sheets")
	position := make([]int, len(b.Tabs)) // new place by old; -1 for a tab with no successor
	kept := 0
	lastID := 0
	for i, e := range list.all("sheet") {
		position[i] = kept
		if b.Tabs[i].Result {
			d.remove(e)
			continue
		}
		kept++
		lastID = max(lastID, b.Tabs[i].sheetID)
	}
	for i, s := range sheets {
		d.appendTo(list, fmt.Sprintf(`<sheet xmlns:r="%s" name="%s" sheetId="%d" r:id="%s"/>`,
			relationNamespace, escape(s.Name), lastID+1+i, linkIDs[i]))
	}
	for i, tab := range b.Tabs {
		if tab.Result {
			position[i] = indexOfSheet(sheets, tab.Name)
			if position[i] >= 0 {
				position[i] += kept
			}
		}
	}
	showTab(d, kept+active)
	b.listNames(d, position, sheets, seals, kept)
	if kept > 0 && kept < len(b.Tabs) {
		recalculateOnLoad(d) // the user's formulas may refer to the results
	}
	return d.bytes(), nil
}

// showTab makes a tab the active one, and scrolls the row of tabs to it.
func showTab(d *document, index int) {
	first := max(0, index-3)
	markup := fmt.Sprintf(`<workbookView firstSheet="%d" activeTab="%d"/>`, first, index)
	views := d.root.child("bookViews")
	switch {
	case views == nil:
		d.insertInOrder(workbookOrder, "bookViews", "<bookViews>"+markup+"</bookViews>")
	case views.child("workbookView") == nil:
		d.appendTo(views, markup)
	}
	for _, view := range views.all("workbookView") {
		d.setAttr(view, "firstSheet", strconv.Itoa(first))
		d.setAttr(view, "activeTab", strconv.Itoa(index))
	}
}

// listNames keeps each defined name with its sheet, and adds those of the new
// sheets, which start at position first.
func (b *Book) listNames(d *document, position []int, sheets []Sheet, seals []seal, first int) {
	var added strings.Builder
	for i, s := range sheets {
		added.WriteString(s.namesXML(first+i, seals[i]))
	}
	names := d.root.child("definedNames")
	if names == nil {
		if added.Len() > 0 {
			d.insertInOrder(workbookOrder, "definedNames", "<definedNames>"+added.String()+"</definedNames>")
		}
		return
	}
	for _, e := range names.all("definedName") {
		switch i, local := b.localTab(e); {
		case b.isOurName(e), local && position[i] < 0:
			d.remove(e)
		case local && position[i] != i:
			d.setAttr(e, "localSheetId", strconv.Itoa(position[i]))
		}
	}
	d.appendTo(names, added.String())
}

// isOurName holds for the defined names that come with a result sheet, and not
// for those that the user has given to its cells.
func (b *Book) isOurName(definedName *element) bool {
	i, local := b.localTab(definedName)
	name := definedName.attr("name")
	return local && b.Tabs[i].Result && (name == resultMarker || name == sealName || strings.HasPrefix(name, "_xlnm."))
}

func (s *Sheet) namesXML(position int, seal seal) string {
	var out strings.Builder
	define := func(name string, hidden bool, value string) {
		fmt.Fprintf(&out, `<definedName name="%s" localSheetId="%d" hidden="%s">%s</definedName>`, name, position, boolAttr(hidden), escape(value))
	}
	if s.Result {
		define(resultMarker, true, markerValue(s.Name))
		define(sealName, true, seal.String())
	}
	if s.Filter != nil {
		define("_xlnm._FilterDatabase", true, s.Filter.On(s.Name))
	}
	if len(s.Print.Areas) > 0 {
		areas := make([]string, len(s.Print.Areas))
		for i, a := range s.Print.Areas {
			areas[i] = a.On(s.Name)
		}
		define("_xlnm.Print_Area", false, strings.Join(areas, ","))
	}
	var titles []string
	if s.Print.TitleCols > 0 {
		titles = append(titles, fmt.Sprintf("%s!$A:$%s", quoteSheet(s.Name), ColumnName(s.Print.TitleCols-1)))
	}
	if s.Print.TitleRow > 0 {
		titles = append(titles, fmt.Sprintf("%s!$%d:$%[2]d", quoteSheet(s.Name), s.Print.TitleRow))
	}
	if len(titles) > 0 {
		define("_xlnm.Print_Titles", false, strings.Join(titles, ","))
	}
	return out.String()
}

func recalculateOnLoad(d *document) {
	if calc := d.root.child("calcPr"); calc != nil {
		d.setAttr(calc, "fullCalcOnLoad", "1")
	} else {
		d.insertInOrder(workbookOrder, "calcPr", `<calcPr fullCalcOnLoad="1"/>`)
	}
}
