// Package filingtest makes up a small annotated layout, with a book that fits it.
// Its datapoints are made up too: each is the number of its sheet, with its row and its column.
package filingtest

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// Settings are those of a bank that can file.
const Settings = `[Settings]
Regime = CRR3
Valuation date = 2026-09-30
Currency = EUR
Entity = Example Bank
LEI = EXAMPLE0000000000087
Reporting country = DE
Accounting standard = IFRS
Consolidation scope = consolidated
Other RWA = 70
Other RWA for operational risk = 70
`

// Book has two standardised classes at a weight of 100%.
const Book = "[Obligors]\nID,Approach,Asset class,EAD,External rating\na,standardised,corporate,300,BB\nb,standardised,bank,500,BB\n"

// table is a sheet of the layout. A column's code may be followed by a colon and its metric.
type table struct {
	name, rows, columns string // the codes are parted by commas; no rows make an open table
	members             string
}

var tables = []table{
	{name: "C_00.01", rows: "0010,0020", columns: "0010"},
	{name: "C_02.00.a", rows: "0010,0036,0040,0050,0060,0120,0125,0520,0530,0590", columns: "0010"},
	{name: "C_04.00", rows: "0860,0900", columns: "0010"},
	{name: "C_07.00.a", rows: "0010,0011,0070,0230", columns: "0010,0040,0110,0150,0200,0215,0220,0230", members: "(qEC:qx01) All\n(qEC:qx19) Institutions\n(qEC:qx2036) Corporates"},
	{name: "C_09.01.a", rows: "0060,0070,0170", columns: "0010,0075,0080,0090", members: "(GA:qx2014) All countries\n(GA:DE) GERMANY"},
	{name: "C_15.00", rows: "0010", columns: "0010,0020:Number of obligors,0030:Default rate", members: "(GA:FR) FRANCE"},
	{name: "C_18.00(0002)", rows: "0010,0020", columns: "0060"},
	{name: "C_34.06", columns: "0010:Name of entity,0020,0030,0040:Date of latest issuance,0050:Use of 2% threshold"},
}

const choices = "\nValue chosen from:\n"

// special gives the comments of some cells, by sheet and cell. An empty comment makes a cell grey.
var special = map[string]string{
	"C_00.01!D7":       "VariableID 31870" + choices + "(qAS:qx2005) National GAAP\n(qAS:qx2004) IFRS",
	"C_00.01!D8":       "VariableID 37969" + choices + "(qSC:qx10) Consolidated\n(qSC:qx9) Individual",
	"C_02.00.a!D15":    "VariableVID = 1_x000D_\nVariableID 530_x000D_\n",
	"C_18.00(0002)!D7": "VariableID 530",
	"C_18.00(0002)!D8": "",
	"C_34.06!E7":       "KeyVariableID 1",
	"C_34.06!F7":       "KeyVariableID 2" + choices + "(qCO:qx2001) National code",
}

// Layout gives the layout, with values typed into the cells that edits name, as in "C_15.00!D3".
// A value that is a number is entered as one.
func Layout(t testing.TB, edits map[string]string) []byte {
	t.Helper()
	f := excelize.NewFile()
	grey, err := f.NewStyle(&excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"969696"}}})
	errs := []error{err, f.SetSheetName("Sheet1", "TOC"), f.SetCellStr("TOC", "A2", "COREP 4.2"), f.SetCellStr("TOC", "B3", "C_01.00")}
	for number, each := range tables {
		errs = append(errs, each.add(f, number, grey))
	}
	for place, value := range edits {
		sheet, cell, _ := strings.Cut(place, "!")
		errs = append(errs, f.SetCellDefault(sheet, cell, value))
	}
	data, err := f.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// add puts the column codes in row 6, and the first row in row 7.
func (t table) add(f *excelize.File, number, grey int) error {
	_, err := f.NewSheet(t.name)
	errs := []error{err}
	set := func(cell, text string) { errs = append(errs, f.SetCellStr(t.name, cell, text)) }
	comment := func(cell, text string) {
		errs = append(errs, f.AddComment(t.name, excelize.Comment{Cell: cell, Text: text}))
	}
	set("A7", "Rows")
	if t.members != "" {
		set("B3", "Sheet per key")
		comment("D3", choices+t.members)
	}
	if t.rows == "" {
		set("B7", "Open Rows")
	}
	for j, column := range strings.Split(t.columns, ",") {
		letter := string(rune('D' + j))
		code, metric, hasMetric := strings.Cut(column, ":")
		set(letter+"6", code)
		if hasMetric {
			comment(letter+"6", "Main Property  =  "+metric)
		}
		for i, row := range strings.Split(t.rows, ",") {
			cell := fmt.Sprint(letter, 7+i)
			set(fmt.Sprint("C", 7+i), row)
			switch text, isSpecial := special[t.name+"!"+cell]; {
			case !isSpecial:
				comment(cell, fmt.Sprint("VariableID ", number, row, code))
			case text == "":
				errs = append(errs, f.SetCellStyle(t.name, cell, cell, grey))
			default:
				comment(cell, text)
			}
		}
	}
	return errors.Join(errs...)
}
