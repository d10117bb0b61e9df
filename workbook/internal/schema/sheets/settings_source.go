package sheets

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// readSettings finds the Settings sheets of the workbook and of the shared file,
// takes them off the request, and works out the settings in force.
func (in *finder) readSettings() error {
	own, err := in.settingsAmong(&in.request.Sources)
	if err != nil {
		return err
	}
	shared, err := in.settingsAmong(&in.request.Shared)
	if err != nil {
		return err
	}
	in.settle(own, shared)
	in.checkRenamings()
	return nil
}

// settingsAmong takes the Settings sheets out of some sources, and gives the rows of the one that counts.
func (in *finder) settingsAmong(sources *[]Source) ([]layout.SettingEntry, error) {
	further, err := in.furtherSettings(sources)
	if err != nil {
		return nil, err
	}
	var settings, rest []Source
	for _, src := range *sources {
		sheet := in.format.SheetNamed(src.called())
		if sheet == nil {
			top, err := src.top()
			if err != nil {
				return nil, err
			}
			if layout.HasSettingsHeader(top) && (isStockName(src.called()) || src.CSV != nil) {
				sheet = schema.SettingsSheet
			}
		}
		if sheet != schema.SettingsSheet {
			rest = append(rest, src)
			continue
		}
		if src.CSV != nil && src.Called == "" {
			src.rename(xlsx.FreeName(sheet.Name, spelling.Each(settings, Source.called)))
		}
		settings = append(settings, src)
	}
	*sources = rest
	rows, err := in.settingRows(settings)
	return append(rows, further...), err
}

func (in *finder) settingRows(sources []Source) ([]layout.SettingEntry, error) {
	var entries []layout.SettingEntry
	var from string
	ownNameFirst(schema.SettingsSheet, sources)
	for _, src := range sources {
		g, err := src.Read(xlsx.MaxRows + 1)
		if err != nil {
			return nil, err
		}
		var log issue.Log
		found := layout.SheetEntries(g, in.settingNames, &log)
		switch known := slices.ContainsFunc(found, func(e layout.SettingEntry) bool { return e.Column != nil }); {
		case !known && !schema.SettingsSheet.IsOwnName(src.called()):
			in.Log.Notef(issue.Place{Sheet: src.Name}, "This sheet holds none of the settings, and was left alone.")
		case len(entries) > 0:
			in.Log.Warnf(issue.Place{Sheet: src.Name}, `This sheet was not read, as the settings are taken from "%s". Move any setting there.`, from)
		default:
			entries = found
			from = src.Name
			in.Log.Absorb(&log)
		}
	}
	return entries, nil
}

// NamedSheets gives the test of whether the settings of a request speak of a
// sheet or file of some name, in Sheet names or Lookup sheets.
func (f Format) NamedSheets(request Request) (isNamed func(name string) bool, err error) {
	in := f.newFinder(request)
	return func(name string) bool {
		naming, isLookup := in.instructionFor(Source{Name: xlsx.FreeName(name, nil)})
		return naming != nil || isLookup
	}, in.readSettings()
}
