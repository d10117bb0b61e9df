package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// Prior is a file that stands where a result is to go: as a rule an earlier
// result, in which people may have worked since.
type Prior struct {
	File
	Path string
	// Unreadable is why the file does not read as a workbook, if it does not.
	Unreadable error

	modified time.Time
	book     *xlsx.Book // nil if the file is Unreadable
	record   []report.Entry
	changes  xlsx.Changes
}

// IsFile holds for an ordinary file, but not for a symbolic link. Windows calls the files of sync clients irregular.
func IsFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().Type()&^fs.ModeIrregular == 0
}

// LoadPrior reads the file at path and finds what people have done to it. It gives nil if there is no file.
func LoadPrior(ctx context.Context, path string) (*Prior, error) {
	if !IsFile(path) {
		return nil, nil
	}
	files, err := Load([]string{path})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s may hold someone's work, and cannot be read (%w). Move it away, or let it be read", filepath.Base(path), err)
	}
	p := examine(ctx, path, files[0])
	return p, ctx.Err() // a reading that was cut off proves nothing
}

func examine(ctx context.Context, path string, file File) *Prior {
	p := &Prior{File: file, Path: path, modified: time.Now()}
	if info, err := os.Stat(path); err == nil {
		p.modified = info.ModTime()
	}
	book, err := xlsx.Open(file.Data)
	if err == nil && slices.ContainsFunc(book.Tabs, func(tab xlsx.Tab) bool { return tab.Result }) {
		p.record = storedRecord(ctx, book)
		p.changes, err = book.Changes(ctx)
	}
	if err != nil {
		return &Prior{File: file, Path: path, Unreadable: err, modified: p.modified}
	}
	p.book = book
	return p
}

// IsResult reports whether the file has a Run record.
func (p *Prior) IsResult() bool { return p != nil && Recorded(p.record, ProgramItem) != "" }

// IsResultOf reports whether the file is a result whose first input had the given name.
func (p *Prior) IsResultOf(input string) bool {
	return p.IsResult() && slices.Index(valuesOf(p.record, inputItem), input) == 0
}

// isRefusal holds for a workbook that has none of the user's sheets, and only says why.
func (p *Prior) isRefusal() bool { return p.book != nil && len(p.book.UserNames()) == 0 }

// HoldsWork reports whether anything but answers would be lost with the file.
// That is so unless the file is shown to be as we wrote it.
func (p *Prior) HoldsWork() bool {
	switch {
	case p == nil || len(p.Data) == 0:
		return false
	case !p.IsResult():
		return !p.isRefusal() || p.changes.Saved
	}
	return p.edits() != "" || p.holdsNotes()
}

// What the Run record says has been done to the user's sheets in the result itself.
const (
	editedCells   = "cells or sheets"
	editedMarks   = "highlights, comments or charts"
	editedUnknown = "not known"
)

// edits says how the user's sheets in a result differ from those of its input, or gives "".
func (p *Prior) edits() string {
	recorded := Recorded(p.record, editedItem)
	writtenInPlace := Recorded(p.record, fingerprintItem) != "" // so no other file holds its input
	switch {
	case p.changes.UserCells || p.copiesChanged() || writtenInPlace:
		return editedCells
	case recorded != "":
		return recorded
	case p.changes.Unknown:
		return editedUnknown
	case p.changes.UserMarks:
		return editedMarks
	}
	return ""
}

// holdsNotes reports whether the result sheets, which the next run replaces, may hold someone's work.
func (p *Prior) holdsNotes() bool { return len(p.notedSheets()) > 0 || p.changes.Unknown }

// notedSheets lists the result sheets with work that a run would not pass on.
func (p *Prior) notedSheets() []string {
	noted := slices.DeleteFunc(slices.Clone(p.changes.Written), p.isCopy)
	for _, sheet := range p.changes.Marked {
		if !slices.Contains(noted, sheet) {
			noted = append(noted, sheet)
		}
	}
	return noted
}

// IsRevised reports whether the file is a result that was saved with changed
// input or answers, so that its figures no longer follow from its own sheets.
func (p *Prior) IsRevised(ctx context.Context) bool {
	if !p.IsResult() {
		return false
	}
	return p.changes.UserCells || p.copiesChanged() || p.answersChanged() || p.changes.Unknown && p.digestsDiffer(ctx)
}

// digestsDiffer finds an edit in a result that has no seal, from the digests in its Run record.
func (p *Prior) digestsDiffer(ctx context.Context) bool {
	return slices.ContainsFunc(p.book.Tabs, func(tab xlsx.Tab) bool {
		recorded := roughDigest(Recorded(p.record, DigestItem+tab.Name))
		if recorded == "" {
			return false
		}
		g, err := p.book.Grid(ctx, tab)
		return err == nil && roughDigest(digest(g)) != recorded
	})
}

// isAt reports whether the file at path has the content that was loaded.
func (p *Prior) isAt(path string) bool {
	return IsFile(path) && Unchanged(path, p.File) == nil
}
