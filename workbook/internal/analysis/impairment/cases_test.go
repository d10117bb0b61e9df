package impairment_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
)

// cell is a number, a text or a null of the file of cases.
type cell json.RawMessage

func (c *cell) UnmarshalJSON(data []byte) error {
	*c = append((*c)[:0], data...)
	return nil
}

func (c cell) String() string { return strings.TrimPrefix(strings.Trim(string(c), `"`), "null") }

// workedCase is a workbook with its results. Its source is a publication, or a separate calculation in numpy.
type workedCase struct {
	ID       string
	Sheets   map[string][][]cell
	Settings map[string]cell
	Expected map[string][]map[string]cell
}

func (c workedCase) draft() string {
	var b strings.Builder
	b.WriteString("[Settings]\n")
	for name, value := range c.Settings {
		fmt.Fprintf(&b, "%s = %s\n", name, value)
	}
	for name, rows := range c.Sheets {
		fmt.Fprintf(&b, "[%s]\n", name)
		for _, row := range rows {
			var texts []string
			for _, c := range row {
				texts = append(texts, c.String())
			}
			b.WriteString(strings.Join(texts, ",") + "\n")
		}
	}
	return b.String()
}

func TestWorkedCases(t *testing.T) {
	var file struct {
		Keys  map[string][]string
		Cases []workedCase
	}
	data, err := os.ReadFile("testdata/cases.json")
	if err == nil {
		err = json.Unmarshal(data, &file)
	}
	if err != nil || len(file.Cases) != 14 {
		t.Fatalf("%d cases: %v", len(file.Cases), err)
	}
	for _, c := range file.Cases {
		t.Run(c.ID, func(t *testing.T) {
			r := analysistest.Run(t, c.draft()).NoErrors()
			for table, rows := range c.Expected {
				for _, row := range rows {
					checkRow(t, r, table, file.Keys[table], row)
				}
			}
		})
	}
}

func checkRow(t *testing.T, r analysistest.Result, table string, keys []string, row map[string]cell) {
	t.Helper()
	var conditions []string
	for _, key := range keys {
		conditions = append(conditions, key+"="+row[key].String())
		delete(row, key)
	}
	where := strings.Join(conditions, "; ")
	for column, want := range row {
		var number float64
		switch {
		case want.String() == "" || json.Unmarshal(want, &number) != nil:
			if got := r.Cell(table, where, column).String(); got != want.String() {
				t.Errorf("%s of %s where %s is %q, want %q", column, table, where, got, want)
			}
		case column == "Multiple":
			r.Near(table, where, column, number, 2e-4)
		default:
			r.Near(table, where, column, number, 1e-9*math.Abs(number)+1e-10)
		}
	}
}
