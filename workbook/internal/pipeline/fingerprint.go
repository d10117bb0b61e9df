package pipeline

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// fingerprint hashes all that can be read from the user's own worksheets. It
// stays the same when result sheets are attached.
func fingerprint(ctx context.Context, book *xlsx.Book) (report.Entry, error) {
	h := sha256.New()
	var b []byte
	for _, tab := range book.Tabs {
		if !tab.Worksheet || tab.Result {
			continue
		}
		g, err := book.Grid(ctx, tab)
		if err != nil {
			return report.Entry{}, err
		}
		fmt.Fprintf(h, "%q %t %v %d\n", tab.Name, tab.Hidden, g.Merges, len(g.Rows))
		for _, row := range g.Rows {
			b = fmt.Appendf(b[:0], "%d %t %d\n", row.Index, row.Hidden, row.Len())
			for col, c := range g.Cells(row) {
				b = append(binary.AppendUvarint(b, uint64(col)), byte(c.Kind), byte(c.Shown))
				b = binary.LittleEndian.AppendUint64(b, math.Float64bits(c.Number))
				b = append(binary.AppendUvarint(b, uint64(len(c.Text))), c.Text...)
			}
			h.Write(b)
		}
	}
	return report.Entry{Item: fingerprintItem, Value: fmt.Sprintf("%x", h.Sum(nil))}, nil
}

// withFingerprint gives a copy of the result whose record ends with the fingerprint of its input.
func (r *Result) withFingerprint(ctx context.Context) (*Result, error) {
	cells, err := fingerprint(ctx, r.source.host)
	stamped := *r
	rep := *r.Report
	stamped.Report = &rep
	rep.Record = append(slices.Clip(rep.Record), cells)
	return &stamped, err
}
