package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/xlsx"
)

// furtherSettings takes out of some sources each sheet that is a second place
// for settings (see schema.Sheet.Settings), and gives its rows.
func (in *finder) furtherSettings(sources *[]Source) ([]layout.SettingEntry, error) {
	var entries []layout.SettingEntry
	var rest []Source
	for _, src := range *sources {
		sheet := in.format.SheetNamed(src.called())
		if sheet == nil || sheet.Settings == nil {
			rest = append(rest, src)
			continue
		}
		g, err := src.Read(xlsx.MaxRows + 1)
		if err != nil {
			return nil, err
		}
		found := layout.SheetEntries(g, in.settingNames, in.Log)
		if len(found) > 0 && !slices.ContainsFunc(found, func(e layout.SettingEntry) bool { return e.Column != nil }) {
			in.Log.Warnf(found[0].At, "This sheet holds none of our settings, and was left alone. To have it read, give it the columns Setting and Value, with a row such as %s.", sheet.Settings[0].Name)
			continue
		}
		entries = append(entries, found...)
	}
	*sources = rest
	return entries, nil
}

// addressFrom spells a cell's address, with its sheet if that is not the reader's.
func addressFrom(reader, cell issue.Place) string {
	if cell.Sheet == reader.Sheet {
		return cell.Cell()
	}
	return cell.Sheet + "!" + cell.Cell()
}
