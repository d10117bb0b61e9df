//go:build slurm

package trials

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

const slurmConfig = `ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={state}/munge.socket
StateSaveLocation={state}
SlurmdSpoolDir={state}/spool
SlurmctldPidFile={state}/slurmctld.pid
SlurmdPidFile={state}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=16384
PartitionName=all Nodes=localhost Default=YES
`

// cluster is a Slurm of one node.
type cluster struct{ state, work string }

func startSlurm(t *testing.T) cluster {
	c := cluster{state: openFolder(t), work: t.TempDir()}
	succeed(t, os.Chmod(c.state, 0o755))
	in := func(name string) string { return filepath.Join(c.state, name) }
	build(t, "linux", "creditsheet/cmd/creditsheet", in("creditsheet"))
	put(t, in("slurm.conf"), []byte(strings.ReplaceAll(slurmConfig, "{state}", c.state)))
	succeed(t, os.Mkdir(in("spool"), 0o755))
	succeed(t, os.WriteFile(in("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	start(t, exec.Command("munged", "--foreground", "--key-file", in("munge.key"), "--socket", in("munge.socket"), "--pid-file", in("munge.pid"), "--seed-file", in("munge.seed")))
	await(t, "munge", func() bool { return exists(in("munge.socket")) })
	start(t, c.shell("exec slurmctld -D"))
	start(t, c.shell("exec slurmd -D"))
	t.Cleanup(func() { _ = c.shell("scancel --partition=all").Run() })
	await(t, "the node", func() bool { return c.ask("sinfo --noheader --format=%t") == "idle" })
	return c
}

func (c cluster) shell(script string) *exec.Cmd {
	cmd := exec.Command("bash", "-ec", script)
	cmd.Dir = c.work
	cmd.Env = append(os.Environ(), "SLURM_CONF="+filepath.Join(c.state, "slurm.conf"), "PATH="+c.state+":"+os.Getenv("PATH"))
	return cmd
}

func (c cluster) ask(script string) string {
	out, _ := c.shell(script).Output()
	return strings.TrimSpace(string(out))
}

// ending waits for a task of an array to end, and gives its state and exit code.
func (c cluster) ending(t *testing.T, task string) (ending string) {
	await(t, "the end of "+task, func() bool {
		ending = c.ask("scontrol show job " + task + " | grep -oE '(JobState| ExitCode)=[^ ]+' | tr -d '\\n'")
		return regexp.MustCompile(`=(COMPLETED|FAILED|CANCELLED) `).MatchString(ending)
	})
	return ending
}

func TestSlurmRunsTheManualsRecipeAgainAfterAKill(t *testing.T) {
	c := startSlurm(t)
	root := t.TempDir()
	recipe := regexp.MustCompile(`(?s)    ls -d /srv/credit.*?\n\n`).Find(contentOf(t, "../../../docs/operations.md"))
	submit := func() (job string) {
		return strings.TrimSpace(strings.TrimPrefix(expect(t, c.shell(strings.ReplaceAll(string(recipe), "/srv/credit", root)), 0, "Submitted"), "Submitted batch job"))
	}
	put(t, root+"/a desk/book.xlsx", quotes(t, 100))
	put(t, root+"/b/book.xlsx", quotes(t, 200))
	long := root + "/b/long.xlsx"
	expect(t, c.shell("creditsheet sample bank -o "+long), 0, "")
	bank := contentOf(t, long)
	put(t, long, xlsxtest.Resave(t, bank, manyScenarios))

	job := submit()
	await(t, "the long calculation", func() bool {
		return exists(root+"/b/book.results.xlsx") && says(root+"/b/long.results NOT READY.txt", "being calculated")
	})
	expect(t, c.shell("scancel --batch --signal=KILL "+job+"_2"), 0, "")
	if first, second := c.ending(t, job+"_1"), c.ending(t, job+"_2"); first != "JobState=COMPLETED ExitCode=0:0" || strings.Contains(second, "COMPLETED") || exists(root+"/b/long.results.xlsx") {
		t.Fatalf("the tasks ended with %s and %s", first, second)
	}
	finished := contentOf(t, root+"/b/book.results.xlsx")

	job = submit()
	for _, task := range []string{"_1", "_2"} {
		if got := c.ending(t, job+task); got != "JobState=COMPLETED ExitCode=0:0" {
			t.Errorf("task %s ended with %s", task, got)
		}
	}
	if answered := c.ask("cat slurm-" + job + "_*.out | grep msg=answered"); strings.Count(answered, "msg=answered") != 1 || !strings.Contains(answered, "outcome=calculated") {
		t.Errorf("the second submission answered:\n%s", answered)
	}
	if !hasResults(t, root+"/a desk/book.results.xlsx", 100) || !bytes.Equal(contentOf(t, root+"/b/book.results.xlsx"), finished) {
		t.Error("finished work is missing, or was done again")
	}
	if got := c.ask("ls -A " + root + "/b | xargs"); got != "book.results.xlsx book.xlsx long.results.xlsx long.xlsx" {
		t.Errorf("the folder holds %s", got)
	}
}

// manyScenarios makes the sample bank last for some seconds.
func manyScenarios(f *excelize.File) error {
	rows, err := f.GetRows("Settings")
	return errors.Join(err, f.SetSheetRow("Settings", fmt.Sprintf("A%d", len(rows)+1), &[]string{"Scenarios", "3000000"}))
}
