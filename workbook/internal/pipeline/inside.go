package pipeline

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// Folder is a folder in which a setting may name a file. Whoever can save a workbook
// can write a setting, so a name must not lead out of the folder. The zero Folder has no files.
type Folder struct {
	Dir string
	// Asker, if set, is the path of the workbook that names the file. A file is then refused
	// unless the workbook's owner may read it. That is for a service, which can read more than its users.
	Asker string
}

// ErrNotFound means that a folder has no file of the name that a setting gives.
var ErrNotFound = errors.New("there is no such file in this folder. Copy it there, or correct the name")

var (
	errOutside  = errors.New("it must be in this folder or in one below it. Copy it there, and give its name with no drive, no \"..\" and no leading slash")
	errIsLink   = errors.New("it is a link or lies behind one, and links are not followed. Put a copy of the file in this folder")
	errNoFile   = errors.New("it is not an ordinary file. Name a workbook")
	errNoRights = errors.New("the owner of this workbook may not have the right to read it. Ask for a copy, and put that in this folder")
	errNoFolder = errors.New("a setting can name no file here")
)

// Path gives the path of the file that a setting names, whether or not it exists. It refuses an
// absolute name, and one with "..". Either kind of slash parts folders, as the name may have been typed on Windows.
func (f Folder) Path(name string) (string, error) {
	local, err := f.local(name)
	if err != nil {
		return "", err
	}
	return filepath.Join(f.Dir, local), nil
}

func (f Folder) local(name string) (string, error) {
	slashed := strings.ReplaceAll(strings.Trim(name, ` "`), `\`, "/")
	local := filepath.FromSlash(slashed)
	switch {
	case f.Dir == "":
		return "", errNoFolder
	case !filepath.IsLocal(local), strings.Contains(slashed, ":"), slices.Contains(strings.Split(slashed, "/"), ".."):
		return "", errOutside
	}
	return filepath.Clean(local), nil
}

// Load reads the file that a setting names. Beside the names that Path refuses, it refuses any
// that leads through a symbolic link. An error is worded to follow "The file cannot be used: ".
func (f Folder) Load(name string) (File, error) {
	local, err := f.local(name)
	if err != nil {
		return File{}, err
	}
	root, err := os.OpenRoot(f.Dir) // which holds even if a link is made after the check
	if err != nil {
		return File{}, plainly(err)
	}
	defer func() { _ = root.Close() }()
	if err := f.checkWay(root, local); err != nil {
		return File{}, err
	}
	file, err := root.Open(local)
	if err != nil {
		return File{}, plainly(err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes))
	return File{Name: filepath.Base(local), Data: data}, plainly(err)
}

// checkWay looks at the file, and at each folder on the way to it.
func (f Folder) checkWay(root *os.Root, local string) error {
	way := ""
	for step := range strings.SplitSeq(local, string(filepath.Separator)) {
		way = filepath.Join(way, step)
		info, err := root.Lstat(way)
		switch {
		case err != nil:
			return plainly(err)
		case info.Mode()&fs.ModeSymlink != 0:
			return errIsLink
		case f.Asker != "" && !xlsx.OwnerMayRead(f.Asker, info):
			return errNoRights
		case way != local:
		case info.Mode().Type()&^fs.ModeIrregular != 0: // Windows calls the files of sync clients irregular
			return errNoFile
		case info.Size() > maxFileBytes, IsCSV(local) && info.Size() > xlsx.MaxCSVBytes:
			return errors.New("it is too large to read. Split it, or remove sheets that are not needed")
		}
	}
	return nil
}

// plainly words an error of the file system without the paths of the machine.
func plainly(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return ErrNotFound
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("it cannot be read (%w). Check its name and its rights", pathErr.Err)
	}
	return err
}
