package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"creditsheet/workbook/internal/xlsx"
)

// ErrInUse marks a file that a spreadsheet program has open.
var ErrInUse = errors.New("is open")

// InUse returns ErrInUse, with the remedy, if the lock file of Excel or LibreOffice lies
// beside a file, or if a Windows program holds the file. A lock file without its file counts for nothing.
func InUse(path string) error {
	if !exists(path) {
		return nil
	}
	dir, name := filepath.Split(path)
	entries, _ := xlsx.ListFolder(cmp.Or(dir, ".")) // where that is forbidden, the exact names are still tried
	for _, lock := range []lockForm{{program: "Excel", before: "~$"}, {program: "LibreOffice", before: ".~lock.", after: "#"}} {
		if found := lock.find(dir, name, entries); found != "" {
			return fmt.Errorf("%s %w in %s. Close it; if nobody has it open, delete the hidden file %s", name, ErrInUse, lock.program, found)
		}
	}
	if staysHeld(path) {
		return fmt.Errorf("%s %w in another program, perhaps on another computer. Close it there, and close any preview of it", name, ErrInUse)
	}
	return nil
}

// lockForm is how a program names the lock file of a workbook.
type lockForm struct{ program, before, after string }

// find gives the name of a workbook's lock file, or "". A client of a share may spell the
// workbook's name in any case, so such a lock file counts unless it is that of another workbook.
func (l lockForm) find(dir, name string, entries []os.DirEntry) string {
	exact := l.before + name + l.after
	if exists(dir + exact) {
		return exact
	}
	for _, e := range entries {
		if strings.EqualFold(e.Name(), exact) && !exists(dir+strings.TrimSuffix(strings.TrimPrefix(e.Name(), l.before), l.after)) {
			return e.Name()
		}
	}
	return ""
}

// staysHeld lets a virus scanner or a copy finish, which hold a file for a moment.
func staysHeld(path string) bool {
	const patience = time.Second
	for wait := 10 * time.Millisecond; xlsx.IsHeld(path); wait *= 2 {
		if wait > patience {
			return true
		}
		time.Sleep(wait)
	}
	return false
}

// ErrReadOnly marks a file that someone has protected with the read-only flag of Windows.
var ErrReadOnly = errors.New("it is marked read-only. Clear that box in its Properties, or give the file another name")

// MayReplace returns ErrInUse or ErrReadOnly if a file must be neither written over, renamed nor removed.
func MayReplace(path string) error {
	if xlsx.IsMarkedReadOnly(path) {
		return ErrReadOnly
	}
	return InUse(path)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// AwaitClosed returns when a file is not in use, or the context has ended. If it
// has to wait, it first tells waiting why.
func AwaitClosed(ctx context.Context, path string, waiting func(why string)) error {
	why := InUse(path)
	if why != nil && waiting != nil {
		waiting(why.Error())
	}
	for ; why != nil; why = InUse(path) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(250 * time.Millisecond):
		}
	}
	return nil
}
