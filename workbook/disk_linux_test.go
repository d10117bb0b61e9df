package workbook_test

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/xlsx"
)

// child gives a command that runs the calling test again, in which inChild holds.
func child(t *testing.T) *exec.Cmd {
	self, err := os.Executable()
	succeed(t, err)
	cmd := exec.CommandContext(t.Context(), self, "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "CREDITSHEET_TEST_CHILD=1")
	return cmd
}

func inChild() bool { return os.Getenv("CREDITSHEET_TEST_CHILD") != "" }

func TestAKillLeavesTheEarlierResultAndIsSweptUp(t *testing.T) {
	if inChild() {
		succeed(t, xlsx.SaveLike("book.results.xlsx", "book.xlsx", func(w io.Writer) error {
			_, err := w.Write(make([]byte, 1<<20))
			fmt.Println("half way")
			time.Sleep(time.Hour)
			return err
		}, nil))
	}
	withBook(t)
	cmd := child(t)
	out, err := cmd.StdoutPipe()
	succeed(t, errors.Join(err, cmd.Start()))
	_, err = bufio.NewReader(out).ReadString('\n')
	succeed(t, errors.Join(err, runBook(t.Context(), workbook.Options{})))
	earlier := contentOf(t, "book.results.xlsx")
	if left, _ := filepath.Glob("~*.tmp"); len(left) != 1 {
		t.Fatalf("the file of a save that is under way was taken: %q", left)
	}
	succeed(t, cmd.Process.Kill())
	_ = cmd.Wait()
	wantContent(t, "book.results.xlsx", earlier)

	const fresh, old = "~creditsheet-00000000-1-1.tmp", "~creditsheet-00000000-1-2.tmp" // from another machine
	succeed(t, errors.Join(os.WriteFile(fresh, nil, 0o600), os.WriteFile(old, nil, 0o600), os.Chtimes(old, time.Time{}, time.Now().Add(-2*time.Hour))))
	succeed(t, runBook(t.Context(), workbook.Options{}))
	wantFiles(t, "book.results.xlsx book.xlsx "+fresh)
}

// A limit on the size of files makes a write fail part of the way, as a full disk does.
func TestAFullDiskLeavesTheInputAndTheEarlierResultWhole(t *testing.T) {
	if inChild() {
		succeed(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4096, Max: 4096}))
		for _, o := range []workbook.Options{{}, {InPlace: true}} {
			wantRefusal(t, runBook(t.Context(), o), "could not be written: "+syscall.EFBIG.Error())
		}
		return
	}
	input := withBook(t)
	succeed(t, runBook(t.Context(), workbook.Options{}))
	earlier := contentOf(t, "book.results.xlsx")
	if out, err := child(t).CombinedOutput(); err != nil || !strings.HasPrefix(string(out), "PASS") {
		t.Errorf("%v: %s", err, out)
	}
	wantFiles(t, "book.results.xlsx book.xlsx")
	wantContent(t, "book.xlsx", input)
	wantContent(t, "book.results.xlsx", earlier)
}

func accessOf(t *testing.T, path string) (mode fs.FileMode, owners [2]uint32) {
	info, err := os.Stat(path)
	succeed(t, err)
	s := info.Sys().(*syscall.Stat_t)
	return info.Mode().Perm(), [2]uint32{s.Uid, s.Gid}
}

func TestResultsAreReadableByWhoeverCanReadTheInput(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	for input, want := range map[fs.FileMode][2]fs.FileMode{0o600: {0o600, 0o700}, 0o440: {0o640, 0o750}, 0o775: {0o664, 0o775}} {
		withBook(t)
		_ = os.Chown("book.xlsx", 1234, 4321) // where the tests run as root
		succeed(t, errors.Join(os.Chmod("book.xlsx", input), runBook(t.Context(), workbook.Options{CSVDir: "tables"})))
		_, owners := accessOf(t, "book.xlsx")
		if err := runBook(t.Context(), workbook.Options{InPlace: true}); input == 0o440 && os.Geteuid() != 0 {
			wantRefusal(t, err, "permission denied")
		} else {
			succeed(t, err)
		}
		for path, want := range map[string]fs.FileMode{"book.results.xlsx": want[0], "tables/Issues.csv": want[0], "tables": want[1], "book.xlsx": input} {
			if mode, got := accessOf(t, path); mode != want || got != owners {
				t.Errorf("%s has mode %o and owners %v, want %o and %v", path, mode, got, want, owners)
			}
		}
	}
}

func TestAnAccessListIsPassedOn(t *testing.T) {
	withBook(t)
	const name, nobody = "system.posix_acl_access", 1<<32 - 1
	list := binary.LittleEndian.AppendUint32(nil, 2)
	// Tag, rights and ID: the owner, user 1234, the group, the mask, and others.
	for _, e := range [][3]uint32{{1, 6, nobody}, {2, 4, 1234}, {4, 0, nobody}, {0x10, 4, nobody}, {0x20, 0, nobody}} {
		list = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(list, e[0]|e[1]<<16), e[2])
	}
	if err := syscall.Setxattr("book.xlsx", name, list, 0); err != nil {
		t.Skipf("this file system has no access lists: %v", err)
	}
	succeed(t, runBook(t.Context(), workbook.Options{}))
	got := make([]byte, len(list))
	if _, err := syscall.Getxattr("book.results.xlsx", name, got); err != nil || string(got) != string(list) {
		t.Errorf("the list is %x (%v), want %x", got, err, list)
	}
}

func TestInPlaceWritesThroughALink(t *testing.T) {
	input := withBook(t)
	succeed(t, errors.Join(os.Rename("book.xlsx", "real.xlsx"), os.Symlink("real.xlsx", "book.xlsx"), runBook(t.Context(), workbook.Options{InPlace: true})))
	if target, err := os.Readlink("book.xlsx"); err != nil || len(contentOf(t, target)) <= len(input) {
		t.Errorf("the link is gone, or its file has no results: %v", err)
	}
}
