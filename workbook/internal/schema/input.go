package schema

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// Source is a sheet of the user's that may be an input.
type Source struct {
	Name string
	// Read gives the sheet's cells, as far as that many rows with content.
	Read func(rows int) (*xlsx.Grid, error)
}

// Format is all that a workbook may hold.
type Format struct {
	Sheets   []*Sheet // but for Settings
	Settings []*Column
	CSV      *Sheet // what a CSV file is, if neither its name nor its headers tell
}

// Input is a workbook's input sheets, read and checked. The issues of a sheet
// reach the log when an analysis first asks for it.
type Input struct {
	Log      *Log
	Settings Settings

	format Format
	sheets map[*Sheet]*inputSheet
}

type inputSheet struct {
	name   string
	table  *Table
	matrix *Matrix
	log    Log
	used   bool
}

// Read finds the declared sheets among the sources and reads them. It fails
// only if the file does; bad content goes to the log.
func (f Format) Read(sources []Source, overrides []string) (*Input, error) {
	in := &Input{Log: new(Log), format: f, sheets: make(map[*Sheet]*inputSheet)}
	named := make(map[*Sheet][]Source)
	var others []Source
	for _, src := range sources {
		if sheet := f.SheetNamed(src.Name); sheet != nil {
			named[sheet] = append(named[sheet], src)
		} else {
			others = append(others, src)
		}
	}
	conv, err := in.readSettings(named[SettingsSheet], overrides)
	if err != nil {
		return nil, err
	}
	for _, sheet := range f.Sheets {
		if err := in.readNamed(sheet, named[sheet], conv); err != nil {
			return nil, err
		}
	}
	return in, in.readOthers(others, conv)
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

// ownNameFirst puts the source that has the sheet's own name before those with
// another spelling of it.
func ownNameFirst(sheet *Sheet, sources []Source) (found bool) {
	i := slices.IndexFunc(sources, func(s Source) bool { return Fold(s.Name) == Fold(sheet.Name) })
	if i > 0 {
		sources[0], sources[i] = sources[i], sources[0]
	}
	return i >= 0
}

func (in *Input) readSettings(sources []Source, overrides []string) (conv conventions, err error) {
	var g *xlsx.Grid
	if ownNameFirst(SettingsSheet, sources); len(sources) > 0 {
		if g, err = sources[0].Read(xlsx.MaxRows + 1); err != nil {
			return conv, err
		}
		for _, other := range sources[1:] {
			in.Log.Warnf(Place{Sheet: other.Name}, `This sheet was not read, as the settings are taken from "%s". Move any setting there.`, g.Name)
		}
	}
	in.Settings, conv = readSettings(in.format.Settings, g, overrides, in.Log)
	return conv, nil
}

func (in *Input) readNamed(sheet *Sheet, sources []Source, conv conventions) error {
	ownName := ownNameFirst(sheet, sources)
	for _, src := range sources {
		s, err := readSheet(sheet, src, conv)
		first := in.sheets[sheet]
		switch {
		case err != nil:
			return err
		case s == nil:
		case first == nil:
			in.sheets[sheet] = s
		case ownName && first.name == sources[0].Name:
			first.log.Warnf(Place{Sheet: src.Name}, `This sheet was not read, as %s is taken from "%s". If its rows belong there, move them.`, sheet.Name, first.name)
		default:
			first.refuseRival(sheet, src.Name)
		}
	}
	return nil
}

func (s *inputSheet) refuseRival(sheet *Sheet, rival string) {
	s.log.Errorf(Place{Sheet: rival}, `Both "%s" and "%s" may be the %s sheet. Name the one to use %[3]s, or merge them.`, s.name, rival, sheet.Name)
	if s.table != nil {
		s.table.failed, s.table.rows = true, nil
	} else {
		s.matrix.failed = true
	}
}

// readSheet returns nil for a sheet without data.
func readSheet(sheet *Sheet, src Source, conv conventions) (*inputSheet, error) {
	g, err := src.Read(xlsx.MaxRows + 1)
	if err != nil {
		return nil, err
	}
	s := &inputSheet{name: src.Name}
	if sheet.Matrix != nil {
		s.matrix = readMatrix(sheet, g, conv, &s.log)
	} else {
		s.table = readTable(sheet, g, conv, &s.log)
	}
	if s.table == nil && s.matrix == nil {
		return nil, nil
	}
	return s, nil
}

// readOthers looks at the sheets whose names are not ours. One is recognised by
// its headers if it has a name such as Sheet1, or if no other input was found.
// Any other that looks like a missing input gets a warning.
func (in *Input) readOthers(sources []Source, conv conventions) error {
	none := len(in.sheets) == 0
	guessed := make(map[*Sheet]bool)
	for _, src := range sources {
		head, err := src.Read(headerDepth)
		if err != nil {
			return err
		}
		sheet := in.format.recognise(head, conv)
		switch {
		case sheet == nil:
			in.warnOfNearName(src)
		case guessed[sheet]:
			in.sheets[sheet].refuseRival(sheet, src.Name)
		case in.Has(sheet):
		case none || isStockName(src.Name):
			s, err := readSheet(sheet, src, conv)
			if err != nil {
				return err
			}
			if s != nil {
				in.sheets[sheet], guessed[sheet] = s, true
				s.log.Notef(Place{Sheet: src.Name}, "This sheet is read as %s, going by its headers.", sheet.Name)
			}
		default:
			in.Log.Warnf(Place{Sheet: src.Name}, "This sheet was not read, though its headers are those of %s. To have it used, name it %[1]s.", sheet.Name)
		}
	}
	return nil
}

func (in *Input) warnOfNearName(src Source) {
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

func isStockName(name string) bool {
	return slices.Contains(strings.Fields("sheet tabelle feuil feuille hoja foglio blad planilha arkusz table data input export"),
		strings.TrimRight(Fold(name), "0123456789"))
}

// SheetOfCSV gives the sheet that a CSV file with no telling name is.
func (f Format) SheetOfCSV(g *xlsx.Grid) *Sheet { return cmp.Or(f.recognise(g, conventions{}), f.CSV) }

// recognise gives the one declared sheet whose columns a table has most of, the
// required ones among them, or nil.
func (f Format) recognise(g *xlsx.Grid, conv conventions) *Sheet {
	var best *Sheet
	most := 1
	for _, sheet := range f.Sheets {
		if sheet.Matrix != nil {
			if h := findMatrixHeader(g); h >= 0 && sheet.Recognise != nil && sheet.Recognise(slices.Collect(maps.Values(labels(g, h)))) {
				return sheet
			}
			continue
		}
		h := newMatcher(sheet.Columns, conv.mapping).findHeader(g)
		lacks := slices.ContainsFunc(sheet.Columns, func(c *Column) bool { return c.Required && !h.names(c) })
		switch score := h.score(); {
		case lacks || score < most || score < 3 && score < len(h.matches):
		case score == most:
			best = nil
		default:
			best, most = sheet, score
		}
	}
	return best
}

// Has reports whether the workbook has the sheet, with data on it.
func (in *Input) Has(sheet *Sheet) bool { return in.sheets[sheet] != nil }

func (in *Input) use(sheet *Sheet) *inputSheet {
	s := in.sheets[sheet]
	if s == nil {
		return &inputSheet{}
	}
	if !s.used {
		s.used = true
		in.Log.absorb(&s.log)
		if s.table != nil {
			s.table.log = in.Log
		}
	}
	return s
}

// Table gives a table sheet, or nil if the workbook has none with data.
func (in *Input) Table(sheet *Sheet) *Table { return in.use(sheet).table }

// Matrix gives a matrix sheet, or nil if the workbook has none with data.
func (in *Input) Matrix(sheet *Sheet) *Matrix { return in.use(sheet).matrix }

// Found is an input sheet that holds data.
type Found struct {
	Sheet *Sheet
	Name  string // as the workbook spells it
	Rows  int
	Used  bool // by an analysis
}

// Found lists the input sheets that hold data, in the order of their declaration.
func (in *Input) Found() []Found {
	var all []Found
	for _, sheet := range in.format.Sheets {
		if s := in.sheets[sheet]; s != nil && s.table != nil {
			all = append(all, Found{sheet, s.name, s.table.Len(), s.used})
		} else if s != nil {
			all = append(all, Found{sheet, s.name, len(s.matrix.Down), s.used})
		}
	}
	return all
}
