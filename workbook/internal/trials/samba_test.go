//go:build samba

package trials

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// sambaConfig keeps all state in a scratch folder, and stores what Windows knows of a file as a file server does.
const sambaConfig = `[global]
interfaces = 127.0.0.1
bind interfaces only = yes
disable netbios = yes
server role = standalone server
map to guest = bad user
load printers = no
disable spoolss = yes
private dir = {state}
lock directory = {state}
state directory = {state}
cache directory = {state}
pid directory = {state}
ncalrpc dir = {state}/rpc
log file = {state}/log
[credit]
path = {share}
guest ok = yes
read only = no
vfs objects = acl_xattr streams_xattr
store dos attributes = yes
`

// share is a folder that Samba serves to the officer, and that creditsheet uses on the server itself.
type share struct {
	dir, config, program string
}

func startSamba(t *testing.T) share {
	s := share{dir: openFolder(t)}
	state := openFolder(t)
	succeed(t, os.Chmod(state, 0o755))
	s.program = build(t, "linux", "creditsheet/cmd/creditsheet", filepath.Join(state, "creditsheet"))
	s.config = put(t, filepath.Join(state, "smb.conf"), []byte(strings.NewReplacer("{state}", state, "{share}", s.dir).Replace(sambaConfig)))
	server := exec.Command("smbd", "--foreground", "--no-process-group", "--configfile", s.config)
	server.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // at its end, smbd signals its whole group
	start(t, server)
	await(t, "Samba", func() bool { return s.client("-c", "ls").Run() == nil })
	return s
}

func (s share) client(args ...string) *exec.Cmd {
	return exec.Command("smbclient", append([]string{"//127.0.0.1/credit", "--no-pass", "--configfile", s.config}, args...)...)
}

// do has the officer give commands, and returns what came back.
func (s share) do(t *testing.T, commands string) string {
	t.Helper()
	return expect(t, s.client("-c", commands), 0, "")
}

func (s share) upload(t *testing.T, name string, data []byte) {
	t.Helper()
	s.do(t, fmt.Sprintf("put %s %s", put(t, filepath.Join(t.TempDir(), "upload"), data), name))
}

func (s share) download(t *testing.T, name string) string {
	t.Helper()
	local := filepath.Join(t.TempDir(), "download")
	s.do(t, fmt.Sprintf("get %s %s", name, local))
	return local
}

// hold has the officer open a file, with no lock file, until release is called.
func (s share) hold(t *testing.T, name string) (release func()) {
	cmd := s.client()
	keys, err := cmd.StdinPipe()
	succeed(t, err)
	client := start(t, cmd)
	_, err = io.WriteString(keys, "open "+name+"\n")
	succeed(t, err)
	await(t, "the file to be open", func() bool {
		open, _ := exec.Command("smbstatus", "--locks", "--configfile", s.config).Output()
		return bytes.Contains(open, []byte(filepath.Base(name)))
	})
	return func() {
		succeed(t, keys.Close())
		client.finish()
	}
}

func (s share) path(name string) string { return filepath.Join(s.dir, name) }

func TestSamba(t *testing.T) {
	s := startSamba(t)
	t.Run("the officer drops, holds and renames", s.testWatching)
	t.Run("in place keeps lists, streams and flags", s.testInPlace)
	t.Run("a watcher that is not root finds a held result", s.testUnprivileged)
}

