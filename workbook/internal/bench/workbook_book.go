//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/klauspost/compress/zip"
)

// The wide book has 4 columns of text and 11 of numbers, all of which are read.
var (
	wideHeaders = []string{"ID", "Obligor", "Sector", "Rating", "PD", "LGD", "EAD", "Drawn", "Undrawn", "CCF", "Maturity", "Correlation", "Turnover (m)", "Provisions", "LTV"}
	wideSectors = []string{"Industrials", "Real estate", "Consumer", "Technology", "Healthcare", "Energy", "Materials", "Transport", "Utilities"}
	wideRatings = []string{"AA", "A", "BBB", "BB", "B", "CCC"}
	widePDs     = []float64{0.0003, 0.0006, 0.002, 0.009, 0.04, 0.22}
)

// writeWideBook writes a workbook as Excel does, with its text in a shared
// table, and without holding it in memory.
func writeWideBook(path string, rows int) error {
	const (
		main      = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		relations = `http://schemas.openxmlformats.org/officeDocument/2006/relationships`
		links     = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
		typed     = `application/vnd.openxmlformats-officedocument.spreadsheetml.`
	)
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	z := zip.NewWriter(file)
	part := func(name, head string, body func(io.Writer, int), tail string) error {
		entry, err := z.Create(name)
		if err != nil {
			return err
		}
		w := bufio.NewWriterSize(entry, 1<<16)
		fmt.Fprint(w, `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`, "\n", head)
		if body != nil {
			body(w, rows)
		}
		fmt.Fprint(w, tail)
		return w.Flush()
	}
	return errors.Join(
		part("[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">`+
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
			`<Override PartName="/xl/workbook.xml" ContentType="`+typed+`sheet.main+xml"/>`+
			`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="`+typed+`worksheet+xml"/>`+
			`<Override PartName="/xl/sharedStrings.xml" ContentType="`+typed+`sharedStrings+xml"/>`, nil, `</Types>`),
		part("_rels/.rels", links+`<Relationship Id="rId1" Type="`+relations+`/officeDocument" Target="xl/workbook.xml"/>`, nil, `</Relationships>`),
		part("xl/_rels/workbook.xml.rels", links+`<Relationship Id="rId1" Type="`+relations+`/worksheet" Target="worksheets/sheet1.xml"/>`+
			`<Relationship Id="rId2" Type="`+relations+`/sharedStrings" Target="sharedStrings.xml"/>`, nil, `</Relationships>`),
		part("xl/workbook.xml", `<workbook `+main+` xmlns:r="`+relations+`"><sheets><sheet name="Obligors" sheetId="1" r:id="rId1"/></sheets>`, nil, `</workbook>`),
		part("xl/sharedStrings.xml", `<sst `+main+`>`, writeWideStrings, `</sst>`),
		part("xl/worksheets/sheet1.xml", fmt.Sprintf(`<worksheet %s><dimension ref="A1:O%d"/><sheetData>`, main, rows+1), writeWideRows, `</sheetData></worksheet>`),
		z.Close(), file.Close())
}

// writeWideStrings lists the fixed words, the IDs, and an obligor for every two facilities.
func writeWideStrings(w io.Writer, rows int) {
	for _, s := range slices.Concat(wideHeaders, wideSectors, wideRatings) {
		fmt.Fprintf(w, "<si><t>%s</t></si>", s)
	}
	for i := range rows {
		fmt.Fprintf(w, "<si><t>FA%07d</t></si>", i+1)
	}
	for i := range rows/2 + 1 {
		fmt.Fprintf(w, "<si><t>Borrower %d</t></si>", i+1)
	}
}

func writeWideRows(w io.Writer, rows int) {
	row := func(r int, texts []int, numbers ...float64) {
		fmt.Fprintf(w, `<row r="%d" spans="1:15">`, r)
		for j, index := range texts {
			fmt.Fprintf(w, `<c r="%c%d" t="s"><v>%d</v></c>`, 'A'+j, r, index)
		}
		for j, x := range numbers {
			fmt.Fprintf(w, `<c r="%c%d"><v>%.17G</v></c>`, 'A'+len(texts)+j, r, x)
		}
		fmt.Fprint(w, "</row>")
	}
	header := make([]int, len(wideHeaders))
	for j := range header {
		header[j] = j
	}
	row(1, header)
	sectors := len(wideHeaders)
	ratings := sectors + len(wideSectors)
	ids := ratings + len(wideRatings)
	random := rand.New(rand.NewPCG(1997, 0))
	between := func(lo, hi, step float64) float64 { return math.Round((lo+(hi-lo)*random.Float64())/step) * step }
	var sector, rating int
	var pd, turnover float64
	for i := range rows {
		if i%2 == 0 {
			sector = random.IntN(len(wideSectors))
			rating = random.IntN(len(wideRatings))
			pd = widePDs[rating] * between(0.8, 1.2, 1e-6)
			turnover = between(2, 400, 0.1)
		}
		drawn := math.Round(1e8*math.Exp(1.3*random.NormFloat64())) / 100
		undrawn := between(0, drawn/2, 1)
		row(i+2, []int{ids + i, ids + rows + i/2, sectors + sector, ratings + rating},
			pd, between(0.25, 0.75, 0.01), drawn+0.5*undrawn, drawn, undrawn, 0.5, between(0.5, 7, 0.01), 0.2, turnover, math.Round(drawn*pd/2), between(0.3, 1.1, 0.01))
	}
}
