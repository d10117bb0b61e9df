package xlsx

import (
	"bytes"
	"errors"
	"html"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
)

// scanner splits XML into tags without allocating. encoding/xml is some twenty
// times slower on a large sheet, and does not keep the bytes that we splice.
type scanner struct {
	src  io.Reader // nil when buf holds everything
	buf  []byte
	pos  int
	err  error
	text []byte // character data gathered by readText
}

// tag is valid until the scanner moves on.
type tag struct {
	name       []byte // without its prefix
	attrs      []byte
	opens      bool // both are set for <a/>
	closes     bool
	start, end int // in the scanner's buffer
}

// maxToken bounds the memory that one tag or run of text may take.
const maxToken = 16 << 20

var errMalformed = errors.New("its XML is malformed or breaks off")

func scanStream(r io.Reader) *scanner { return &scanner{src: r, buf: make([]byte, 0, 256<<10)} }

// fill drops what lies before pos and reads more. It reports whether any came.
func (s *scanner) fill() bool {
	if s.src == nil || s.err != nil {
		return false
	}
	rest := s.buf[s.pos:]
	if len(rest) > maxToken {
		s.err = errMalformed
		return false
	}
	if len(rest) > cap(s.buf)/2 {
		s.buf = make([]byte, 0, 2*cap(s.buf))
	}
	s.buf = append(s.buf[:0], rest...)
	s.pos = 0
	for len(s.buf) < cap(s.buf) && s.err == nil {
		var n int
		n, s.err = s.src.Read(s.buf[len(s.buf):cap(s.buf)])
		s.buf = s.buf[:len(s.buf)+n]
	}
	return len(s.buf) > len(rest)
}

// next moves to the next tag. At the end of the input it returns false.
func (s *scanner) next(t *tag) bool { return s.advance(t, false) }

// readText gathers character data, decoded, into s.text, up to and including
// the next tag.
func (s *scanner) readText(t *tag) bool { return s.advance(t, true) }

func (s *scanner) advance(t *tag, keep bool) bool {
	for {
		rest := s.buf[s.pos:]
		open := 0
		if len(rest) == 0 || rest[0] != '<' {
			open = bytes.IndexByte(rest, '<')
		}
		size := -1
		if open >= 0 {
			size = markupSize(rest[open:])
		}
		if size < 0 {
			if !s.fill() {
				return false
			}
			continue
		}
		if keep {
			s.text = appendUnescaped(s.text, rest[:open])
		}
		markup := rest[open : open+size]
		s.pos += open + size
		if markup[1] != '!' && markup[1] != '?' {
			t.parse(markup)
			t.start = s.pos - size
			t.end = s.pos
			return true
		}
		if data, ok := bytes.CutPrefix(markup, []byte("<![CDATA[")); ok && keep {
			s.text = append(s.text, bytes.TrimSuffix(data, []byte("]]>"))...)
		}
	}
}

// finish reads to the end, where a zip entry's checksum is tested, and returns
// the first error of the source.
func (s *scanner) finish() error {
	for s.pos = len(s.buf); s.fill(); {
		s.pos = len(s.buf)
	}
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// markupSize is the length of the tag, comment or CDATA section that b starts
// with, or -1 if b ends before it does.
func markupSize(b []byte) int {
	if len(b) > 2 && b[1] == '!' && (b[2] == '-' || b[2] == '[') {
		end := "-->"
		if b[2] == '[' {
			end = "]]>"
		}
		if i := bytes.Index(b[3:], []byte(end)); i >= 0 {
			return 3 + i + len(end)
		}
		return -1
	}
	var quote byte
	for i, c := range b {
		switch {
		case c > '>':
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '>':
			return i + 1
		case c == '"' || c == '\'':
			quote = c
		}
	}
	return -1
}

func (t *tag) parse(markup []byte) {
	body := markup[1 : len(markup)-1]
	t.opens = true
	t.closes = false
	if n := len(body); n > 0 && body[0] == '/' {
		body = body[1:]
		t.opens = false
		t.closes = true
	} else if n > 0 && body[n-1] == '/' {
		body = body[:n-1]
		t.closes = true
	}
	from, to := 0, 0
	for ; to < len(body) && body[to] > ' '; to++ {
		if body[to] == ':' {
			from = to + 1
		}
	}
	t.name = body[from:to]
	t.attrs = body[to:]
}

func (t *tag) is(name string) bool { return string(t.name) == name }

// nextAttr splits off the first attribute. Its name keeps its prefix, its value
// is still escaped, and name is nil when there is none.
func nextAttr(attrs []byte) (name, value, rest []byte) {
	i := 0
	for i < len(attrs) && attrs[i] <= ' ' {
		i++
	}
	from := i
	for i < len(attrs) && attrs[i] != '=' && attrs[i] > ' ' {
		i++
	}
	name = attrs[from:i]
	for i < len(attrs) && attrs[i] != '"' && attrs[i] != '\'' {
		i++
	}
	for end := i + 1; end < len(attrs); end++ {
		if attrs[end] == attrs[i] {
			return name, attrs[i+1 : end], attrs[end+1:]
		}
	}
	return nil, nil, nil
}

// attrValue gives the decoded value of an attribute, or "". A name such as
// ":id" matches any prefix.
func attrValue(attrs []byte, want string) string {
	for name, value, rest := nextAttr(attrs); name != nil; name, value, rest = nextAttr(rest) {
		if string(name) == want || want[0] == ':' && bytes.HasSuffix(name, []byte(want)) && !bytes.HasPrefix(name, []byte("xmlns:")) {
			return string(appendUnescaped(nil, value))
		}
	}
	return ""
}

func isTrue(value string) bool { return value == "1" || value == "true" }

func appendUnescaped(dst, raw []byte) []byte {
	if bytes.IndexByte(raw, '&') < 0 {
		return append(dst, raw...)
	}
	return append(dst, html.UnescapeString(string(raw))...)
}

// decodeText undoes the format's own escape, _x000D_, for characters that XML
// cannot hold.
func decodeText(b []byte) string {
	if !bytes.Contains(b, []byte("_x")) {
		return string(b)
	}
	var units []uint16
	for s := string(b); s != ""; {
		if code, ok := leadingEscape(s); ok {
			units = append(units, code)
			s = s[7:]
			continue
		}
		n := 1 + strings.IndexByte(s[1:], '_')
		if n == 0 {
			n = len(s)
		}
		units = append(units, utf16.Encode([]rune(s[:n]))...)
		s = s[n:]
	}
	return string(utf16.Decode(units))
}

func leadingEscape(s string) (code uint16, ok bool) {
	if len(s) < 7 || s[:2] != "_x" || s[6] != '_' {
		return 0, false
	}
	n, err := strconv.ParseUint(s[2:6], 16, 16)
	return uint16(n), err == nil
}
