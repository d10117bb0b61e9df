//go:build linux || darwin

package xlsx

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

const posixAccessList = "system.posix_acl_access"

// copyOwners gives f the owner, group and access list of the file like, and
// reports whether it has that group. Only root may give a file away.
func copyOwners(f *os.File, like string, model fs.FileInfo) bool {
	want, ok := model.Sys().(*syscall.Stat_t)
	if !ok {
		return true
	}
	if f.Chown(int(want.Uid), int(want.Gid)) != nil {
		_ = f.Chown(-1, int(want.Gid))
	}
	var got unix.Stat_t
	if unix.Fstat(int(f.Fd()), &got) != nil || got.Gid != want.Gid {
		return false
	}
	list := make([]byte, 4096)
	if n, err := unix.Getxattr(like, posixAccessList, list); err == nil && got.Mode&unix.S_IFMT == unix.S_IFREG {
		_ = unix.Fsetxattr(int(f.Fd()), posixAccessList, list[:n], 0)
	}
	return true
}

// OwnerMayRead reports whether the owner of the file at path may read another file or folder, as far
// as modes show: the other is that owner's too, or is open to all, or to the group of the file at path.
func OwnerMayRead(path string, other fs.FileInfo) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	own, okOwn := info.Sys().(*syscall.Stat_t)
	theirs, okTheirs := other.Sys().(*syscall.Stat_t)
	if !okOwn || !okTheirs {
		return true
	}
	perm := other.Mode().Perm()
	return own.Uid == theirs.Uid || perm&0o004 != 0 || own.Gid == theirs.Gid && perm&0o040 != 0
}
