package xlsx

import (
	"bytes"
	"encoding/binary"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Samba keeps in extended attributes what Windows knows of a file and POSIX does not.
const dosAttributes = "user.DOSATTRIB"

const ntAccessList = "security.NTACL"

// accessLists are the attributes that say who may use a file. The POSIX list is set with the group.
var accessLists = []string{ntAccessList, "user.NTACL", "system.nfs4_acl"}

// contentSeals are the attributes that vouch for the old content.
var contentSeals = []string{"security.ima", "security.evm", "security.capability"}

// copyAttributes gives f the access lists of the file like and, if f is to take its place, all
// its other extended attributes too: streams, DOS flags and labels. Only a process with
// CAP_SYS_ADMIN may set those in the security namespace.
func copyAttributes(f *os.File, like string, replaces bool) {
	names := readSized(func(into []byte) (int, error) { return unix.Listxattr(like, into) })
	for name := range strings.SplitSeq(string(names), "\x00") {
		wanted := slices.Contains(accessLists, name) || replaces && name != "" && name != posixAccessList && !slices.Contains(contentSeals, name)
		if wanted {
			_ = unix.Fsetxattr(int(f.Fd()), name, attribute(like, name), 0)
		}
	}
}

func hasNTAccessList(path string) bool { return attribute(path, ntAccessList) != nil }

func attribute(path, name string) []byte {
	return readSized(func(into []byte) (int, error) { return unix.Getxattr(path, name, into) })
}

// readSized asks a system call for the size of its answer, and then for the answer. It gives nil on a failure.
func readSized(call func(into []byte) (int, error)) []byte {
	size, err := call(nil)
	if err != nil || size == 0 {
		return nil
	}
	answer := make([]byte, size)
	size, err = call(answer)
	if err != nil {
		return nil
	}
	return answer[:size]
}

// IsMarkedReadOnly reports whether a file has the read-only flag of Windows.
func IsMarkedReadOnly(path string) bool {
	const readOnly = 0x1
	return dosFlags(attribute(path, dosAttributes))&readOnly != 0
}

// dosFlags reads Samba's xattr_DOSATTRIB. Up to version 3 it starts with the flags as
// text, such as 0x21. From version 4 that text is empty, and the flags stand after the
// version, which is given twice, and a mask of the fields that are valid.
func dosFlags(stored []byte) uint32 {
	const flagsAt = 12
	text, _, _ := bytes.Cut(stored, []byte{0})
	if len(text) == 0 && len(stored) >= flagsAt+4 {
		return binary.LittleEndian.Uint32(stored[flagsAt:])
	}
	flags, _ := strconv.ParseUint(string(text), 0, 32)
	return uint32(flags)
}
