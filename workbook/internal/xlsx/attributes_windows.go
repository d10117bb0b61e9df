package xlsx

import "os"

// copyAttributes has nothing to do, as replaceFile keeps the attributes of the file that it replaces.
func copyAttributes(*os.File, string, bool) {}

func hasNTAccessList(string) bool { return false }

// IsMarkedReadOnly reports whether a file has the read-only flag of Windows.
func IsMarkedReadOnly(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && info.Mode().Perm()&0o200 == 0
}
