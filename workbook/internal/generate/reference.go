package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

const referenceHead = `<!-- Made by "make generate" from the declarations in workbook/internal/analysis. -->

# Workbook reference

Every input sheet, column and setting. **Bold** columns are required. Names match whatever their case, spacing,
punctuation or accents. [Reading](reading.md) has the rules for layouts, units and dates; each model's page describes
its results.
`

// reference writes docs/workbook.md.
func reference(c *analysis.Catalog) []byte {
	b := bytes.NewBufferString(referenceHead)
	fmt.Fprint(b, "\n## Templates and samples\n\n| Name | `creditsheet template NAME` | `creditsheet sample NAME` |\n|---|---|---|\n")
	var names []string
	for _, w := range slices.Concat(c.Templates, c.Samples) {
		if !slices.Contains(names, w.Name) {
			names = append(names, w.Name)
			fmt.Fprintf(b, "| %s | %s | %s |\n", w.Name, about(c.Templates, w.Name), about(c.Samples, w.Name))
		}
	}
	fmt.Fprintf(b, "\n## Settings\n\nThe sheet has the columns **Setting** and **Value**. `--set \"Name=Value\"` overrides it.%s\n", otherNames(schema.SettingsSheet))
	columnTable(b, "Setting", c.Format.Settings)
	for _, sheet := range c.Format.Sheets {
		fmt.Fprintf(b, "\n## %s\n\n%s%s\n", sheet.Name, sheet.Help, otherNames(sheet))
		if sheet.Matrix == nil {
			columnTable(b, "Column", sheet.Columns)
		}
	}
	return b.Bytes()
}

func about(workbooks []analysis.Workbook, name string) string {
	if i := slices.IndexFunc(workbooks, func(w analysis.Workbook) bool { return w.Name == name }); i >= 0 {
		return workbooks[i].About
	}
	return ""
}

func otherNames(sheet *schema.Sheet) string {
	if len(sheet.Also) == 0 {
		return ""
	}
	return " The sheet may also be named " + spelling.JoinWords(sheet.Also, "or") + "."
}

func columnTable(b *bytes.Buffer, heading string, columns []*schema.Column) {
	fmt.Fprintf(b, "\n| %s | Takes | Default | Meaning | Also read |\n|---|---|---|---|---|\n", heading)
	plain := strings.NewReplacer("<", `\<`, "|", `\|`).Replace
	for _, c := range columns {
		name := plain(c.Name)
		also := slices.Concat(c.Also, c.Usual)
		if c.Required && !c.Numbered {
			name = "**" + name + "**"
		}
		for _, other := range c.Complement {
			also = append(also, "1 - "+other)
		}
		fmt.Fprintf(b, "| %s | %s | %s | %s | %s |\n", name, c.Accepts(), c.Default, plain(c.Help), strings.Join(also, ", "))
	}
}
