package sheets

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// finder works out which of the user's sheets is which of ours, and reads them.
type finder struct {
	*Input
	conv     layout.Conventions
	matchers map[*schema.Sheet]*layout.Matcher
}

// Read finds the declared sheets among the sources and reads them. It fails
// only if the file does; bad content goes to the log.
func (f Format) Read(sources []Source, overrides []string) (*Input, error) {
	in := f.newFinder()
	named := make(map[*schema.Sheet][]Source)
	var others []unnamed
	for _, src := range sources {
		if sheet := f.SheetNamed(src.Name); sheet != nil {
			named[sheet] = append(named[sheet], src)
			continue
		}
		head, err := src.Read(layout.HeaderDepth)
		if err != nil {
			return nil, err
		}
		if t := layout.TopOf(head); !layout.HasSettingsHeader(t) {
			others = append(others, unnamed{src, t})
		} else if isStockName(src.Name) {
			named[schema.SettingsSheet] = append(named[schema.SettingsSheet], src)
		} else {
			in.warnOfName(src, schema.SettingsSheet)
		}
	}
	if err := in.readSettings(named[schema.SettingsSheet], overrides); err != nil {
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
	return &finder{Input: &Input{Log: new(issue.Log), format: f, sheets: make(map[*schema.Sheet]*inputSheet)}, matchers: make(map[*schema.Sheet]*layout.Matcher)}
}

// unnamed is a sheet whose name is none of ours.
type unnamed struct {
	Source
	top layout.Top
}

func (in *finder) matcher(sheet *schema.Sheet) *layout.Matcher {
	if in.matchers[sheet] == nil {
		in.matchers[sheet] = layout.NewMatcher(sheet.Columns, in.conv.Renamings)
	}
	return in.matchers[sheet]
}

// SheetNamed gives the declared sheet that a name stands for, or nil.
func (f Format) SheetNamed(name string) *schema.Sheet {
	key := spelling.Fold(name)
	for _, s := range append(slices.Clip(f.Sheets), schema.SettingsSheet) {
		if spelling.Fold(s.Name) == key || spelling.SpelledAs(key, s.Also) {
			return s
		}
	}
	return nil
}

// ownNameFirst puts the source that has the sheet's own name before those with
// another spelling of it.
func ownNameFirst(sheet *schema.Sheet, sources []Source) {
	if i := slices.IndexFunc(sources, func(s Source) bool { return sheet.IsOwnName(s.Name) }); i > 0 {
		sources[0], sources[i] = sources[i], sources[0]
	}
}

func (in *finder) readSettings(sources []Source, overrides []string) error {
	names := layout.NewMatcher(in.format.Settings, nil)
	var entries []layout.SettingEntry
	var from string
	ownNameFirst(schema.SettingsSheet, sources)
	for _, src := range sources {
		g, err := src.Read(xlsx.MaxRows + 1)
		if err != nil {
			return err
		}
		var log issue.Log
		found := layout.SheetEntries(g, names, &log)
		switch known := slices.ContainsFunc(found, func(e layout.SettingEntry) bool { return e.Column != nil }); {
		case !known && !schema.SettingsSheet.IsOwnName(src.Name):
			in.Log.Notef(issue.Place{Sheet: src.Name}, "This sheet holds none of the settings, and was left alone.")
		case len(entries) > 0:
			in.Log.Warnf(issue.Place{Sheet: src.Name}, `This sheet was not read, as the settings are taken from "%s". Move any setting there.`, from)
		default:
			entries, from = found, src.Name
			in.Log.Absorb(&log)
		}
	}
	in.Settings, in.conv = readSettings(names, append(entries, layout.OverrideEntries(overrides, names)...), in.Log)
	for _, r := range in.conv.Renamings {
		if !slices.ContainsFunc(in.format.Sheets, func(s *schema.Sheet) bool { return in.matcher(s).Knows(r) }) {
			in.Settings.Errorf(columnMapping, `Column names holds "%s = %s", and neither is a column of ours. Put yours on the left, and on the right one such as EAD.`, r.Theirs, r.Ours)
			r.Used = true
		}
	}
	return nil
}

func (in *finder) reportIdleRenamings() {
	for _, r := range in.conv.Renamings {
		if !r.Used {
			in.Settings.Warnf(columnMapping, `Column names holds "%s = %s", but no input sheet has such a header. Check its spelling, or remove it.`, r.Theirs, r.Ours)
		}
	}
}

// readNamed reads the sheet from the source that has its own name, or else the
// one that has another spelling of it and looks the part. Such names as
// Portfolio and Matrix are given to all sorts of sheets.
func (in *finder) readNamed(sheet *schema.Sheet, sources []Source) error {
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
			in.Log.Warnf(issue.Place{Sheet: s.name}, "This sheet was not read, as it does not look like %s. If it is meant to be that, name it %[1]s to learn what is amiss.", sheet.Name)
		case first == nil:
			in.sheets[sheet] = s
		case s.likeness < first.likeness:
			first.log.Warnf(issue.Place{Sheet: s.name}, `This sheet was not read, as %s is taken from "%s". If its rows belong there, move them.`, sheet.Name, first.name)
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

func (s *inputSheet) refuseRival(sheet *schema.Sheet, rival string) {
	s.log.Errorf(issue.Place{Sheet: rival}, `Both "%s" and "%s" may be the %s sheet. Name the one to use %[3]s, or merge them.`, s.name, rival, sheet.Name)
	if s.table != nil {
		s.table.failed = true
		s.table.rows = nil
	} else {
		s.matrix.Failed = true
	}
}

// readSheet returns nil for a sheet without data.
func (in *finder) readSheet(sheet *schema.Sheet, src Source) (*inputSheet, error) {
	g, err := src.Read(xlsx.MaxRows + 1)
	if err != nil {
		return nil, err
	}
	s := &inputSheet{name: src.Name}
	if sheet.Matrix != nil {
		s.matrix = layout.ReadMatrix(sheet, g, in.conv, &s.log)
		if s.matrix == nil {
			return nil, nil
		}
		if len(s.matrix.Down) > 0 {
			s.likeness = alike
		}
	} else {
		s.table = readTable(sheet, in.matcher(sheet), g, in.conv, &s.log)
		if s.table == nil {
			return nil, nil
		}
		s.likeness = s.table.likeness(sheet)
	}
	if sheet.IsOwnName(src.Name) {
		s.likeness = ownName
	}
	switch g.Encoding {
	case xlsx.Western:
		s.log.Notef(issue.Place{Sheet: src.Name}, "The file is not in UTF-8, and is read as Windows-1252. If letters in names look wrong, save it as CSV UTF-8.")
	case xlsx.OtherScript:
		s.log.Warnf(issue.Place{Sheet: src.Name}, "The file is not in UTF-8, and seems to be in a script other than Latin, so its names are garbled. Save it as CSV UTF-8.")
	}
	return s, nil
}

func (t *Table) likeness(sheet *schema.Sheet) likeness {
	switch {
	case len(t.fields) == 0:
		return unlike
	case slices.ContainsFunc(sheet.Columns, func(c *schema.Column) bool { return c.Required && !t.Has(c) && len(t.members[c]) == 0 }):
		return partlyLike
	}
	return alike
}

// readOthers looks at the sheets whose names are not ours. One is recognised by
// its headers if it has a name such as Sheet1, or if no other input was found.
// Any other that looks like an input is reported.
func (in *finder) readOthers(sources []unnamed) error {
	none := len(in.sheets) == 0
	guesses := make([]layout.Guess, len(sources))
	whole := false
	for i, src := range sources {
		guesses[i] = in.recognise(src.top)
		whole = whole || guesses[i].Whole
	}
	guessed := make(map[*schema.Sheet]bool)
	for i, src := range sources {
		// With nothing better, a table that lacks a column is read so as to say which.
		switch sheet := guesses[i].Sheet; {
		case sheet == nil || !guesses[i].Whole && (whole || !none):
			in.warnOfNearName(src.Source)
		case guessed[sheet]:
			in.sheets[sheet].refuseRival(sheet, src.Name)
		case in.Has(sheet):
			in.Log.Notef(issue.Place{Sheet: src.Name}, `This sheet was not read. Its headers are those of %s, which is taken from "%s".`, sheet.Name, in.sheets[sheet].name)
		case none || isStockName(src.Name):
			s, err := in.readSheet(sheet, src.Source)
			if err != nil {
				return err
			}
			if s != nil {
				in.sheets[sheet] = s
				guessed[sheet] = true
				s.log.Notef(issue.Place{Sheet: src.Name}, "This sheet is read as %s, going by its headers.", sheet.Name)
			}
		default:
			in.warnOfName(src.Source, sheet)
		}
	}
	return nil
}

func (in *finder) warnOfName(src Source, sheet *schema.Sheet) {
	in.Log.Warnf(issue.Place{Sheet: src.Name}, "This sheet was not read, though its headers are those of %s. To have it used, name it %[1]s.", sheet.Name)
}

func (in *finder) warnOfNearName(src Source) {
	lacking := []string{schema.SettingsSheet.Name}
	for _, s := range in.format.Sheets {
		if !in.Has(s) {
			lacking = append(lacking, s.Name)
		}
	}
	if meant, ok := spelling.Nearest(src.Name, lacking); ok {
		in.Log.Warnf(issue.Place{Sheet: src.Name}, "This sheet was not read. If you mean %s, correct its name.", meant)
	}
}

var stockNames = spelling.WordSet("sheet tabelle feuil feuille hoja foglio blad planilha arkusz ark лист table data input export")

func isStockName(name string) bool {
	return stockNames[strings.TrimRight(spelling.Fold(name), "0123456789")]
}
