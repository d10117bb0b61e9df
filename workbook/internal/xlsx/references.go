package xlsx

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
)

// ResultsReferredTo lists the result sheets of an earlier run that the user's
// own formulas, names, charts or pivot tables refer to.
func (b *Book) ResultsReferredTo(ctx context.Context) ([]string, error) {
	results := slices.DeleteFunc(slices.Clone(b.Tabs), func(tab Tab) bool { return !tab.Result })
	if len(results) == 0 {
		return nil, nil
	}
	mentioned, err := b.findReferences(ctx, results)
	var names []string
	for _, tab := range results {
		if mentioned[tab.Name] {
			names = append(names, tab.Name)
		}
	}
	return names, err
}

// SavedByLibreOffice reports whether the workbook says so of itself.
func (b *Book) SavedByLibreOffice() bool {
	index, err := b.archive.document(b.part)
	return err == nil && index.root.child("fileVersion").attr("appName") == "Calc"
}

// linkTarget is where a hyperlink leads. It reads no figure, and works again when its sheet is back.
var linkTarget = regexp.MustCompile(`location="[^"]*"`)

// findReferences finds which of the tabs the user's defined names and XML parts refer
// to. It looks for the spelling of a reference wherever it stands, and so needs
// to know nothing of charts, pivot tables, validations or whatever comes next.
func (b *Book) findReferences(ctx context.Context, tabs []Tab) (map[string]bool, error) {
	found := make(map[string]bool)
	search := func(text []byte) {
		if !bytes.Contains(text, []byte("!")) && !bytes.Contains(text, []byte("sheet=")) {
			return // as with nearly all of a long sheet of values
		}
		text = bytes.ToLower(appendUnescaped(nil, linkTarget.ReplaceAll(text, nil)))
		for _, tab := range tabs {
			found[tab.Name] = found[tab.Name] || refersTo(text, strings.ToLower(tab.Name))
		}
	}
	index, err := b.archive.document(b.part)
	if err != nil {
		return nil, err
	}
	for _, e := range index.root.child("definedNames").all("definedName") {
		if !b.isOurName(e) {
			search(index.data[e.body:e.tail])
		}
	}
	for _, part := range b.userParts() {
		if err := b.archive.scanText(ctx, part, search); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// userParts lists the parts that may hold formulas of the user's, but for the workbook part.
func (b *Book) userParts() []string {
	others := map[string]bool{partKey(b.part): true, partKey(firstOfKind(b.links, "sharedStrings").part): true, "docprops/app.xml": true}
	for _, tab := range b.Tabs {
		if tab.Result && tab.link.part != "" {
			b.archive.markReachable(tab.link.part, others)
		}
	}
	var parts []string
	for _, f := range b.archive.files {
		key := partKey(f.Name)
		if !others[key] && (path.Ext(key) == ".xml" || path.Ext(key) == ".vml") {
			parts = append(parts, f.Name)
		}
	}
	return parts
}

// refersTo looks in XML for a sheet's name as a formula or a pivot table spells it.
func refersTo(text []byte, name string) bool {
	quoted := quoteSheet(name)
	for _, spelling := range []string{quoted + "!", quoted[:len(quoted)-1] + ":", ":" + quoted[1:] + "!", `sheet="` + name + `"`} {
		if bytes.Contains(text, []byte(spelling)) {
			return true
		}
	}
	for bare := []byte(name + "!"); ; {
		i := bytes.Index(text, bare)
		if i < 0 {
			return false
		}
		// Not the end of a longer name, nor a sheet of another workbook.
		if i == 0 || !strings.ContainsRune("abcdefghijklmnopqrstuvwxyz0123456789_.]", rune(text[i-1])) {
			return true
		}
		text = text[i+1:]
	}
}

// scanText gives a part to see in pieces, which overlap by more than a reference to a sheet is long.
func (a *archive) scanText(ctx context.Context, part string, see func([]byte)) error {
	const overlap = 512
	src, err := a.open(part)
	if err != nil {
		return damaged(part, err)
	}
	defer src.Close()
	buf := make([]byte, 128<<10)
	for kept := 0; ctx.Err() == nil; kept = copy(buf, buf[len(buf)-overlap:]) {
		n, err := io.ReadFull(src, buf[kept:])
		see(buf[:kept+n])
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		}
		if err != nil {
			return damaged(part, err)
		}
	}
	return ctx.Err()
}
