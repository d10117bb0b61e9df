package xlsx

import (
	"path"
	"strings"
)

// relation is a link from one part to another.
type relation struct {
	id, kind string // kind is the last word of the type, such as "worksheet"
	part     string // "" for a link that leaves the file
}

// relationsPart names the part that lists a part's links; "" is the package.
func relationsPart(part string) string {
	dir, file := path.Split(part)
	return dir + "_rels/" + file + ".rels"
}

func (a *archive) relations(part string) ([]relation, error) {
	if !a.has(relationsPart(part)) {
		return nil, nil
	}
	d, err := a.document(relationsPart(part))
	if err != nil {
		return nil, err
	}
	var all []relation
	for _, e := range d.root.all("Relationship") {
		r := relation{id: e.attr("Id"), kind: path.Base(e.attr("Type"))}
		target := strings.ReplaceAll(e.attr("Target"), `\`, "/")
		switch {
		case e.attr("TargetMode") == "External":
		case strings.HasPrefix(target, "/"):
			r.part = path.Clean(target[1:])
		default:
			r.part = path.Join(path.Dir(part), target)
		}
		all = append(all, r)
	}
	return all, nil
}

func firstOfKind(all []relation, kind string) relation {
	for _, r := range all {
		if r.kind == kind {
			return r
		}
	}
	return relation{}
}

// markReachable adds to seen the keys of a part, of its list of links, and of all that
// it leads to without passing through a part already seen.
func (a *archive) markReachable(part string, seen map[string]bool) {
	if seen[partKey(part)] {
		return
	}
	seen[partKey(part)] = true
	seen[partKey(relationsPart(part))] = true
	links, _ := a.relations(part) // an unreadable list is copied as it is
	for _, r := range links {
		if r.part != "" {
			a.markReachable(r.part, seen)
		}
	}
}
