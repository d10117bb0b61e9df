package filing

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/zip"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// Package is an xBRL-CSV report package, as the EBA's filing rules describe it.
type Package struct {
	Name     string   // of the zip file
	Reported []string // the templates that have facts
	Facts    int
	LeftOut  int // the figures in cells that have no datapoint

	created time.Time
	files   []file
}

type file struct {
	name string
	data []byte
}

// PackageMark is in the name of every package.
const PackageMark = "_" + module + "_"

const stampLayout = "20060102150405.000"

// Stamp gives a time as it ends the name of a package: in UTC, to the millisecond.
func Stamp(t time.Time) string { return strings.Replace(t.UTC().Format(stampLayout), ".", "", 1) }

// TimeOf reads a Stamp.
func TimeOf(stamp string) (t time.Time, isStamp bool) {
	const seconds = len("20060102150405")
	if len(stamp) <= seconds {
		return t, false
	}
	t, err := time.Parse(stampLayout, stamp[:seconds]+"."+stamp[seconds:])
	return t, err == nil
}

// Package gathers all that the filled layout holds. It is nil if that records an error.
func (f *Filled) Package(created time.Time) *Package {
	errorsBefore := f.log.Errors()
	f.checkFiler()
	for _, u := range f.Unplaced {
		f.log.Errorf(issue.Place{}, "There is no package, as it would lack %s, %s, row %s, column %s: %s. Take the EBA's layout as it was published, with no formula in that cell.", u.Form, u.Sheet, u.Row, u.Column, u.Why)
	}
	c := &collector{log: f.log, first: make(map[string]fact), inFile: make(map[string]bool)}
	for _, p := range f.pages {
		c.collect(p)
	}
	f.reviewTotal(c.facts)
	if f.log.Errors() > errorsBefore {
		return nil
	}
	if len(c.withoutDatapoint) > 0 {
		f.log.Notef(issue.Place{}, "The layout gives no datapoint to %s. Their figures are in the workbook, but not in the package.", spelling.JoinWords(c.withoutDatapoint, "and"))
	}
	if len(c.formulas) > 0 {
		f.log.Warnf(issue.Place{}, "The package has the values that the formulas in %s had when the layout was last saved. If they draw on the book's figures, open the filled layout, save it, and use it as the layout.",
			spelling.SomeWords(c.formulas))
	}

	created = created.UTC()
	p := &Package{
		Name:    fmt.Sprintf("%s_%s%s%s_%s.zip", f.entity(), f.filer.Country.Value, PackageMark, f.filer.Date.Value, Stamp(created)),
		Facts:   len(c.facts),
		LeftOut: len(c.withoutDatapoint),
		created: created,
	}
	p.add("META-INF/reportPackage.json", fmt.Appendf(nil, `{"documentInfo":{"documentType":%q}}`+"\n", packageType))
	p.add("reports/report.json", fmt.Appendf(nil, `{"documentInfo":{"documentType":%q,"extends":[%q]}}`+"\n", reportType, entryPoint))
	p.addCSV("parameters.csv", slices.Concat([][]string{
		{"name", "value"},
		{"entityID", "rs:" + f.entity()},
		{"refPeriod", f.filer.Date.Value},
		{"baseCurrency", "iso4217:" + f.filer.Currency.Value},
	}, decimals))
	p.addIndicators(f.layout.templates, c.facts)
	p.addTables(c.facts)
	return p
}

func (p *Package) add(name string, data []byte) { p.files = append(p.files, file{name, data}) }

func (p *Package) addCSV(name string, records [][]string) {
	var data bytes.Buffer
	w := csv.NewWriter(&data)
	w.UseCRLF = true
	_ = w.WriteAll(records) // a Buffer cannot fail
	p.add("reports/"+name, data.Bytes())
}

// addIndicators says of every template of the module whether it is reported.
func (p *Package) addIndicators(templates []string, facts []fact) {
	hasFacts := make(map[string]bool)
	for _, x := range facts {
		hasFacts[x.template] = true
	}
	records := [][]string{{"templateID", "reported"}}
	for _, template := range templates {
		records = append(records, []string{template, strconv.FormatBool(hasFacts[template])})
		if hasFacts[template] {
			p.Reported = append(p.Reported, template)
		}
	}
	p.addCSV("FilingIndicators.csv", records)
}

// addTables adds a file for each table that has facts, with one fact to a row.
func (p *Package) addTables(facts []fact) {
	records := make(map[string][][]string)
	for _, x := range facts {
		codes := slices.Sorted(maps.Keys(x.keys))
		if records[x.table] == nil {
			records[x.table] = [][]string{append([]string{"datapoint", "factValue"}, codes...)}
		}
		record := []string{x.datapoint, x.value}
		for _, code := range codes {
			record = append(record, x.keys[code])
		}
		records[x.table] = append(records[x.table], record)
	}
	for _, table := range slices.Sorted(maps.Keys(records)) {
		p.addCSV(strings.ToLower(table)+".csv", records[table])
	}
}

// Write writes the zip file, whose one folder has the file's name.
func (p *Package) Write(w io.Writer) error {
	z := zip.NewWriter(w)
	folder := strings.TrimSuffix(p.Name, ".zip") + "/"
	for _, f := range p.files {
		entry, err := z.CreateHeader(&zip.FileHeader{Name: folder + f.name, Method: zip.Deflate, Modified: p.created})
		if err == nil {
			_, err = entry.Write(f.data)
		}
		if err != nil {
			return errors.Join(err, z.Close())
		}
	}
	return z.Close()
}
