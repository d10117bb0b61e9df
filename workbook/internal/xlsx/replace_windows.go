package xlsx

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

var replaceFileW = windows.NewLazySystemDLL("kernel32.dll").NewProc("ReplaceFileW")

// replaceFile puts the file temp in the place of the file name, if there is one. Unlike a
// rename, ReplaceFile keeps the access list, streams and attributes of the file that it replaces.
//
// ReplaceFile takes two renames. Between them the old content has a name that
// Sweep passes over, so that not even a kill at that moment loses a workbook.
func replaceFile(temp, name string) error {
	info, err := os.Lstat(name)
	if err != nil || info.IsDir() || info.Mode()&os.ModeSymlink != 0 {
		return os.Rename(temp, name)
	}
	backup := strings.TrimSuffix(temp, tempSuffix) + ".old"
	err = callReplaceFile(name, temp, backup)
	if err == nil {
		_ = os.Remove(backup)
		return nil
	}
	if _, missing := os.Lstat(name); missing != nil && os.Rename(backup, name) != nil {
		return fmt.Errorf("%w. If the file is gone, its content is in %s", err, backup)
	}
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, windows.ERROR_INVALID_FUNCTION) {
		return os.Rename(temp, name)
	}
	return err
}

func callReplaceFile(replaced, replacement, backup string) error {
	wideReplaced, errReplaced := windows.UTF16PtrFromString(replaced)
	wideReplacement, errReplacement := windows.UTF16PtrFromString(replacement)
	wideBackup, errBackup := windows.UTF16PtrFromString(backup)
	if err := errors.Join(errReplaced, errReplacement, errBackup); err != nil {
		return err
	}
	const ignoreMergeErrors = 0x2 // an account that may not set access lists may still save
	ok, _, err := replaceFileW.Call(uintptr(unsafe.Pointer(wideReplaced)), uintptr(unsafe.Pointer(wideReplacement)), uintptr(unsafe.Pointer(wideBackup)), ignoreMergeErrors, 0, 0)
	if ok == 0 {
		return err
	}
	return nil
}
