package xlsx

import "os"

// Share gives the file or folder name the same readers as the file like, as far as the file system and our rights
// allow.
func Share(name, like string) {
	if f, err := OpenShared(name, os.O_RDONLY); err == nil {
		share(f, like, false)
		_ = f.Close()
	}
}

// share gives f the owner, group, access lists and mode of the file like. Unless f is to replace that file, f is
// writable by its owner and is not executable.
func share(f *os.File, like string, replaces bool) {
	model, err := os.Stat(like)
	if err != nil {
		return // it stays private
	}
	perm := model.Mode().Perm()
	if !replaces {
		perm |= 0o600
	}
	if !replaces && !hasNTAccessList(like) { // Samba heeds such a list only under the mode that it was stored with
		perm &= 0o666
	}
	if !copyOwners(f, like, model) {
		perm = perm&^0o070 | perm&0o007<<3 // another group gets no more than everyone
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		perm |= perm&0o444>>2 | info.Mode()&os.ModeSetgid
	} else {
		copyAttributes(f, like, replaces) // before a mode that may forbid it
	}
	_ = f.Chmod(perm) // some shares have no modes
}
