//go:build wine

package trials

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// windows is a Wine prefix of the test's own, with the program in C:\credit.
type windows struct {
	prefix, dir string
	native      string // the program for Linux
}

func startWine(t *testing.T) windows {
	w := windows{prefix: t.TempDir()}
	w.dir = filepath.Join(w.prefix, "drive_c", "credit")
	succeed(t, os.MkdirAll(w.dir, 0o777))
	w.native = build(t, "linux", "creditsheet/cmd/creditsheet", filepath.Join(t.TempDir(), "creditsheet"))
	build(t, "windows", "creditsheet/cmd/creditsheet", w.path("creditsheet.exe"))
	build(t, "windows", "./testdata/officer", w.path("officer.exe"))
	t.Cleanup(w.shutDown)
	expect(t, w.command("wineboot", "--init"), 0, "")
	w.supplyRandomNumbers(t)
	w.reboot(t) // the service manager of the first boot starts no new service
	return w
}

// shutDown ends the server of this prefix, with its programs.
func (w windows) shutDown() {
	_ = w.host("wineserver", "--kill").Run() // which fails if there is none
	_ = w.host("wineserver", "--wait").Run()
}

func (w windows) reboot(t *testing.T) {
	w.shutDown()
	expect(t, w.host("wineserver", "--persistent"), 0, "")
	expect(t, w.command("cmd", "/c", "exit"), 0, "")
}

// supplyRandomNumbers makes the library that Go needs to start, and that Wine 8.0 lacks.
func (w windows) supplyRandomNumbers(t *testing.T) {
	library := filepath.Join(w.prefix, "drive_c", "windows", "system32", "bcryptprimitives.dll")
	if exists(library) {
		return
	}
	scratch := t.TempDir()
	exports := put(t, filepath.Join(scratch, "exports.def"), []byte("LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"))
	object := filepath.Join(scratch, "empty.o")
	expect(t, exec.Command("objcopy", "-I", "binary", "-O", "pe-x86-64", "-B", "i386:x86-64", "--strip-all", exports, object), 0, "")
	expect(t, exec.Command("ld", "-m", "i386pep", "--shared", "-e", "0", "-o", library, object, exports), 0, "")
}

