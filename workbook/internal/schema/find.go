package schema

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// finder works out which of the user's sheets is which of ours, and reads them.
type finder struct {
	*Input
	conv     conventions
	matchers map[*Sheet]*matcher
}

// Read finds the declared sheets among the sources and reads them. It fails
// only if the file does; bad content goes to the log.
func (f Format) Read(sources []Source, overrides []string) (*Input, error) {
	in := f.newFinder()
	named := make(map[*Sheet][]Source)
	var others []unnamed
	for _, src := range sources {
		if sheet := f.SheetNamed(src.Name); sheet != nil {
			named[sheet] = append(named[sheet], src)
			continue
		}
		head, err := src.Read(headerDepth)
		if err != nil {
			return nil, err
		}
		if t := topOf(head); !hasSettingsHeader(t) {
			others = append(others, unnamed{src, t})
		} else if isStockName(src.Name) {
			named[SettingsSheet] = append(named[SettingsSheet], src)
		} else {
			in.warnOfName(src, SettingsSheet)
		}
	}
	if err := in.readSettings(named[SettingsSheet], overrides); err != nil {
		return nil, err
	}
	for _, sheet := range f.Sheets {
		if err := in.readNamed(sheet, named[sheet]); err != nil {
			return nil, err
		}
	}
	if err := in.readOthers(others); err != nil {
		return nil, err
	}
	in.reportIdleRenamings()
	return in.Input, nil
}

func (f Format) newFinder() *finder {
	return &finder{Input: &Input{Log: new(Log), format: f, sheets: make(map[*Sheet]*inputSheet)}, matchers: make(map[*Sheet]*matcher)}
}

// unnamed is a sheet whose name is none of ours.
type unnamed struct {
	Source
	top top
}

func (in *finder) matcher(sheet *Sheet) *matcher {
	if in.matchers[sheet] == nil {
		in.matchers[sheet] = newMatcher(sheet.Columns, in.conv.renamings)
	}
	return in.matchers[sheet]
}

// SheetNamed gives the declared sheet that a name stands for, or nil.
func (f Format) SheetNamed(name string) *Sheet {
	key := Fold(name)
	for _, s := range append(slices.Clip(f.Sheets), SettingsSheet) {
		if Fold(s.Name) == key || spelledAs(key, s.Also) {
			return s
		}
	}
	return nil
}

func (s *Sheet) isOwnName(name string) bool { return Fold(name) == Fold(s.Name) }

// ownNameFirst puts the source that has the sheet's own name before those with
// another spelling of it.
func ownNameFirst(sheet *Sheet, sources []Source) {
	if i := slices.IndexFunc(sources, func(s Source) bool { return sheet.isOwnName(s.Name) }); i > 0 {
		sources[0], sources[i] = sources[i], sources[0]
	}
}

func (in *finder) readSettings(sources []Source, overrides []string) error {
	names := newMatcher(in.format.Settings, nil)
	var entries []settingEntry
	var from string
	ownNameFirst(SettingsSheet, sources)
	for _, src := range sources {
		g, err := src.Read(xlsx.MaxRows + 1)
		if err != nil {
			return err
		}
		var log Log
		found := sheetEntries(g, names, &log)
		switch known := slices.ContainsFunc(found, func(e settingEntry) bool { return e.column != nil }); {
		case !known && !SettingsSheet.isOwnName(src.Name):
			in.Log.Notef(Place{Sheet: src.Name}, "This sheet holds none of the settings, and was left alone.")
		case len(entries) > 0:
			in.Log.Warnf(Place{Sheet: src.Name}, `This sheet was not read, as the settings are taken from "%s". Move any setting there.`, from)
		default:
			entries, from = found, src.Name
			in.Log.absorb(&log)
		}
	}
	in.Settings, in.conv = readSettings(names, append(entries, overrideEntries(overrides, names)...), in.Log)
	for _, r := range in.conv.renamings {
		if !slices.ContainsFunc(in.format.Sheets, func(s *Sheet) bool { return in.matcher(s).knows(r) }) {
			in.Settings.Errorf(columnMapping, `Column names holds "%s = %s", and neither is a column of ours. Put yours on the left, and on the right one such as EAD.`, r.theirs, r.ours)
			r.used = true
		}
	}
	return nil
}

// knows reports whether a renaming leads to one of the matcher's columns. A
// family that would take any header does not count.
func (m *matcher) knows(r *renaming) bool {
	return slices.ContainsFunc(m.renamed, func(known renamed) bool {
		return known.renaming == r && (known.to.closeness != byFamily || m.member(known.from).column == nil)
	})
}

func (in *finder) reportIdleRenamings() {
	for _, r := range in.conv.renamings {
		if !r.used {
			in.Settings.Warnf(columnMapping, `Column names holds "%s = %s", but no input sheet has such a header. Check its spelling, or remove it.`, r.theirs, r.ours)
		}
	}
}

