package xlsx

import (
	"errors"
	"strconv"
	"strings"
)

// resultMarker is a hidden name, local to each sheet that we attach, whose
// value is that sheet's name. Spreadsheet programs keep it when they save, and
// it goes when the sheet is deleted. A sheet that the user has renamed or
// copied no longer matches its marker, and is theirs.
const resultMarker = "_creditsheet_result"

// Book is a workbook opened for reading.
type Book struct {
	Tabs   []Tab
	Strict bool // Strict OOXML, to which no sheets can be attached

	archive      *archive
	part         string // the workbook part
	links        []relation
	contentType  string // of the workbook part in a copy; "" keeps the file's own
	date1904     bool
	uncalculated bool     // a formula's saved 0 is only a placeholder
	shown        []Shown  // by style index
	strings      []string // "" and then the shared strings; read with the first sheet
	highlights   highlights
	shadedStyles map[string]bool       // by style index; nil until it is needed
	userNames    int                   // how many defined names are the user's
	tallies      map[string]sheetTally // of the sheets that were read whole, by the ID of their link
}

// Tab is one of a workbook's sheets.
type Tab struct {
	Name      string
	Worksheet bool // false for a chart sheet or a macro sheet
	Hidden    bool
	Result    bool // attached by an earlier run

	link    relation
	sheetID int
	seal    *seal // nil unless a release that seals attached the sheet
}

// Open reads a workbook's list of sheets. Errors are worded for the user.
func Open(data []byte) (*Book, error) {
	a, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	top, err := a.relations("")
	if err != nil {
		return nil, err
	}
	b := &Book{archive: a, part: firstOfKind(top, "officeDocument").part, tallies: make(map[string]sheetTally)}
	if b.part == "" {
		return nil, errNoWorkbook
	}
	b.links, err = a.relations(b.part)
	if err != nil {
		return nil, err
	}
	d, err := a.document(b.part)
	if err != nil {
		return nil, err
	}
	b.readTabs(d)
	if len(b.Tabs) == 0 {
		return nil, errNoWorkbook
	}
	b.Strict = strings.Contains(d.root.attr(strings.TrimSuffix("xmlns:"+d.prefix, ":")), "purl.oclc.org")
	b.date1904 = isTrue(d.root.child("workbookPr").attr("date1904"))
	// XlsxWriter, and so pandas, saves 0 for every formula, and signs its files thus.
	calc := d.root.child("calcPr")
	b.uncalculated = calc.attr("calcId") == "124519" && isTrue(calc.attr("fullCalcOnLoad"))
	styles, err := b.styles()
	if err != nil {
		return nil, err
	}
	b.shown = shownByStyle(styles)
	b.highlights = highlightsByStyle(styles)
	return b, nil
}

var errNoWorkbook = errors.New("the file holds no workbook. Save your sheets from a spreadsheet program as .xlsx")

func (b *Book) readTabs(d *document) {
	byID := make(map[string]relation, len(b.links))
	for _, r := range b.links {
		byID[r.id] = r
	}
	for _, e := range d.root.child("sheets").all("sheet") {
		link := byID[e.attr(":id")]
		id, _ := strconv.Atoi(e.attr("sheetId"))
		b.Tabs = append(b.Tabs, Tab{
			Name:      decodeText([]byte(e.attr("name"))),
			Worksheet: link.kind == "worksheet",
			Hidden:    strings.Contains(strings.ToLower(e.attr("state")), "hidden"),
			link:      link,
			sheetID:   id,
		})
	}
	for _, e := range d.root.child("definedNames").all("definedName") {
		i, local := b.localTab(e)
		switch name := e.attr("name"); {
		case local && name == resultMarker:
			b.Tabs[i].Result = d.text(e) == markerValue(b.Tabs[i].Name)
		case local && name == sealName:
			b.Tabs[i].seal = parseSeal(d.text(e))
		case !strings.HasPrefix(name, "_xl") && !isTrue(e.attr("hidden")):
			b.userNames++
		}
	}
}

func markerValue(sheet string) string { return `"` + strings.ReplaceAll(sheet, `"`, `""`) + `"` }

// localTab gives the index of the sheet that a defined name is local to.
func (b *Book) localTab(definedName *element) (int, bool) {
	i, ok := parseIndex([]byte(definedName.attr("localSheetId")))
	return i, ok && i < len(b.Tabs)
}

// UserNames lists the sheets that Attach will keep.
func (b *Book) UserNames() []string {
	var names []string
	for _, t := range b.Tabs {
		if !t.Result {
			names = append(names, t.Name)
		}
	}
	return names
}

// styles gives the styles part. Some exporters write none, or an empty one.
func (b *Book) styles() (*document, error) {
	part := firstOfKind(b.links, "styles").part
	if f := b.archive.byName[partKey(part)]; f != nil && f.UncompressedSize64 > 0 {
		return b.archive.document(part)
	}
	return parseDocument([]byte(xmlHeader + `<styleSheet xmlns="` + mainNamespace + `"></styleSheet>`))
}
