package xlsxtest

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// node is an XML element. Its methods accept nil.
type node struct {
	name     string
	attrs    []xml.Attr
	text     string
	children []*node
}

func parse(data []byte) (*node, error) {
	top := &node{}
	stack := []*node{top}
	for d := xml.NewDecoder(bytes.NewReader(data)); ; {
		t, err := d.Token()
		if errors.Is(err, io.EOF) && len(top.children) == 1 {
			return top.children[0], nil
		}
		if err != nil {
			return nil, err
		}
		open := stack[len(stack)-1]
		switch t := t.(type) {
		case xml.StartElement:
			if err := checkNames(t); err != nil {
				return nil, err
			}
			n := &node{name: t.Name.Local, attrs: t.Attr}
			open.children = append(open.children, n)
			stack = append(stack, n)
		case xml.EndElement:
			stack = stack[:len(stack)-1]
		case xml.CharData:
			if len(open.children) == 0 { // the rest is indentation
				open.text += string(t)
			}
		}
	}
}

// checkNames finds what encoding/xml lets pass. It leaves an undeclared prefix in place of the namespace's URI.
func checkNames(t xml.StartElement) error {
	if !strings.Contains(t.Name.Space, ":") {
		return fmt.Errorf("<%s> has no namespace, or an undeclared prefix", t.Name.Local)
	}
	for i, a := range t.Attr {
		if a.Name.Space != "" && a.Name.Space != "xmlns" && !strings.Contains(a.Name.Space, ":") {
			return fmt.Errorf("%s has an undeclared prefix", a.Name.Local)
		}
		for _, other := range t.Attr[:i] {
			if other.Name == a.Name {
				return fmt.Errorf("<%s> has the attribute %s twice", t.Name.Local, a.Name.Local)
			}
		}
	}
	return nil
}

// find gives the elements at the end of a path of names.
func (n *node) find(path ...string) []*node {
	if n == nil {
		return nil
	}
	if len(path) == 0 {
		return []*node{n}
	}
	var found []*node
	for _, c := range n.children {
		if c.name == path[0] {
			found = append(found, c.find(path[1:]...)...)
		}
	}
	return found
}

func (n *node) walk(visit func(*node)) {
	if n != nil {
		visit(n)
		for _, c := range n.children {
			c.walk(visit)
		}
	}
}

func (n *node) attr(name string) string {
	for _, a := range n.attrs {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

// number gives a whole-number attribute: 0 if it is absent, and -1 if it is no number.
func (n *node) number(name string) int {
	i, err := strconv.Atoi(n.attr(name))
	if err != nil && n.attr(name) != "" {
		return -1
	}
	return i
}

func (n *node) isTrue(name string) bool { return n.attr(name) == "1" || n.attr(name) == "true" }