// readNamed reads the sheet from the source that has its own name, or else the
// one that has another spelling of it and looks the part. Such names as
// Portfolio and Matrix are given to all sorts of sheets.
func (in *finder) readNamed(sheet *Sheet, sources []Source) error {
	ownNameFirst(sheet, sources)
	var candidates []*inputSheet
	for _, src := range sources {
		s, err := in.readSheet(sheet, src)
		if err != nil {
			return err
		}
		if s != nil {
			candidates = append(candidates, s)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *inputSheet) int { return cmp.Compare(b.likeness, a.likeness) })
	for _, s := range candidates {
		switch first := in.sheets[sheet]; {
		case s.likeness == unlike:
			in.Log.Warnf(Place{Sheet: s.name}, "This sheet was not read, as it does not look like %s. If it is meant to be that, name it %[1]s to learn what is amiss.", sheet.Name)
		case first == nil:
			in.sheets[sheet] = s
		case s.likeness < first.likeness:
			first.log.Warnf(Place{Sheet: s.name}, `This sheet was not read, as %s is taken from "%s". If its rows belong there, move them.`, sheet.Name, first.name)
		default:
			first.refuseRival(sheet, s.name)
		}
	}
	return nil
}

// likeness is how surely a source is the declared sheet.
type likeness uint8

const (
	unlike likeness = iota
	partlyLike
	alike
	ownName
)

func (s *inputSheet) refuseRival(sheet *Sheet, rival string) {
	s.log.Errorf(Place{Sheet: rival}, `Both "%s" and "%s" may be the %s sheet. Name the one to use %[3]s, or merge them.`, s.name, rival, sheet.Name)
	if s.table != nil {
		s.table.failed, s.table.rows = true, nil
	} else {
		s.matrix.failed = true
	}
}

// readSheet returns nil for a sheet without data.
func (in *finder) readSheet(sheet *Sheet, src Source) (*inputSheet, error) {
	g, err := src.Read(xlsx.MaxRows + 1)
	if err != nil {
		return nil, err
	}
	s := &inputSheet{name: src.Name}
	if sheet.Matrix != nil {
		if s.matrix = readMatrix(sheet, g, in.conv, &s.log); s.matrix == nil {
			return nil, nil
		}
		if len(s.matrix.Down) > 0 {
			s.likeness = alike
		}
	} else {
		if s.table = readTable(sheet, in.matcher(sheet), topOf(g), in.conv, &s.log); s.table == nil {
			return nil, nil
		}
		s.likeness = s.table.likeness(sheet)
	}
	if sheet.isOwnName(src.Name) {
		s.likeness = ownName
	}
	switch g.Encoding {
	case xlsx.Western:
		s.log.Notef(Place{Sheet: src.Name}, "The file is not in UTF-8, and is read as Windows-1252. If letters in names look wrong, save it as CSV UTF-8.")
	case xlsx.OtherScript:
		s.log.Warnf(Place{Sheet: src.Name}, "The file is not in UTF-8, and seems to be in a script other than Latin, so its names are garbled. Save it as CSV UTF-8.")
	}
	return s, nil
}

func (t *Table) likeness(sheet *Sheet) likeness {
	switch {
	case len(t.fields) == 0:
		return unlike
	case slices.ContainsFunc(sheet.Columns, func(c *Column) bool { return c.Required && !t.Has(c) && len(t.members[c]) == 0 }):
		return partlyLike
	}
	return alike
}

// readOthers looks at the sheets whose names are not ours. One is recognised by
// its headers if it has a name such as Sheet1, or if no other input was found.
// Any other that looks like an input is reported.
func (in *finder) readOthers(sources []unnamed) error {
	none := len(in.sheets) == 0
	guesses, whole := make([]guess, len(sources)), false
	for i, src := range sources {
		guesses[i] = in.recognise(src.top)
		whole = whole || guesses[i].whole
	}
	guessed := make(map[*Sheet]bool)
	for i, src := range sources {
		// With nothing better, a table that lacks a column is read so as to say which.
		switch sheet := guesses[i].sheet; {
		case sheet == nil || !guesses[i].whole && (whole || !none):
			in.warnOfNearName(src.Source)
		case guessed[sheet]:
			in.sheets[sheet].refuseRival(sheet, src.Name)
		case in.Has(sheet):
			in.Log.Notef(Place{Sheet: src.Name}, `This sheet was not read. Its headers are those of %s, which is taken from "%s".`, sheet.Name, in.sheets[sheet].name)
		case none || isStockName(src.Name):
			s, err := in.readSheet(sheet, src.Source)
			if err != nil {
				return err
			}
			if s != nil {
				in.sheets[sheet], guessed[sheet] = s, true
				s.log.Notef(Place{Sheet: src.Name}, "This sheet is read as %s, going by its headers.", sheet.Name)
			}
		default:
			in.warnOfName(src.Source, sheet)
		}
	}
	return nil
}

func (in *finder) warnOfName(src Source, sheet *Sheet) {
	in.Log.Warnf(Place{Sheet: src.Name}, "This sheet was not read, though its headers are those of %s. To have it used, name it %[1]s.", sheet.Name)
}

func (in *finder) warnOfNearName(src Source) {
	lacking := []string{SettingsSheet.Name}
	for _, s := range in.format.Sheets {
		if !in.Has(s) {
			lacking = append(lacking, s.Name)
		}
	}
	if meant, ok := Nearest(src.Name, lacking); ok {
		in.Log.Warnf(Place{Sheet: src.Name}, "This sheet was not read. If you mean %s, correct its name.", meant)
	}
}

var stockNames = wordSet("sheet tabelle feuil feuille hoja foglio blad planilha arkusz ark лист table data input export")

func isStockName(name string) bool { return stockNames[strings.TrimRight(Fold(name), "0123456789")] }
