package sheets

import (
	"cmp"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/xlsx"
)

// recognise gives the declared sheet that suits a sheet's headers best, unless two tie.
func (in *finder) recognise(t layout.Top) layout.Guess {
	var best layout.Guess
	for _, sheet := range in.format.Sheets {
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

// SheetOfCSV gives the sheet that a CSV file is. Its name, without the
// extension, decides, unless the headers are plainly those of another sheet.
func (f Format) SheetOfCSV(name string, g *xlsx.Grid) *schema.Sheet {
	in := f.newFinder()
	t := layout.TopOf(g)
	named := f.SheetNamed(name)
	if named == schema.SettingsSheet || named == nil && layout.HasSettingsHeader(t) {
		return schema.SettingsSheet
	}
	if named != nil && (named.IsOwnName(name) || layout.GuessSheet(named, in.matcher(named), t).Whole) {
		return named
	}
	if best := in.recognise(t); best.Whole {
		return best.Sheet
	}
	return cmp.Or(named, f.CSV)
}
