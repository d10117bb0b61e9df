package xlsx

import (
	"io"
	"path"
	"slices"
	"strings"
)

// Comments gives the text of each comment on a sheet, which Excel now calls a note.
func (b *Book) Comments(tab Tab) (map[Ref]string, error) {
	links, err := b.archive.relations(tab.link.part)
	if err != nil {
		return nil, err
	}
	comments := make(map[Ref]string)
	part := firstOfKind(links, "comments").part
	if part == "" {
		return comments, nil
	}
	data, err := b.archive.read(part)
	if err != nil {
		return nil, err
	}
	s := scanner{buf: data}
	var at Ref
	for t := (tag{}); s.next(&t); {
		switch {
		case t.is("comment") && t.opens:
			at, _ = parseRef([]byte(attrValue(t.attrs, "ref")))
			s.text = s.text[:0]
		case t.is("t") && !t.closes:
			s.readText(&t)
		case t.is("comment"):
			// Most escapes are line ends, which are quicker to undo apart.
			comments[at] = decodeText([]byte(strings.ReplaceAll(string(s.text), "_x000D_\n", "\n")))
		}
	}
	return comments, nil
}

// copyComments gives a copy of a sheet the comments of its original, with the drawing that holds their
// boxes. It reports whether it did. It does not where that drawing also holds controls or pictures.
func (r *rewrite) copyComments(original Tab, sheet *document, copyPart string) (bool, error) {
	a := r.book.archive
	links, err := a.relations(original.link.part)
	if err != nil {
		return false, err
	}
	boxesID := sheet.root.child("legacyDrawing").attr(":id")
	i := slices.IndexFunc(links, func(l relation) bool { return l.id == boxesID })
	comments := firstOfKind(links, "comments").part
	if i < 0 || !a.has(comments) || !a.has(links[i].part) || a.has(relationsPart(links[i].part)) || hasKind(links, "ctrlProp") || hasKind(links, "threadedComment") {
		return false, nil
	}
	newComments := r.newPart("comments%d.xml", "spreadsheetml.comments")
	newBoxes := r.reserve("drawings/vmlDrawing%d.vml")
	r.types.appendTo(r.types.root, `<Override PartName="/`+escape(newBoxes)+`" ContentType="application/vnd.openxmlformats-officedocument.vmlDrawing"/>`)
	if err := r.duplicate(comments, newComments); err != nil {
		return false, err
	}
	if err := r.duplicate(links[i].part, newBoxes); err != nil {
		return false, err
	}
	return true, r.put(relationsPart(copyPart), []byte(xmlHeader+`<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`+
		relationXML(escape(boxesID), "vmlDrawing", "../drawings/"+path.Base(newBoxes))+
		relationXML(escape(boxesID)+"c", "comments", "../"+path.Base(newComments))+
		"</Relationships>"))
}

// duplicate writes a part again under another name, without unpacking it.
func (r *rewrite) duplicate(part, newPart string) error {
	f := r.book.archive.byName[partKey(part)]
	packed, err := f.OpenRaw()
	if err != nil {
		return damaged(part, err)
	}
	header := f.FileHeader
	header.Name = newPart
	header.Extra = nil
	w, err := r.zip.CreateRaw(&header)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, packed)
	return err
}
