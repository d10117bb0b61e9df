package pipeline

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// Version is the program's version.
const Version = "1.1.0"

// FormatVersion counts changes to the workbook format that need a migration.
const FormatVersion = 1

// Platform names the system and processor, on which a result's last digits may depend.
const Platform = runtime.GOOS + "/" + runtime.GOARCH

// Items of the Run record that programs read back.
const (
	ProgramItem  = "Program"
	formatItem   = "Format version"
	PlatformItem = "Platform"
	inputItem    = "Input"
	hashItem     = "Input SHA-256"

	OverridesItem   = "Overrides"
	fingerprintItem = "Input cells SHA-256" // only in place, where the file's own hash is gone
)

// fromToday is the source of a Valuation date that nothing gave.
const fromToday = "today"

func provenance(req Request) []report.Entry {
	entries := []report.Entry{{Item: ProgramItem, Value: "creditsheet " + Version}, {Item: formatItem, Value: strconv.Itoa(FormatVersion)}, {Item: PlatformItem, Value: Platform}}
	for _, f := range req.Files {
		entries = append(entries, report.Entry{Item: inputItem, Value: f.Name}, report.Entry{Item: hashItem, Value: f.Hash()})
	}
	return slices.Concat(entries, withEntries(req), overridesEntry(req))
}

// record lists the input, the settings that were given or used, and what the analyses recorded.
func record(req Request, run *analysis.Run) []report.Entry {
	entries := provenance(req)
	for _, found := range run.Found() {
		if found.Used {
			entries = append(entries, report.Entry{Item: "Rows read: " + found.Sheet.Name, Value: strconv.Itoa(found.Rows), Source: found.Name})
		}
	}
	for _, c := range catalog.All.Format.Settings {
		inForce := run.Settings.InForce(c)
		e := report.Entry{Item: c.Name, Value: run.Settings.Spelled(c), Source: run.Settings.Source(c)}
		if at := run.Settings.Place(c); strings.HasPrefix(at.Sheet, report.QuestionsName) && !run.Settings.Blank(c) {
			e.Source = at.Sheet // the answer's row is not known yet
		}
		switch {
		case c == analysis.ValuationDate && run.UsedToday:
			e.Value = run.Today.Format(time.DateOnly)
			e.Source = fromToday
		case !run.Settings.Valid(c):
			e.Value = "(in error)"
		case !run.Settings.Given(c) && (!inForce || e.Value == ""):
			continue
		case !inForce:
			e.Source += " (not needed)"
		}
		entries = append(entries, e)
	}
	return append(entries, run.Report.Record...)
}

// IsSetting reports whether an item of the Run record is a setting.
func IsSetting(item string) bool {
	return slices.ContainsFunc(catalog.All.Format.Settings, func(c *schema.Column) bool { return c.Name == item })
}

func subtitle(req Request, run *analysis.Run) string {
	parts := []string{req.Files[0].Name}
	if run.UsedToday || run.Settings.Has(analysis.ValuationDate) {
		parts = append(parts, "as of "+run.ValuationDate().Format("2 January 2006"))
	}
	if currency := run.Settings.Text(analysis.Currency); currency != "" {
		parts = append(parts, "amounts in "+currency)
	}
	return strings.Join(parts, "  ·  ")
}

func overridesEntry(req Request) []report.Entry {
	if len(req.Overrides) == 0 {
		return nil
	}
	return []report.Entry{{Item: OverridesItem, Value: fmt.Sprintf("%q", req.Overrides), Source: "--set"}}
}
