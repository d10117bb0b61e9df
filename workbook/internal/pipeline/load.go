package pipeline

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"creditsheet/workbook/internal/xlsx"
)

// maxFileBytes is the size of the largest file that is loaded.
const maxFileBytes = 2 << 30

// unread stands for the content of a file that is refused by its size alone.
type unread struct {
	why     error
	version string // the size and time of the file
}

func versionOf(info fs.FileInfo) string {
	return fmt.Sprintf("not read: %d bytes, saved %s", info.Size(), info.ModTime().UTC().Format(time.RFC3339Nano))
}

// Hash names a file's content as the Run record does: by its SHA-256, or by
// its size and time if it was too large to load.
func (f File) Hash() string {
	if f.unread != nil {
		return f.unread.version
	}
	if f.hashOnce != nil {
		return f.hashOnce()
	}
	return hashOf(f.Data)
}

func hashOf(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// checkLoaded returns why one of the files has no content, or nil.
func checkLoaded(files []File) error {
	for _, f := range files {
		if f.unread != nil {
			return fmt.Errorf("in %s, %w", f.Name, f.unread.why)
		}
	}
	return nil
}

// Load reads files whole, so that none stays open while a user may want to save it.
// A CSV file past its limit is not read, and a run of that file gives a refusal.
func Load(paths []string) ([]File, error) { return LoadWithin(paths, 0, nil) }

// LoadWithin is Load for at most room bytes in all. A run of a file that finds no
// room is refused with the error noRoom. If noRoom is nil, there is no such bound.
func LoadWithin(paths []string, room int64, noRoom error) ([]File, error) {
	var files []File
	for _, path := range paths {
		f := File{Name: filepath.Base(path)}
		info, err := os.Stat(path)
		switch {
		case err != nil:
			f.Data, err = readFile(path, 0) // which says why
		case info.Size() > maxFileBytes:
			err = fmt.Errorf("%s is larger than the limit of %d GB. Split it, or remove sheets that are not needed", path, maxFileBytes>>30)
		case IsCSV(path) && info.Size() > xlsx.MaxCSVBytes:
			f.unread = &unread{why: xlsx.ErrCSVTooLarge, version: versionOf(info)}
		case noRoom != nil && info.Size() > room:
			f.unread = &unread{why: noRoom, version: versionOf(info)}
		default:
			f.Data, err = readFile(path, info.Size())
		}
		if err != nil {
			return nil, err
		}
		f.hashOnce = sync.OnceValue(func() string { return hashOf(f.Data) })
		room -= int64(len(f.Data))
		files = append(files, f)
	}
	return files, nil
}

func readFile(path string, expectedSize int64) ([]byte, error) {
	f, err := xlsx.OpenShared(path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, expectedSize+bytes.MinRead))
	_, err = content.ReadFrom(f)
	return content.Bytes(), errors.Join(err, f.Close())
}

// ErrChanged means that the input was saved again during the run, so that the
// results are out of date and were not written.
var ErrChanged = errors.New("the workbook was changed during the run, so nothing was written. Run it again")

// Unchanged returns ErrChanged unless the file still holds what was loaded.
func Unchanged(path string, loaded File) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case loaded.unread != nil && loaded.unread.version == versionOf(info):
		return nil
	case loaded.unread == nil && info.Size() == int64(len(loaded.Data)) && holds(path, loaded.Data):
		return nil
	}
	return ErrChanged
}

// holds compares a file with content piece by piece, which takes no memory for a second copy.
func holds(path string, content []byte) bool {
	f, err := xlsx.OpenShared(path, os.O_RDONLY)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	piece := make([]byte, min(len(content)+1, 1<<20))
	for {
		n, err := f.Read(piece)
		if !bytes.HasPrefix(content, piece[:n]) {
			return false
		}
		content = content[n:]
		if err != nil {
			return errors.Is(err, io.EOF) && len(content) == 0
		}
	}
}
