package xlsx

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// Save writes a file so that, whatever happens, the name holds either all of
// the old content or all of the new. The content goes to a temporary file in
// the same folder, which is synced and then renamed. ready, if not nil, is
// asked just before the rename and may refuse it. A symbolic link is followed.
func Save(name string, perm fs.FileMode, write func(io.Writer) error, ready func() error) error {
	return save(FollowLink(name), func(f *os.File) { _ = f.Chmod(perm) }, write, ready) // some shares have no modes
}

// SaveLike is Save for a file that gets the same readers as the file like. A symbolic link is replaced, not followed:
// in a shared folder anyone may have made it.
func SaveLike(name, like string, write func(io.Writer) error, ready func() error) error {
	return save(name, func(f *os.File) { share(f, like, name == like) }, write, ready)
}

// FollowLink gives the file that a symbolic link leads to, or else name itself.
func FollowLink(name string) string {
	if info, err := os.Lstat(name); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		if target, err := filepath.EvalSymlinks(name); err == nil {
			return target
		}
	}
	return name
}

func save(name string, setAccess func(*os.File), write func(io.Writer) error, ready func() error) (err error) {
	f, err := createTemp(name)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = f.Close()
			_ = os.Remove(f.Name())
		}
	}()
	w := bufio.NewWriterSize(f, 256<<10)
	err = write(w)
	// The buffer remembers a failure of the disk, which says more than what write made of it.
	if err := cmp.Or(withoutPath(w.Flush()), err); err != nil {
		return err
	}
	setAccess(f)
	if err := cmp.Or(f.Sync(), f.Close()); err != nil {
		return withoutPath(err)
	}
	for wait := 20 * time.Millisecond; ; wait *= 2 {
		if ready != nil {
			if err := ready(); err != nil {
				return err
			}
		}
		// Windows refuses while anyone, even a virus scanner, holds the target open.
		if err := replaceFile(f.Name(), name); err == nil || runtime.GOOS != "windows" || wait > 2*time.Second {
			return withoutPath(err)
		}
		time.Sleep(wait)
	}
}

// CanSave tries whether a file could be saved under a name, short of filling the disk.
func CanSave(name string) error {
	if info, err := os.Lstat(name); err == nil && info.IsDir() {
		return errors.New("a folder has that name")
	}
	f, err := createTemp(name)
	if err != nil {
		return err
	}
	return withoutPath(cmp.Or(f.Close(), os.Remove(f.Name())))
}

func createTemp(beside string) (*os.File, error) {
	f, err := os.CreateTemp(filepath.Dir(beside), fmt.Sprintf("%s%d-*%s", localTempPrefix(), os.Getpid(), tempSuffix))
	return f, withoutPath(err)
}

// withoutPath keeps the name of the temporary file out of a message.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

// Watchers and sync clients pass over names of this form. Between the two parts
// stand the machine and the process that writes the file.
const tempPrefix, tempSuffix = "~creditsheet-", ".tmp"

func localTempPrefix() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%s%08x-", tempPrefix, crc32.ChecksumIEEE([]byte(host)))
}
