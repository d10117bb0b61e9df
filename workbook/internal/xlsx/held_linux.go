package xlsx

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// IsHeld reports whether a Windows program has a file open, so that it must not be replaced.
// Here that is a client of a Samba server on this machine, whose share modes the kernel does not know.
func IsHeld(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && isOpenElsewhere(path) && sambaMayHold(info)
}

// isOpenElsewhere asks for a write lease, which the kernel refuses while the file is open. The
// lease ends at once. Only the file's owner, or a process with CAP_LEASE, gets an answer.
func isOpenElsewhere(path string) bool {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return errors.Is(err, unix.EWOULDBLOCK) // another process has a lease
	}
	defer func() { _ = unix.Close(fd) }()
	var mount unix.Statfs_t
	remote := []uint32{unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC} // which refuse leases for other causes too
	if unix.Fstatfs(fd, &mount) != nil || slices.Contains(remote, uint32(mount.Type)) {
		return false
	}
	_, err = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_WRLCK)
	if err == nil {
		_, _ = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_UNLCK) // a child that is being started would prolong it
	}
	return errors.Is(err, unix.EAGAIN)
}

// sambaMayHold reports whether an smbd process has the file open, or hides its files from us.
// Other programs on Linux do not mind if a file that they have open is replaced.
func sambaMayHold(file fs.FileInfo) bool {
	processes, _ := filepath.Glob("/proc/[0-9]*")
	return slices.ContainsFunc(processes, func(process string) bool {
		name, _ := os.ReadFile(process + "/comm")
		if !strings.HasPrefix(string(name), "smbd") {
			return false
		}
		descriptors, err := os.ReadDir(process + "/fd")
		return errors.Is(err, fs.ErrPermission) || slices.ContainsFunc(descriptors, func(fd fs.DirEntry) bool {
			open, err := os.Stat(process + "/fd/" + fd.Name())
			return errors.Is(err, fs.ErrPermission) || err == nil && os.SameFile(open, file)
		})
	})
}
