package xlsx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
)

// document is an XML part that is changed by splicing text into it, so that
// every byte we do not mean to change stays.
type document struct {
	data   []byte
	root   *element
	prefix string // of the root, such as "x:"; what we insert takes it too
	edits  []edit
}

type element struct {
	name       string
	attrs      []byte
	children   []*element
	start, end int // of the whole element
	body, tail int // of what lies between its tags; both equal end for <a/>
	opened     bool
}

type edit struct {
	from, to int
	text     string
}

func parseDocument(data []byte) (*document, error) {
	s := scanner{buf: data}
	top := &element{}
	stack := []*element{top}
	for t := (tag{}); s.next(&t); {
		if t.opens {
			e := &element{name: string(t.name), attrs: t.attrs, start: t.start, body: t.end, tail: t.end, end: t.end}
			parent := stack[len(stack)-1]
			parent.children = append(parent.children, e)
			if !t.closes {
				stack = append(stack, e)
			}
			continue
		}
		e := stack[len(stack)-1]
		if e == top || !t.is(e.name) {
			return nil, errMalformed
		}
		e.tail = t.start
		e.end = t.end
		stack = stack[:len(stack)-1]
	}
	if len(stack) != 1 || len(top.children) != 1 {
		return nil, errMalformed
	}
	d := &document{data: data, root: top.children[0]}
	qualified := data[d.root.start+1 : d.root.body]
	if i := bytes.IndexAny(qualified, ": \t\r\n>"); qualified[i] == ':' {
		d.prefix = string(qualified[:i+1])
	}
	return d, nil
}

// child gives the first child of that name. Like all, it accepts a nil element.
func (e *element) child(name string) *element {
	if all := e.all(name); len(all) > 0 {
		return all[0]
	}
	return nil
}

func (e *element) all(name string) []*element {
	if e == nil {
		return nil
	}
	var found []*element
	for _, c := range e.children {
		if c.name == name {
			found = append(found, c)
		}
	}
	return found
}

func (e *element) attr(name string) string {
	if e == nil {
		return ""
	}
	return attrValue(e.attrs, name)
}

func (d *document) source(e *element) string { return string(d.data[e.start:e.end]) }

func (d *document) text(e *element) string {
	return string(appendUnescaped(nil, d.data[e.body:e.tail]))
}

var tagStart = regexp.MustCompile(`</?`)

// qualify gives our markup the document's prefix.
func (d *document) qualify(markup string) string {
	if d.prefix == "" {
		return markup
	}
	return tagStart.ReplaceAllStringFunc(markup, func(s string) string { return s + d.prefix })
}

func (d *document) replace(from, to int, text string) {
	d.edits = append(d.edits, edit{from, to, text})
}

func (d *document) remove(e *element) { d.replace(e.start, e.end, "") }

// setAttr changes or adds an attribute. Set each one at most once.
func (d *document) setAttr(e *element, want, value string) {
	// e.attrs and its parts are slices of d.data, so capacity tells position.
	offset := func(b []byte) int { return cap(d.data) - cap(b) }
	for name, old, rest := nextAttr(e.attrs); name != nil; name, old, rest = nextAttr(rest) {
		if string(name) == want {
			d.replace(offset(old), offset(old)+len(old), escape(value))
			return
		}
	}
	d.replace(offset(e.attrs), offset(e.attrs), " "+want+`="`+escape(value)+`"`)
}

// appendTo adds markup as the last children of e.
func (d *document) appendTo(e *element, markup string) {
	if e.tail == e.end && !e.opened {
		e.opened = true
		d.replace(e.end-2, e.end-1, ">") // <a/> becomes <a></a>
		d.replace(e.end-1, e.end, "</"+d.prefix+e.name+">")
	}
	at := e.tail
	if e.opened {
		at = e.end - 1
	}
	d.replace(at, at, d.qualify(markup))
}

// insertInOrder adds the root's child name, as markup, where the schema wants
// it. order lists the children as far as name, or further.
func (d *document) insertInOrder(order []string, name, markup string) {
	before := order[:slices.Index(order, name)]
	at := d.root.body
	for _, c := range d.root.children {
		if slices.Contains(before, c.name) {
			at = c.end
		}
	}
	if d.root.tail == d.root.end {
		d.appendTo(d.root, markup)
		return
	}
	d.replace(at, at, d.qualify(markup))
}

// bytes gives the part with all edits made. Insertions at one place keep the
// order in which they were asked for.
func (d *document) bytes() []byte {
	slices.SortStableFunc(d.edits, func(a, b edit) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	var out []byte
	pos := 0
	for _, e := range d.edits {
		out = append(append(out, d.data[pos:e.from]...), e.text...)
		pos = e.to
	}
	return append(out, d.data[pos:]...)
}

func escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder cannot fail
	return b.String()
}
