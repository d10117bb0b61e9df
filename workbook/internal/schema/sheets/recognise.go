package sheets

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
)

// recognise gives the declared sheet that suits a sheet's headers best, unless two tie.
func (in *finder) recognise(t layout.Top) layout.Guess {
	var best layout.Guess
	for _, sheet := range in.format.Sheets {
		if sheet.Auxiliary || sheet.ByNameOnly {
			continue
		}
		switch g := layout.GuessSheet(sheet, in.matcher(sheet), t); {
		case g.Sheet == nil:
		case g.Compare(best) > 0:
			best = g
		case g.Compare(best) == 0:
			best.Sheet = nil
			best.Whole = best.Whole && g.Whole
		}
	}
	if best.Sheet == nil {
		return layout.Guess{}
	}
	return best
}

// transitionsNamed gives the sheet of transitions for a name such as "5Y transition matrix", or nil.
func (f Format) transitionsNamed(name string) *schema.Sheet {
	key := spelling.Fold(layout.WithoutPeriod(name))
	for _, s := range f.Sheets {
		if s.Transitions && (s.IsOwnName(key) || spelling.SpelledAs(key, s.Also)) {
			return s
		}
	}
	return nil
}

func (s *Source) rename(name string) {
	s.Name = name
	s.CSV.Name = name
}

// nameCSVFiles gives each CSV file that no setting speaks of the name of the
// sheet that it is. A second file of one kind keeps its own name.
func (in *finder) nameCSVFiles() {
	sources := in.request.Sources
	taken := make(map[*schema.Sheet]bool)
	for _, src := range sources {
		if naming, _ := in.instructionFor(src); naming != nil {
			taken[naming.ours] = true
		}
	}
	// Files that are named after a sheet choose first.
	for _, named := range []bool{true, false} {
		for i := range sources {
			src := &sources[i]
			naming, isLookup := in.instructionFor(*src)
			if src.CSV == nil || src.Called != "" || naming != nil || isLookup || (in.format.SheetNamed(src.Name) != nil) != named {
				continue
			}
			sheet := in.sheetOfCSV(*src)
			isFree := !slices.ContainsFunc(sources, func(other Source) bool { return other.CSV != src.CSV && sheet.IsOwnName(other.Name) })
			if period := layout.PeriodIn(src.Name); sheet.Transitions && period.IsStated() && !period.IsOneYear() {
				continue // the name is all that may tell the period
			}
			if isFree && (named || !taken[sheet]) {
				src.rename(sheet.Name)
			}
		}
	}
}

// sheetOfCSV gives the sheet that a CSV file is. Its name decides, unless the
// headers are plainly those of another sheet.
func (in *finder) sheetOfCSV(src Source) *schema.Sheet {
	top := layout.TopOf(src.CSV)
	named, _ := in.sheetCalled(src) // a file that is loaded cannot fail
	if named != nil && (named.Auxiliary || named.IsOwnName(src.Name) || layout.GuessSheet(named, in.matcher(named), top).Whole) {
		return named
	}
	if best := in.recognise(top); best.Whole {
		return best.Sheet
	}
	return cmp.Or(named, in.format.Book)
}