func (s share) testWatching(t *testing.T) {
	s.do(t, "mkdir drop; mkdir drop/März; mkdir drop/März/desk")
	watcher := start(t, exec.Command(s.program, "watch", s.path("drop")))
	const input, result, note = "drop/März/desk/Book.xlsx", "drop/März/desk/Book.results.xlsx", "drop/März/desk/Book.results NOT READY.txt"
	s.upload(t, input, quotes(t, 100))
	await(t, "the result", func() bool { return exists(s.path(result)) })
	first := contentOf(t, s.download(t, result))

	release := s.hold(t, result)
	s.upload(t, input, quotes(t, 200))
	await(t, "the note", func() bool { return says(s.path(note), "is open in another program") })
	if !bytes.Equal(contentOf(t, s.path(result)), first) || strings.Count(watcher.output(), "msg=answered") != 1 {
		t.Error("the result was replaced while it was held")
	}
	release()
	await(t, "the second result", func() bool { return hasResults(t, s.path(result), 200) && !exists(s.path(note)) })

	s.upload(t, "drop/März/desk/~$book.RESULTS.xlsx", nil)
	s.upload(t, input, quotes(t, 300))
	await(t, "the note on the lock file", func() bool { return says(s.path(note), "is open in Excel") })
	s.do(t, "setmode "+result+" +r; del drop/März/desk/~$book.RESULTS.xlsx")
	await(t, "the note on the flag", func() bool { return says(s.path(note), "marked read-only") })
	s.do(t, "setmode "+result+" -r")
	await(t, "the third result", func() bool { return hasResults(t, s.path(result), 300) })

	s.do(t, "rename drop/März drop/April")
	s.upload(t, "drop/April/desk/Book.xlsx", quotes(t, 400))
	await(t, "the result in the renamed folder", func() bool { return hasResults(t, s.path("drop/April/desk/Book.results.xlsx"), 400) })
}

func (s share) accessList(t *testing.T, name string, args ...string) string {
	t.Helper()
	common := []string{"//127.0.0.1/credit", name, "--numeric", "--no-pass", "--configfile", s.config}
	return expect(t, exec.Command("smbcacls", append(common, args...)...), 0, "")
}

func (s share) testInPlace(t *testing.T) {
	const name, zone, auditors = "own.xlsx", "[ZoneTransfer]\r\nZoneId=3\r\n", "S-1-5-21-1-2-3-4242"
	s.upload(t, name, quotes(t, 100))
	s.upload(t, name+":Zone.Identifier", []byte(zone))
	s.accessList(t, name, "--add", "ACL:"+auditors+":0/0x0/0x001200a9")
	list := s.accessList(t, name)
	s.do(t, "setmode "+name+" +r")
	expect(t, exec.Command(s.program, "run", "--in-place", s.path(name)), 2, "marked read-only")
	s.do(t, "setmode "+name+" -r; setmode "+name+" +s")

	release := s.hold(t, name)
	waiting := start(t, exec.Command(s.program, "run", "--in-place", s.path(name)))
	await(t, "the advice to close it", func() bool { return strings.Contains(waiting.output(), "Close it") })
	release()
	if waiting.finish() != 0 || !hasResults(t, s.download(t, name), 100) {
		t.Fatal("the workbook has no results")
	}
	if got := s.accessList(t, name); got != list || !strings.Contains(got, auditors) {
		t.Errorf("the access list is\n%s, want\n%s", got, list)
	}
	if got := contentOf(t, s.download(t, name+":Zone.Identifier")); string(got) != zone {
		t.Errorf("the stream holds %q", got)
	}
	if got := s.do(t, "allinfo "+name); !strings.Contains(got, "attributes: SA") {
		t.Errorf("the flags are lost:\n%s", got)
	}
	expect(t, exec.Command(s.program, "run", s.path(name)), 0, "")
	if got := s.accessList(t, "own.results.xlsx"); got != list {
		t.Errorf("the result's access list is\n%s, want\n%s", got, list)
	}
}

func (s share) testUnprivileged(t *testing.T) {
	asDaemon := func() *exec.Cmd {
		cmd := exec.Command(s.program, "run", s.path("plain.xlsx"))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 1, Gid: 1}}
		return cmd
	}
	s.upload(t, "plain.xlsx", quotes(t, 100))
	expect(t, asDaemon(), 0, "plain.results.xlsx")
	release := s.hold(t, "plain.results.xlsx")
	expect(t, asDaemon(), 2, "is open in another program")
	release()
	expect(t, asDaemon(), 0, "plain.results.xlsx")
}
