package pipeline

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/xlsx"
)

// DigestItem stands before a sheet's name in the Run record, beside a
// digest of that input sheet's values.
const DigestItem = "Digest: "

// digested gives the sheets such that each one that is read whole, as only an
// input is, adds its digest to entries.
func digested(sheets []sheets.Source, entries *[]report.Entry) []sheets.Source {
	wrapped := slices.Clone(sheets)
	for i, s := range sheets {
		wrapped[i].Read = func(rows int) (*xlsx.Grid, error) {
			g, err := s.Read(rows)
			if err == nil && rows > xlsx.MaxRows && Recorded(*entries, DigestItem+g.Name) == "" {
				*entries = append(*entries, report.Entry{Item: DigestItem + g.Name, Value: digest(g)})
			}
			return g, err
		}
	}
	return wrapped
}

// digest gives two hashes, parted by a hyphen. The first takes numbers to about
// nine digits, and so survives a program that saves only fifteen. The second
// takes the rest of their bits.
func digest(g *xlsx.Grid) string {
	const droppedBits = 22
	rough := sha256.New()
	fine := sha256.New()
	var a, b []byte
	for _, row := range g.Rows {
		a = binary.AppendUvarint(append(a[:0], 0xFF), uint64(row.Index))
		b = b[:0]
		for col, c := range g.Cells(row) {
			a = append(binary.AppendUvarint(a, uint64(col)), byte(c.Kind), byte(min(c.Shown, xlsx.Millions+1)))
			if c.Kind == xlsx.Text || c.Kind == xlsx.Error {
				a = append(binary.AppendUvarint(a, uint64(len(c.Text))), c.Text...)
				continue
			}
			bits := math.Float64bits(c.Number + 0) // adding 0 makes -0 into 0
			a = binary.LittleEndian.AppendUint64(a, (bits+1<<(droppedBits-1))>>droppedBits)
			b = binary.LittleEndian.AppendUint32(b, uint32(bits))
		}
		rough.Write(a)
		fine.Write(b)
	}
	return fmt.Sprintf("%.12x-%.12x", rough.Sum(nil), fine.Sum(nil))
}

// roughDigest gives the first hash of a digest.
func roughDigest(digest string) string {
	rough, _, _ := strings.Cut(digest, "-")
	return rough
}