func (w windows) host(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = w.dir
	// With these libraries off, Wine neither fetches .NET and a browser nor adds to the user's menus.
	cmd.Env = append(os.Environ(), "WINEPREFIX="+w.prefix, "WINEDEBUG=-all", "LANG=C.UTF-8", "LC_ALL=C.UTF-8", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=")
	return cmd
}

func (w windows) command(args ...string) *exec.Cmd { return w.host("wine", args...) }

func (w windows) creditsheet(args ...string) *exec.Cmd {
	return w.command(append([]string{"creditsheet.exe"}, args...)...)
}

func (w windows) path(name string) string { return filepath.Join(w.dir, name) }

// hold keeps a file open, with no lock file, until release is called.
func (w windows) hold(t *testing.T, name string) (release func()) {
	cmd := w.command("officer.exe", "hold", name)
	keys, err := cmd.StdinPipe()
	succeed(t, err)
	officer := start(t, cmd)
	await(t, "the file to be open", func() bool { return strings.Contains(officer.output(), "holding") })
	return func() {
		succeed(t, keys.Close())
		officer.finish()
	}
}

// workers counts the watcher's child processes in this prefix.
func (w windows) workers() int {
	processes, _ := filepath.Glob("/proc/[0-9]*")
	count := 0
	for _, process := range processes {
		if says(process+"/cmdline", "watch-worker") && says(process+"/environ", w.prefix) {
			count++
		}
	}
	return count
}

func TestWine(t *testing.T) {
	w := startWine(t)
	t.Run("the figures are those of Linux", w.testFigures)
	t.Run("the command line", w.testCommandLine)
	t.Run("a double click", w.testDoubleClick)
	t.Run("in place and held files", w.testInPlace)
	t.Run("watch", w.testWatch)
	t.Run("a workbook that needs too much memory", w.testMemory)
	t.Run("the service", w.testService)
}

func (w windows) testFigures(t *testing.T) {
	expect(t, w.creditsheet("sample", "bank"), 0, "bank.xlsx")
	got := expect(t, w.creditsheet("run", "bank.xlsx", "--json"), 0, "windows/amd64")
	want := expect(t, w.host(w.native, "run", "bank.xlsx", "--json"), 0, "linux/amd64")
	if strings.Replace(got[strings.Index(got, "{"):], "windows/amd64", "linux/amd64", 1) != want {
		t.Error("the JSON differs")
	}
}

func (w windows) testCommandLine(t *testing.T) {
	const folder = "Zürich 信用/"
	put(t, w.path(folder+"März [1].xlsx"), quotes(t, 100))
	put(t, w.path(folder+"Кредит.XLSX"), quotes(t, 200))
	put(t, w.path(folder+"~$Кредит.XLSX"), []byte("a lock file"))
	expect(t, w.creditsheet(`C:\credit\Zürich 信用\März [1].xlsx`), 0, "März [1].results.xlsx")
	put(t, w.path("run.cmd"), []byte(`creditsheet run Z*\*.xlsx --set "Risk-free rate=3%%"`+"\r\n"))
	expect(t, w.command("cmd", "/c", "run.cmd"), 0, "")
	if !hasResults(t, w.path(folder+"März [1].results.xlsx"), 100) || !hasResults(t, w.path(folder+"Кредит.results.XLSX"), 200) {
		t.Error("a workbook has no results")
	}
	expect(t, w.creditsheet("verify", folder+"*.results.xlsx"), 0, "Кредит.results.XLSX")
}

func (w windows) testDoubleClick(t *testing.T) {
	expect(t, w.command("officer.exe", "click", "creditsheet.exe"), 0, "waits")
	expect(t, w.command("officer.exe", "click", "creditsheet.exe", "--version"), 0, "vanished")
}

func (w windows) testInPlace(t *testing.T) {
	path := put(t, w.path("own/own.xlsx"), quotes(t, 100))
	expect(t, w.creditsheet("run", `own\own.xlsx`), 0, "")
	release := w.hold(t, `own\own.results.xlsx`)
	expect(t, w.creditsheet("run", `own\own.xlsx`), 2, "is open in another program")
	release()
	expect(t, w.command("attrib", "+R", path[len(w.dir)+1:]), 0, "")
	expect(t, w.creditsheet("run", "--in-place", `own\own.xlsx`), 2, "marked read-only")
	expect(t, w.command("attrib", "-R", path[len(w.dir)+1:]), 0, "")

	release = w.hold(t, `own\own.xlsx`)
	waiting := start(t, w.creditsheet("run", "--in-place", `own\own.xlsx`))
	await(t, "the advice to close it", func() bool { return strings.Contains(waiting.output(), "Close it") })
	release()
	if waiting.finish() != 0 || !hasResults(t, path, 100) {
		t.Error("the workbook has no results")
	}
	if files, _ := os.ReadDir(w.path("own")); len(files) != 2 {
		t.Errorf("the folder holds %v", files)
	}
	expect(t, w.command("officer.exe", "save", `own\own.xlsx`), 0, "")
}

func (w windows) testWatch(t *testing.T) {
	const input, result, note = "drop/März/desk/book.xlsx", "drop/März/desk/book.results.xlsx", "drop/März/desk/book.results NOT READY.txt"
	put(t, w.path(input), quotes(t, 100))
	watcher := start(t, w.creditsheet("watch", "drop", "--poll", "1h", "--threads", "1")) // so that only events tell of changes
	await(t, "the result", func() bool { return hasResults(t, w.path(result), 100) })
	first := contentOf(t, w.path(result))
	release := w.hold(t, result)
	put(t, w.path(input), quotes(t, 200))
	await(t, "the note", func() bool { return says(w.path(note), "is open in another program") })
	if !bytes.Equal(contentOf(t, w.path(result)), first) {
		t.Error("the result was replaced while it was held")
	}
	release()
	await(t, "the second result", func() bool { return hasResults(t, w.path(result), 200) && !exists(w.path(note)) })
	if w.workers() == 0 {
		t.Error("there is no worker")
	}
	succeed(t, watcher.Process.Kill())
	watcher.finish()
	await(t, "the end of the workers", func() bool { return w.workers() == 0 })
}

func (w windows) testMemory(t *testing.T) {
	put(t, w.path("large/book.csv"), []byte("ID,PD,LGD,EAD\n"+strings.Repeat("a,0.01,0.45,100\n", 1_000_000)))
	put(t, w.path("large/small.xlsx"), quotes(t, 100))
	expect(t, w.creditsheet("watch", "large", "--once", "--memory", "100MB"), 0, "needs more than the 100 MB")
	if !exists(w.path("large/book.results.xlsx")) || !hasResults(t, w.path("large/small.results.xlsx"), 100) {
		t.Error("a workbook has no answer")
	}
}

func (w windows) testService(t *testing.T) {
	put(t, w.path("served desk/book.xlsx"), quotes(t, 100))
	expect(t, w.creditsheet("service", "install", "served desk", "--status", "status.json"), 0, `now watches C:\credit\served desk`)
	expect(t, w.creditsheet("service", "install", "served desk"), 2, "already")
	await(t, "the result", func() bool { return hasResults(t, w.path("served desk/book.results.xlsx"), 100) })
	w.shutDown()
	put(t, w.path("served desk/book.xlsx"), quotes(t, 200))
	w.reboot(t)
	await(t, "the result after a reboot", func() bool { return hasResults(t, w.path("served desk/book.results.xlsx"), 200) })
	expect(t, w.creditsheet("service", "uninstall"), 0, "is removed")
	if !says(w.path("status.json"), `"state": "stopped"`) {
		t.Error("the service did not stop in good order")
	}
	expect(t, w.creditsheet("service", "uninstall"), 2, "not found")
}
