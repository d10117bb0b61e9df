package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/klauspost/compress/zip"
)

// Limits on what is read, set well above a book of a million facilities.
const (
	MaxUnpackedBytes = 4 << 30
	MaxCells         = 50_000_000
	maxSmallPart     = 128 << 20 // a part that is read whole, such as the styles
)

const (
	mainNamespace     = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationNamespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	contentTypesPart  = "[Content_Types].xml"
	xmlHeader         = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
)

// ErrDamaged marks a file that does not read as a workbook, which is also how
// a copy looks while it is under way.
var ErrDamaged = errors.New("the file is damaged or was not copied completely")

func damaged(what string, cause error) error {
	return fmt.Errorf("%w (%s: %w). Open it in your spreadsheet program and save it again as .xlsx", ErrDamaged, what, cause)
}

// archive is the zip file of a workbook. Part names ignore case.
type archive struct {
	files  []*zip.File
	byName map[string]*zip.File
	sized  map[string]error // the verdicts of checkSheetSize, by part
}

func partKey(name string) string {
	name = strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/")
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	return strings.ToLower(name)
}

func openArchive(data []byte) (*archive, error) {
	if err := refuseLegacy(data); err != nil {
		return nil, err
	}
	if err := refuseText(data); err != nil {
		return nil, err
	}
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("it is not a whole .xlsx file", err)
	}
	a := &archive{files: z.File, byName: make(map[string]*zip.File, len(z.File)), sized: make(map[string]error)}
	var unpacked float64
	for _, f := range z.File {
		if a.has(f.Name) && !strings.HasSuffix(f.Name, "/") {
			return nil, damaged(f.Name, errors.New("the file holds it twice"))
		}
		a.byName[partKey(f.Name)] = f
		unpacked += float64(f.UncompressedSize64)
	}
	switch {
	case a.has("xl/workbook.bin"):
		return nil, otherFormat("a binary workbook (.xlsb)")
	case a.has("mimetype") && !a.has(contentTypesPart):
		return nil, otherFormat("an OpenDocument file (.ods)")
	case unpacked > MaxUnpackedBytes:
		return nil, fmt.Errorf("the workbook unpacks to %.1f GB, over the limit of %d GB. Split it, or remove sheets that are not needed",
			unpacked/(1<<30), MaxUnpackedBytes>>30)
	}
	return a, nil
}

// refuseLegacy recognises the container of .xls files and encrypted workbooks.
func refuseLegacy(data []byte) error {
	if !bytes.HasPrefix(data, []byte{0xD0, 0xCF, 0x11, 0xE0}) {
		return nil
	}
	if bytes.Contains(data, []byte("E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00")) {
		return errors.New("the workbook is encrypted with a password. Open it, remove the password (File, Info, Protect Workbook) and save it as .xlsx")
	}
	return otherFormat("an Excel 97-2003 workbook (.xls)")
}

// refuseText recognises the web pages and CSV that some systems export under a workbook's name.
func refuseText(data []byte) error {
	head := data[:min(len(data), 4096)]
	if len(head) < 8 || bytes.HasPrefix(head, []byte("PK")) {
		return nil
	}
	text, _, _ := decodeCSV(head[:len(head)&^1]) // "" if it is no text
	text = strings.TrimSpace(text)
	switch {
	case strings.HasPrefix(text, "<"):
		return otherFormat("a web page or an XML spreadsheet")
	case !strings.ContainsAny(text, "\x01\x02\x03\x04") && strings.ContainsAny(text, ",;\t") && strings.Contains(text, "\n"):
		return errors.New("the file is text, not a workbook. If it is CSV, rename it to end in .csv")
	}
	return nil
}

func otherFormat(what string) error {
	return fmt.Errorf("the file is %s, which cannot be read. Open it in your spreadsheet program and save it as .xlsx", what)
}

func (a *archive) has(part string) bool { return a.byName[partKey(part)] != nil }

func (a *archive) headers() []*zip.FileHeader {
	headers := make([]*zip.FileHeader, len(a.files))
	for i, f := range a.files {
		headers[i] = &f.FileHeader
	}
	return headers
}

func (a *archive) open(part string) (io.ReadCloser, error) {
	f := a.byName[partKey(part)]
	if f == nil {
		return nil, errors.New("it is missing")
	}
	return f.Open()
}

func (a *archive) read(part string) ([]byte, error) {
	r, err := a.open(part)
	if err != nil {
		return nil, damaged(part, err)
	}
	defer r.Close()
	if a.byName[partKey(part)].UncompressedSize64 > maxSmallPart {
		return nil, fmt.Errorf("the workbook's part %s unpacks to more than the limit of %d MB. Copy the input sheets to a new workbook", part, maxSmallPart>>20)
	}
	data, err := io.ReadAll(r) // the zip reader fails rather than give more than the stated size
	if err != nil {
		return nil, damaged(part, err)
	}
	return data, nil
}

func (a *archive) document(part string) (*document, error) {
	data, err := a.read(part)
	if err != nil {
		return nil, err
	}
	d, err := parseDocument(data)
	if err != nil {
		return nil, damaged(part, err)
	}
	return d, nil
}
