package sheets

import (
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

// TwinPrefix starts the name of a twin: a sheet as it was in the previous period.
const TwinPrefix = "Previous "

// TwinOf gives the name of the sheet of which a name is the twin, or "".
func TwinOf(name string) string {
	word := strings.TrimSpace(TwinPrefix)
	if len(name) < len(word) || !strings.EqualFold(name[:len(word)], word) {
		return ""
	}
	return strings.TrimLeft(name[len(word):], " _-")
}

// SplitTwins takes the twins out of a request, and gives them under the names of their sheets. There are none
// unless one of them may be the book's twin. A sheet that Sheet names or Lookup sheets speaks of is no twin.
func (f Format) SplitTwins(request *Request) (twins []Source, err error) {
	isOwnSheet := func(name string) bool {
		return slices.ContainsFunc(request.Sources, func(s Source) bool { return s.isCalled(name) })
	}
	mayBeBook := func(src Source) bool {
		of := TwinOf(src.Name)
		return of != "" && (f.SheetNamed(of) == f.Book || f.SheetNamed(of) == nil && isOwnSheet(of))
	}
	if !slices.ContainsFunc(request.Sources, mayBeBook) {
		return nil, nil
	}
	var rest []Source
	hasTwinName := func(src Source) bool { return TwinOf(src.Name) != "" }
	withoutTwins := *request
	withoutTwins.Sources = slices.DeleteFunc(slices.Clone(request.Sources), hasTwinName)
	isNamed, err := f.NamedSheets(withoutTwins)
	if err != nil {
		return nil, err
	}
	for _, src := range request.Sources {
		of := TwinOf(src.Name)
		if of == "" || isNamed(src.Name) || f.SheetNamed(of) == nil && !isOwnSheet(of) {
			rest = append(rest, src)
			continue
		}
		src.Called = of
		twins = append(twins, src)
	}
	request.Sources = rest
	return twins, nil
}

// Replaces reports whether a twin takes the place of a source of this input: it has the
// source's name, or that of the sheet of ours which the source is.
func (in *Input) Replaces(twin, src Source) bool {
	sheet := in.format.SheetNamed(twin.Called)
	if sheet == nil {
		return src.isCalled(twin.Called)
	}
	return sheet == in.format.SheetNamed(src.called()) || in.wasReadAs(src.Name, sheet)
}

// IsTwinOfBook reports whether a twin stands for the book, or for one of the book's sheets.
func (in *Input) IsTwinOfBook(twin Source, sources []Source) bool {
	return in.format.SheetNamed(twin.Called) == in.format.Book ||
		slices.ContainsFunc(sources, func(src Source) bool { return src.isCalled(twin.Called) && in.wasReadAs(src.Name, in.format.Book) })
}

func (in *Input) wasReadAs(name string, sheet *schema.Sheet) bool {
	s := in.sheets[sheet]
	return s != nil && strings.Contains(", "+s.name+", ", ", "+name+", ")
}

// ReadSettings gives the settings of a request alone. Like Read, it gives the grids of CSV files their sheets' names.
func (f Format) ReadSettings(request Request) (Settings, error) {
	in := f.newFinder(request)
	if err := in.readSettings(); err != nil {
		return Settings{}, err
	}
	in.nameCSVFiles()
	return in.Settings, nil
}

// SetDate gives a setting a date that was worked out from other input.
func (s Settings) SetDate(c *schema.Column, day time.Time) {
	s.readText(c, day.Format(time.DateOnly), issue.Place{}, layout.Conventions{})
}

// Overrides spells the settings that overrides gave, as "Name=Value".
func (in *Input) Overrides(chosen func(*schema.Column) bool) []string {
	s := in.Settings.detached(new(issue.Log))
	overridden := slices.DeleteFunc(slices.Clone(in.format.Settings), func(c *schema.Column) bool { return s.Source(c) != FromOverride || !chosen(c) })
	return spelling.Each(overridden, func(c *schema.Column) string { return c.Name + "=" + s.Spelled(c) })
}
