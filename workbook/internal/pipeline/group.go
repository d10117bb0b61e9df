package pipeline

import (
	"context"
	"slices"

	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/questions"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Group sorts file names into workbooks. Each stands alone, except that CSV
// files named after different sheets make one workbook, which one more of any
// name may join.
func Group(names []string) [][]string { return group(names, func(string) bool { return false }) }

// GroupWith is Group for files on disk, of which the settings may name further
// CSV files as sheets: in the overrides, in the shared file, or in a CSV file of settings among them.
func GroupWith(ctx context.Context, paths, overrides []string, with *File) [][]string {
	texts := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !IsCSV(path) })
	if len(texts) < 2 {
		return Group(paths)
	}
	return group(paths, namedBySettings(ctx, texts, overrides, with))
}

// JoinedSheets gives those of a folder's CSV files that are the sheets of one workbook: the
// files that are named after different sheets, and those that the settings name. No other file joins.
func JoinedSheets(ctx context.Context, texts, overrides []string, with *File) []string {
	isNamed := namedBySettings(ctx, texts, overrides, with)
	joined := slices.DeleteFunc(slices.Clone(texts), func(path string) bool { return !NamedAfterSheet(path) && !isNamed(stem(path)) })
	if len(group(joined, isNamed)) != 1 {
		return nil
	}
	return joined
}

// JoinedByName is JoinedSheets without the settings. It reads no file.
func JoinedByName(texts []string) []string {
	joined := slices.DeleteFunc(slices.Clone(texts), func(path string) bool { return !NamedAfterSheet(path) })
	if len(Group(joined)) != 1 {
		return nil
	}
	return joined
}

// isTwinFile reports whether a CSV file is named after a sheet's twin, such as Previous Obligors.
func isTwinFile(path string) bool {
	of := sheets.TwinOf(stem(path))
	return of != "" && catalog.All.Format.SheetNamed(of) != nil
}

// IsSettingsCSV reports whether a CSV file is named after the Settings sheet.
func IsSettingsCSV(path string) bool {
	return catalog.All.Format.SheetNamed(stem(path)) == schema.SettingsSheet
}

// namedBySettings gives the test of whether the settings name a CSV file as a sheet.
func namedBySettings(ctx context.Context, texts, overrides []string, with *File) func(stem string) bool {
	// A file that cannot be read names no sheet here, and is reported when it is run.
	request := sheets.Request{Overrides: overrides}
	settings := slices.DeleteFunc(slices.Clone(texts), func(path string) bool { return !IsSettingsCSV(path) })
	if files, err := Load(settings); err == nil && checkLoaded(files) == nil {
		if own, err := openCSV(files); err == nil {
			request.Sources = own.sheets
		}
	}
	if shared, err := openBeside(ctx, with); err == nil && shared != nil {
		sharedSheets, _ := sharedSheets(ctx, new(source), shared)
		answers, _ := shared.answers(ctx)
		request.Shared = spelling.Each(sharedSheets, sourceOf)
		request.Answers = questions.NewRound(questions.Sources{Shared: answers}, report.QuestionsName).Answers()
	}
	isNamed, err := catalog.All.Format.NamedSheets(request)
	if err != nil {
		return func(string) bool { return false }
	}
	return isNamed
}

func group(names []string, isNamedBySetting func(stem string) bool) [][]string {
	var texts []string
	joined := true
	taken := make(map[*schema.Sheet]bool) // nil stands for any other name
	for _, name := range names {
		if !IsCSV(name) {
			continue
		}
		texts = append(texts, name)
		sheet := catalog.All.Format.SheetNamed(stem(name))
		if !isNamedBySetting(stem(name)) && !isTwinFile(name) {
			joined = joined && !taken[sheet]
			taken[sheet] = true
		}
	}
	var groups [][]string
	for _, name := range names {
		switch {
		case !joined || !IsCSV(name):
			groups = append(groups, []string{name})
		case name == texts[0]:
			groups = append(groups, texts)
		}
	}
	return groups
}
