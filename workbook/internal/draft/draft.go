// Package draft makes input workbooks from plain text: templates, samples, and
// the cases of tests. The text has a section for each sheet:
//
//	[Settings]
//	Confidence levels = 99%, 99.9%
//
//	[Obligors]
//	ID,PD,LGD,EAD,Maturity
//	A-1,1.2%,0.45,1000000,2030-06-20
//
// A section is CSV, but for Settings. Numbers, percentages and ISO dates become
// cells of those types; an apostrophe in front keeps text as it is. An empty
// section is a blank sheet with all of its declared columns. Rows start in row
// 1, so the ID above is in A2; settings stand in B2, B3 and so on.
package draft

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// section is one sheet of a draft.
type section struct {
	name  string
	sheet *schema.Sheet // nil if the name is not declared
	rows  [][]string

	isTwin bool // it is the sheet as it was in the previous period
}

var sectionStart = regexp.MustCompile(`(?m)^\[(.+)\]$`)

func parse(format sheets.Format, text string) ([]section, error) {
	var sections []section
	bodies := sectionStart.Split(text, -1)[1:]
	for i, m := range sectionStart.FindAllStringSubmatch(text, -1) {
		s := section{name: m[1], sheet: format.SheetNamed(m[1])}
		if twinned := format.SheetNamed(sheets.TwinOf(s.name)); s.sheet == nil && twinned != nil && twinned != schema.SettingsSheet {
			s.sheet = twinned
			s.isTwin = true
		}
		if s.sheet == schema.SettingsSheet {
			for line := range strings.Lines(bodies[i]) {
				if name, value, ok := strings.Cut(line, "="); ok {
					s.rows = append(s.rows, []string{strings.TrimSpace(name), strings.TrimSpace(value)})
				}
			}
		} else {
			r := csv.NewReader(strings.NewReader(bodies[i]))
			r.FieldsPerRecord = -1
			var err error
			s.rows, err = r.ReadAll()
			if err != nil {
				return nil, fmt.Errorf("sheet %s: %w", s.name, err)
			}
		}
		sections = append(sections, s)
	}
	return sections, nil
}

var numberForm = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?%?$`)

// cellOf gives the cell that a spreadsheet would make of typed text.
func cellOf(text string) xlsx.Cell {
	if numberForm.MatchString(text) {
		c := xlsx.Cell{Kind: xlsx.Number}
		if digits, ok := strings.CutSuffix(text, "%"); ok {
			text = digits + "e-2"
			c.Shown = xlsx.Percent
		}
		var err error
		c.Number, err = strconv.ParseFloat(text, 64)
		if err == nil {
			return c
		}
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return xlsx.Cell{Kind: xlsx.Date, Number: xlsx.SerialOf(day)}
	}
	return xlsx.Cell{Kind: xlsx.Text, Text: strings.TrimPrefix(text, "'")}
}

// Build makes the workbook. One with an About starts with a Read me sheet.
func Build(c *analysis.Catalog, w analysis.Workbook) ([]byte, error) {
	if w.Sheets != nil {
		return pack(w.Sheets())
	}
	sections, err := parse(c.Format, w.Text())
	if err != nil {
		return nil, err
	}
	guided := w.About != ""
	var sheets []xlsx.Sheet
	var settings [][]string
	for _, s := range sections {
		if s.sheet == schema.SettingsSheet {
			settings = append(settings, s.rows...)
		} else {
			sheets = append(sheets, inputSheet(s))
		}
	}
	if guided {
		sheets = append(sheets, settingsSheet(c.Format, settings, append([]*schema.Column{c.Selection}, w.Settings...)))
	} else if len(settings) > 0 {
		sheets = append(sheets, settingsSheet(c.Format, settings, nil))
	}
	long := longPrompts(sheets)
	if guided {
		sheets = append([]xlsx.Sheet{readMe(w, sections, long)}, sheets...)
	}
	for _, p := range long {
		p.Choices = nil
	}
	if len(sheets) == 0 {
		return nil, fmt.Errorf("workbook %q has no [Sheet] section", w.Name)
	}
	return pack(sheets)
}

func pack(sheets []xlsx.Sheet) ([]byte, error) {
	var out bytes.Buffer
	err := xlsx.Create(context.Background(), &out, sheets, 0)
	return out.Bytes(), err
}
