package xlsxtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"
)

const contentTypes = "[content_types].xml"

// checker holds a package by the lower-case names of its parts.
type checker struct {
	parts  map[string]*node // nil for a part that is not XML, or is ill-formed
	links  map[string][]link
	faults []string
}

type link struct{ id, kind, part string } // part is "" if it leaves the file

// Faults lists what is wrong with a workbook file.
func Faults(data []byte) []string {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return []string{err.Error()}
	}
	c := &checker{parts: make(map[string]*node), links: make(map[string][]link)}
	for _, f := range z.File {
		if !strings.HasSuffix(f.Name, "/") {
			c.readPart(f)
		}
	}
	c.follow("")
	c.checkTypes()
	if books := c.linked("", "officeDocument"); len(books) == 1 && c.parts[books[0]] != nil {
		c.checkWorkbook(books[0])
	} else {
		c.fault("", "there is not exactly one workbook part")
	}
	return c.faults
}

func (c *checker) fault(part, format string, args ...any) {
	if fault := part + ": " + fmt.Sprintf(format, args...); len(c.faults) < 100 && !slices.Contains(c.faults, fault) {
		c.faults = append(c.faults, fault)
	}
}

func key(name string) string {
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	return strings.ToLower(strings.TrimPrefix(name, "/"))
}

func (c *checker) has(part string) bool {
	_, ok := c.parts[part]
	return ok
}

func (c *checker) readPart(f *zip.File) {
	part := key(f.Name)
	if c.has(part) {
		c.fault(part, "the file holds it twice")
	}
	c.parts[part] = nil
	data, err := unpack(f)
	if err == nil && (path.Ext(part) == ".xml" || path.Ext(part) == ".rels") {
		c.parts[part], err = parse(data)
	}
	if err != nil {
		c.fault(part, "it does not read: %v", err)
	}
}

func linksPart(part string) string {
	dir, file := path.Split(part)
	return dir + "_rels/" + file + ".rels"
}

// follow records and checks the links of a part, and of all that it leads to.
func (c *checker) follow(part string) {
	if _, seen := c.links[part]; seen {
		return
	}
	c.links[part] = nil
	c.links[linksPart(part)] = nil
	for _, n := range c.parts[linksPart(part)].find("Relationship") {
		l := link{id: n.attr("Id"), kind: path.Base(n.attr("Type"))}
		if c.link(part, l.id).id != "" {
			c.fault(part, "the link %s stands twice", l.id)
		}
		target := n.attr("Target")
		if n.attr("TargetMode") != "External" {
			l.part = key(path.Join(path.Dir(part), target))
			if strings.HasPrefix(target, "/") {
				l.part = key(target)
			}
			if !c.has(l.part) {
				c.fault(part, "it links to %s, which is missing", l.part)
			}
			c.follow(l.part)
		}
		c.links[part] = append(c.links[part], l)
	}
	c.parts[part].walk(func(n *node) {
		for _, a := range n.attrs {
			if strings.HasSuffix(a.Name.Space, "/relationships") && a.Value != "" && c.link(part, a.Value).id == "" {
				c.fault(part, "<%s> names the link %s, which is missing", n.name, a.Value)
			}
		}
	})
}

func (c *checker) link(part, id string) link {
	if i := slices.IndexFunc(c.links[part], func(l link) bool { return l.id == id }); i >= 0 {
		return c.links[part][i]
	}
	return link{}
}

func (c *checker) linked(part, kind string) []string {
	var parts []string
	for _, l := range c.links[part] {
		if l.kind == kind {
			parts = append(parts, l.part)
		}
	}
	return parts
}

// typeEndings gives the end of the content type that a link of a kind must lead to.
var typeEndings = map[string]string{
	"worksheet": ".worksheet+xml", "styles": ".styles+xml", "drawing": ".drawing+xml", "chart": ".chart+xml", "officeDocument": ".main+xml",
}

func (c *checker) checkTypes() {
	types := make(map[string]string) // by part, or by extension with its dot
	for _, n := range slices.Concat(c.parts[contentTypes].find("Default"), c.parts[contentTypes].find("Override")) {
		name := "." + strings.ToLower(n.attr("Extension"))
		if n.name == "Override" {
			name = key(n.attr("PartName"))
			if !c.has(name) {
				c.fault(name, "it has a content type, but is missing")
			}
		}
		if types[name] != "" {
			c.fault(name, "it has two content types")
		}
		types[name] = n.attr("ContentType")
	}
	for _, part := range slices.Sorted(maps.Keys(c.parts)) {
		if _, reached := c.links[part]; !reached && part != contentTypes {
			c.fault(part, "nothing links to it")
		}
		if types[part] == "" && types[path.Ext(part)] == "" && part != contentTypes {
			c.fault(part, "it has no content type")
		}
	}
	for _, part := range slices.Sorted(maps.Keys(c.links)) {
		for _, l := range c.links[part] {
			if got := types[l.part] + types[path.Ext(l.part)]; !strings.Contains(got, typeEndings[l.kind]) {
				c.fault(l.part, "its content type is not that of a %s", l.kind)
			}
		}
	}
}

// checkOrder holds the children of a part's root to the schema's order. Names
// that are not listed may stand anywhere, and those marked * may be repeated.
func (c *checker) checkOrder(part, order string) {
	names := strings.Fields(order)
	last := -1
	for _, n := range c.parts[part].children {
		i := slices.IndexFunc(names, func(name string) bool { return strings.TrimSuffix(name, "*") == n.name })
		if i < 0 {
			continue
		}
		if i < last || i == last && names[i] == n.name {
			c.fault(part, "<%s> is out of order, or repeated", n.name)
		}
		last = i
	}
}
