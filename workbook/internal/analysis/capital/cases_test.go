package capital_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
)

// record is a row by column name. Its values are texts or json.Numbers.
type record = map[string]any

// lawCase is a case of testdata/cases.json, which credits their sources.
type lawCase struct {
	ID, Law  string
	Settings record
	Rows     []record
	Sheets   map[string][]record
	Expected struct {
		Rows    map[string]record
		Summary record
		Tables  map[string][]record
	}
}

func csvFile(t *testing.T, sheet string, rows []record) pipeline.File {
	names := make(record)
	for _, row := range rows {
		maps.Copy(names, row)
	}
	lines := [][]string{slices.Sorted(maps.Keys(names))}
	for _, row := range rows {
		line := make([]string, len(names))
		for j, name := range lines[0] {
			if value, has := row[name]; has {
				line[j] = fmt.Sprint(value)
			}
		}
		lines = append(lines, line)
	}
	var data bytes.Buffer
	if err := csv.NewWriter(&data).WriteAll(lines); err != nil {
		t.Fatal(err)
	}
	return pipeline.File{Name: sheet + ".csv", Data: data.Bytes()}
}

func (c *lawCase) run(t *testing.T) *report.Report {
	req := pipeline.Request{Files: []pipeline.File{csvFile(t, "Obligors", c.Rows)}, Now: analysistest.Now}
	for sheet, rows := range c.Sheets {
		req.Files = append(req.Files, csvFile(t, sheet, rows))
	}
	settings := record{"Analyses": "capital"}
	maps.Copy(settings, c.Settings)
	for name, value := range settings {
		req.Overrides = append(req.Overrides, fmt.Sprint(name, "=", value))
	}
	result, err := pipeline.Run(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	if result.HasErrors() {
		t.Fatal(result.Report.Issues)
	}
	return result.Report
}

// expectRow finds the one row that has the texts of want, and checks its numbers:
// an amount to a cent or one part in ten million, and a weight or a ratio to a millionth.
func expectRow(t *testing.T, r *report.Report, tableName string, want record) {
	table, _ := r.Table(tableName)
	cell := func(name string, i int) (v report.Value) {
		if c, has := table.Column(name); has {
			v = c.Value(i)
		}
		return v
	}
	var found []int
	for i := range table.Len {
		matches := true
		for name, value := range want {
			if text, isText := value.(string); isText && cell(name, i).Text != text {
				matches = false
			}
		}
		if matches {
			found = append(found, i)
		}
	}
	if len(found) != 1 {
		t.Fatalf("%s has %d rows like %v", tableName, len(found), want)
	}
	for name, value := range want {
		number, isNumber := value.(json.Number)
		if !isNumber {
			continue
		}
		figure, _ := number.Float64()
		tolerance := 1e-6
		if math.Abs(figure) > 20 {
			tolerance = max(0.01, 1e-7*math.Abs(figure))
		}
		if got := cell(name, found[0]); got.Unit <= report.InWords || !(math.Abs(got.Number-figure) <= tolerance) {
			t.Errorf("%s, %v: %s is %v", tableName, want, name, got.Number)
		}
	}
}

func TestCasesFromTheLawAndFromAPeer(t *testing.T) {
	data, err := os.ReadFile("testdata/cases.json")
	if err != nil {
		t.Fatal(err)
	}
	var file struct{ Cases []lawCase }
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&file); err != nil || len(file.Cases) != 263 {
		t.Fatalf("%d cases: %v", len(file.Cases), err)
	}
	for _, c := range file.Cases {
		t.Run(c.ID, func(t *testing.T) {
			t.Log(c.Law)
			r := c.run(t)
			for id, row := range c.Expected.Rows {
				row["ID"] = id
				expectRow(t, r, "Capital", row)
			}
			for measure, value := range c.Expected.Summary {
				expectRow(t, r, "Capital summary", record{"Measure": measure, "Value": value})
			}
			for table, rows := range c.Expected.Tables {
				for _, row := range rows {
					expectRow(t, r, table, row)
				}
			}
		})
	}
}
