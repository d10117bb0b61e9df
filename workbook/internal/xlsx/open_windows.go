package xlsx

import (
	"io/fs"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/windows"
)

// OpenShared opens a file or folder with os.O_RDONLY or os.O_WRONLY, and lets
// others save, rename or delete it meanwhile. os.Open does not share deletion.
func OpenShared(name string, flag int) (*os.File, error) {
	access := uint32(windows.GENERIC_READ)
	if flag == os.O_WRONLY {
		access = windows.GENERIC_WRITE
	}
	handle, err := openHandle(name, access)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return os.NewFile(uintptr(handle), name), nil
}

func openHandle(name string, access uint32) (windows.Handle, error) {
	wide, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return 0, err
	}
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	return windows.CreateFile(wide, access, shareAll, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
}

// ListFolder is os.ReadDir, but lets others rename the folder meanwhile.
func ListFolder(name string) ([]os.DirEntry, error) {
	folder, err := OpenShared(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer func() { _ = folder.Close() }()
	entries, err := folder.ReadDir(-1)
	slices.SortFunc(entries, func(a, b os.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, err
}
