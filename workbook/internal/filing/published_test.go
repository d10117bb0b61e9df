package filing_test

import (
	"encoding/csv"
	"maps"
	"os"
	"strconv"
	"strings"
	"testing"

	"creditsheet/samples"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

func readPublished(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("../../../../shared/outside/eba-4.2/" + name)
	if err != nil {
		t.Skip("the EBA's files in ../shared/outside are absent")
	}
	return data
}

func records(t *testing.T, text string) [][]string {
	t.Helper()
	all, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// cellID names a cell of the return. member is "" for a table with no key.
type cellID struct{ table, member, row, column string }

// cellsOf reads the numbers of a filled layout.
func cellsOf(t *testing.T, workbook []byte) map[cellID]float64 {
	t.Helper()
	book, err := xlsx.Open(workbook)
	if err != nil {
		t.Fatal(err)
	}
	cells := make(map[cellID]float64)
	for _, tab := range book.Tabs {
		g, err := book.Grid(t.Context(), tab)
		if err != nil {
			t.Fatal(err)
		}
		table, _, _ := strings.Cut(tab.Name, "(")
		member, _, _ := strings.Cut(strings.Replace(g.At(xlsx.Ref{Row: 2, Col: 3}).Text, "(", "eba_", 1), ")")
		header := 0
		for _, row := range g.Rows {
			if g.Cell(row, 0).Text == "Rows" {
				header = row.Index - 1
			}
			code := g.Cell(row, 2).Text
			if table == "C_08.02" {
				code = g.Cell(row, 3).String()
			}
			for col, c := range g.Cells(row) {
				if c.Kind == xlsx.Number && header > 0 && col > 2 { // some labels are numbers too
					cells[cellID{table, member, code, g.At(xlsx.Ref{Row: header, Col: col}).Text}] = c.Number
				}
			}
		}
	}
	return cells
}

// The EBA's dictionary is the judge here: the program never reads it.
func TestEveryFactIsInTheDictionaryWithTheValueOfItsCell(t *testing.T) {
	layout := readPublished(t, "annotated-layout.xlsx")
	dictionary := make(map[cellID][]string) // state, datapoint and type
	for _, r := range records(t, string(readPublished(t, "corep_of-cells.csv")))[1:] {
		dictionary[cellID{table: r[0], row: r[1], column: r[2]}] = r[3:6]
	}
	headers := make(map[string]string) // by file
	for _, r := range records(t, string(readPublished(t, "tables.csv")))[1:] {
		headers["reports/"+r[3]] = strings.TrimSpace("datapoint factValue " + r[4])
	}
	for _, name := range []string{"capital", "standardised"} {
		data, _ := samples.Files.ReadFile(name + ".xlsx")
		result, err := pipeline.Run(t.Context(), pipeline.Request{
			Files: []pipeline.File{{Name: name + ".xlsx", Data: data}}, Overrides: []string{"Analyses=returns", "Returns=corep", "Memo sheets=yes"},
		})
		if err != nil {
			t.Fatal(err)
		}
		f := file(t, result.Report, layout)
		files := f.files(t)
		if warnings := f.says(issue.Warning); warnings != "" || result.Report.Count(issue.Warning) > 0 || strings.Count(files["reports/FilingIndicators.csv"], "\n") != 64 {
			t.Errorf("%s: %s%v%s", name, warnings, result.Report.Issues, files["reports/FilingIndicators.csv"])
		}
		cells := cellsOf(t, f.Workbook)
		if figures := len(result.Report.FormFigures()); len(cells) != figures {
			t.Errorf("%s: the layout has %d figures, and the return %d", name, len(cells), figures)
		}
		got := make(map[string]float64)
		for file, header := range headers {
			for i, r := range records(t, files[file]) {
				value, err := strconv.ParseFloat(r[1], 64)
				if i == 0 && strings.Join(r, " ") != header {
					t.Errorf("%s: %s has the header %q, want %q", name, file, r, header)
				} else if err == nil {
					got[strings.Join(append([]string{file, r[0]}, r[2:]...), " ")] = value
				}
			}
		}
		if want := factsOf(t, cells, dictionary); !maps.Equal(got, want) {
			t.Errorf("%s: the package has %d facts, and the cells give %d, or their values differ", name, len(got), len(want))
		}
	}
}

// factsOf gives the facts that cells should make, by file, datapoint and keys.
func factsOf(t *testing.T, cells map[cellID]float64, dictionary map[cellID][]string) map[string]float64 {
	facts := make(map[string]float64)
	for id, value := range cells {
		keys := id.member
		if id.table == "C_08.02" {
			keys += " " + id.row
			id.row = "open"
		}
		id.member = ""
		switch entry := dictionary[id]; {
		case entry == nil || entry[0] == "grey" || entry[2] == "integer" && value != float64(int64(value)):
			t.Errorf("%v holds %v, and is %v", id, value, entry)
		case entry[0] == "open":
			facts[strings.TrimSpace("reports/"+strings.ToLower(id.table)+".csv "+entry[1]+" "+keys)] = value
		}
	}
	return facts
}
