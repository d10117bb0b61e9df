package xlsx

import (
	"context"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
)

// rewrite writes a changed copy of a workbook's zip file. Parts that are
// neither written nor dropped are copied without being unpacked.
type rewrite struct {
	ctx     context.Context
	book    *Book
	zip     *zip.Writer
	types   *document       // the content types
	links   *document       // the workbook's relationships
	dropped map[string]bool // by partKey; never copied
	written map[string]bool // by partKey
	linkIDs map[string]bool
	headers []*zip.FileHeader // of the written parts; each has its checksum once the next part is started

	lastNumbers map[string]int // of the part that was last reserved, by the pattern of its name
}

func (b *Book) rewrite(ctx context.Context, w io.Writer) (*rewrite, error) {
	types, err := b.archive.document(contentTypesPart)
	if err != nil {
		return nil, err
	}
	links, err := b.archive.document(relationsPart(b.part))
	if err != nil {
		return nil, err
	}
	r := &rewrite{
		ctx: ctx, book: b, zip: zip.NewWriter(w), types: types, links: links,
		dropped: make(map[string]bool), written: make(map[string]bool), linkIDs: make(map[string]bool),
		lastNumbers: make(map[string]int),
	}
	r.zip.RegisterCompressor(zip.Deflate, newParallelDeflater)
	for _, l := range b.links {
		r.linkIDs[l.id] = true
	}
	return r, nil
}

// drop removes links of the workbook, and every part that only they lead to.
func (r *rewrite) drop(links []relation) {
	kept := make(map[string]bool)
	gone := make(map[string]bool)
	for _, l := range links {
		gone[l.id] = true
		delete(r.linkIDs, l.id)
	}
	// A link that leads nowhere must not stand for the whole package.
	links = slices.DeleteFunc(slices.Clone(links), func(l relation) bool { return l.part == "" })
	for _, l := range links {
		kept[partKey(l.part)] = true // stops the walk there
	}
	r.book.archive.markReachable("", kept)
	for _, l := range links {
		delete(kept, partKey(l.part))
	}
	reached := make(map[string]bool)
	for _, l := range links {
		r.book.archive.markReachable(l.part, reached)
	}
	for key := range reached {
		r.dropped[key] = !kept[key]
	}
	for _, e := range r.links.root.all("Relationship") {
		if gone[e.attr("Id")] {
			r.links.remove(e)
		}
	}
	for _, e := range r.types.root.all("Override") {
		if r.dropped[partKey(e.attr("PartName"))] {
			r.types.remove(e)
		}
	}
}

// newPart reserves an unused name beside the workbook part, from a pattern such
// as "charts/chart%d.xml", and declares its content type.
func (r *rewrite) newPart(pattern, contentType string) string {
	part := r.reserve(pattern)
	r.declare(part, contentType)
	return part
}

// reserve is newPart without the content type.
func (r *rewrite) reserve(pattern string) string {
	inUse := func(part string) bool {
		return r.written[partKey(part)] || r.book.archive.has(part) && !r.dropped[partKey(part)]
	}
	declared := make(map[string]bool)
	for _, e := range r.types.root.all("Override") {
		declared[partKey(e.attr("PartName"))] = !r.dropped[partKey(e.attr("PartName"))]
	}
	for n := r.lastNumbers[pattern] + 1; ; n++ {
		part := path.Join(path.Dir(r.book.part), fmt.Sprintf(pattern, n))
		if !inUse(part) && !inUse(relationsPart(part)) && !declared[partKey(part)] {
			r.written[partKey(part)] = true
			r.lastNumbers[pattern] = n
			return part
		}
	}
}

func (r *rewrite) declare(part, contentType string) {
	r.types.appendTo(r.types.root, `<Override PartName="/`+escape(part)+`" ContentType="application/vnd.openxmlformats-officedocument.`+contentType+`+xml"/>`)
}

// link adds a link from the workbook to a part, and returns its ID.
func (r *rewrite) link(kind, part string) string {
	for n := 1; ; n++ {
		if id := fmt.Sprintf("rId%d", n); !r.linkIDs[id] {
			r.linkIDs[id] = true
			r.links.appendTo(r.links.root, relationXML(id, kind, strings.TrimPrefix(part, path.Dir(r.book.part)+"/")))
			return id
		}
	}
}

func relationXML(id, kind, target string) string {
	return `<Relationship Id="` + id + `" Type="` + relationNamespace + "/" + kind + `" Target="` + escape(target) + `"/>`
}

// putRelations writes the links, rId1 onward, of a new part to others that lie
// in a folder beside its own.
func (r *rewrite) putRelations(part, kind string, targets []string) error {
	text := xmlHeader + `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	for i, target := range targets {
		text += relationXML(fmt.Sprintf("rId%d", i+1), kind, path.Join("..", path.Base(path.Dir(target)), path.Base(target)))
	}
	return r.put(relationsPart(part), []byte(text+"</Relationships>"))
}

// create starts a part, in place of any of that name.
func (r *rewrite) create(part string) (io.Writer, error) {
	r.written[partKey(part)] = true
	header := &zip.FileHeader{Name: part, Method: zip.Deflate, Modified: fixedTime}
	r.headers = append(r.headers, header)
	return r.zip.CreateHeader(header)
}

func (r *rewrite) put(part string, data []byte) error {
	w, err := r.create(part)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// copies reports whether a part of the workbook goes into the copy as it is.
func (r *rewrite) copies(f *zip.File) bool {
	key := partKey(f.Name)
	return !r.dropped[key] && !r.written[key] && !strings.HasSuffix(f.Name, "/")
}

// finish writes the lists of parts and copies all that is left.
func (r *rewrite) finish() error {
	r.retype()
	// Some writers declare each list of links by name, which leaves ours without a type.
	if !slices.ContainsFunc(r.types.root.all("Default"), func(e *element) bool { return strings.EqualFold(e.attr("Extension"), "rels") }) {
		r.types.appendTo(r.types.root, `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`)
	}
	if err := r.put(contentTypesPart, r.types.bytes()); err != nil {
		return err
	}
	if err := r.put(relationsPart(r.book.part), r.links.bytes()); err != nil {
		return err
	}
	for _, f := range r.book.archive.files {
		if !r.copies(f) {
			continue
		}
		if err := r.ctx.Err(); err != nil {
			return err
		}
		if err := r.zip.Copy(f); err != nil {
			return err
		}
	}
	return r.zip.Close()
}
