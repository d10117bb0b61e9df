package watch

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/pipeline"
)

// TestMain makes the test program a worker, or a watcher with workers, if its arguments say so.
func TestMain(m *testing.M) {
	var err error
	switch {
	case len(os.Args) == 3 && os.Args[1] == "worker":
		err = (&performer{calculate: misbehave(os.Args[2])}).work()
	case len(os.Args) == 4 && os.Args[1] == "watcher":
		err = Run(context.Background(), os.Args[2], Options{Worker: []string{os.Args[0], "worker", os.Args[3]}})
	default:
		m.Run()
	}
	if err != nil {
		panic(err)
	}
}

// misbehave gives a calculation that first does what the start of the workbook's name
// says. Each calculation adds a line with that name and its process to the file tries.
func misbehave(tries string) func(context.Context, pipeline.Request) (*pipeline.Result, error) {
	return func(ctx context.Context, req pipeline.Request) (*pipeline.Result, error) {
		name := req.Files[0].Name
		before, _ := os.ReadFile(tries)
		list, err := os.OpenFile(tries, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
		if err != nil {
			return nil, err
		}
		fmt.Fprintln(list, name, os.Getpid())
		if err := list.Close(); err != nil {
			return nil, err
		}
		var held []byte
		switch prefix, _, _ := strings.Cut(name, "-"); {
		case prefix == "crash", prefix == "once" && !strings.Contains(string(before), name):
			go panic("a fault that nothing recovers from")
			time.Sleep(time.Hour)
		case prefix == "endless":
			time.Sleep(time.Hour)
		case prefix == "huge":
			held = make([]byte, 300<<20)
			time.Sleep(time.Hour)
		case prefix == "large":
			held = make([]byte, 120<<20)
			time.Sleep(200 * time.Millisecond)
		}
		defer runtime.KeepAlive(held)
		return pipeline.RunUnattended(ctx, req)
	}
}

// workerFolder is a folder on the real clock, whose workbooks are opened in child processes.
type workerFolder struct {
	*folder
	tries string
}

func withWorkers(t *testing.T) workerFolder {
	f := workerFolder{folder: &folder{T: t, dir: t.TempDir()}, tries: t.TempDir() + "/tries"}
	f.book(100) // so that books is only read from here on
	t.Parallel()
	return f
}

func (f workerFolder) serve(o Options) error {
	o.Once = true
	o.Memory = 200 << 20
	o.Worker = []string{os.Args[0], "worker", f.tries}
	o.Log = slog.New(slog.NewTextHandler(f.Output(), nil))
	return Run(f.Context(), f.dir, o)
}

func (f workerFolder) tried(name string, want int) {
	f.Helper()
	list, _ := os.ReadFile(f.tries)
	if got := strings.Count(string(list), name); got != want {
		f.Errorf("%s was tried %d times, want %d", name, got, want)
	}
}

func (f workerFolder) await(what string, happened func() bool) {
	f.Helper()
	for began := time.Now(); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			f.Fatalf("waited in vain for %s", what)
		}
	}
}

func TestAJobThatDiesIsAnsweredAndNotTriedAgain(t *testing.T) {
	f := withWorkers(t)
	for _, name := range []string{"huge-" + input, "crash-" + input, "once-" + input, input} {
		f.put(name, f.book(100))
	}
	f.put("long.xlsx", nil)
	f.must(os.Truncate(f.path("long.xlsx"), 150<<20))
	f.must(f.serve(Options{}))
	f.says("once-"+result, "Calculated, with no errors")
	f.says(result, "Calculated, with no errors")
	f.must(f.serve(Options{InPlace: true}))
	f.says("huge-"+result, "needs more than the 200 MB of memory")
	f.says("long.results.xlsx", "needs more than the 200 MB of memory", "not read: 157286400 bytes")
	f.says("crash-"+result, "ended twice", "a fault that nothing recovers from")
	f.tried("huge-", 1)
	f.tried("crash-", 2)
	f.tried("long", 1)
}

func TestJobsThatFitOnlyOneAtATimeAreAllCalculated(t *testing.T) {
	f := withWorkers(t)
	for i := range 3 {
		f.put(fmt.Sprintf("large-%d.xlsx", i), f.book(100))
	}
	f.must(f.serve(Options{}))
	for i := range 3 {
		f.says(fmt.Sprintf("large-%d.results.xlsx", i), "Calculated, with no errors")
	}
}

func TestAJobThatDiesLosesNoWorkAndLeavesNoOldFigures(t *testing.T) {
	f := withWorkers(t)
	const huge = "huge-"
	f.put(input, f.book(100))
	f.must(f.serve(Options{InPlace: true}))
	f.must(os.Rename(f.path(input), f.path(huge+input)))
	f.save(huge+input, editSpread)
	f.put(huge+result, []byte("minutes"))
	f.must(f.serve(Options{InPlace: true}))
	f.omits(huge+input, "Acme")
	f.hasCell(huge+input, "CDS quotes", "C2", "777")
	f.says(huge+input, huge+result+" will say why")
	f.says(huge+result, "of memory", f.keptAs([]byte("minutes")))
}

func TestAFileThatEndsEvenItsRefusalGetsANote(t *testing.T) {
	f := withWorkers(t)
	f.put(input, f.book(100))
	f.put(result, nil)
	f.must(os.Truncate(f.path(result), 1<<30))
	if err := f.serve(Options{}); !endedWorker(err) {
		f.Errorf("--once gave %v", err)
	}
	f.says(note, "of memory")
	f.holds(input, result, note)
}

func TestAKilledWatcherLeavesNoJobRunning(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it looks into /proc")
	}
	f := withWorkers(t)
	f.put("endless-"+input, f.book(100))
	watcher := exec.CommandContext(t.Context(), os.Args[0], "watcher", f.dir, f.tries)
	f.must(watcher.Start())
	var pid int
	f.await("the job", func() bool {
		list, _ := os.ReadFile(f.tries)
		_, err := fmt.Sscanf(string(list), "endless-"+input+" %d\n", &pid)
		return err == nil
	})
	f.must(watcher.Process.Kill())
	_ = watcher.Wait()
	f.await("the end of the job", func() bool {
		stat, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
		return err != nil || strings.Contains(string(stat), ") Z ")
	})
}

func TestAWorkerThatCannotStartIsFoundAtTheStart(t *testing.T) {
	err := Run(t.Context(), t.TempDir(), Options{Worker: []string{t.TempDir() + "/none"}})
	if err == nil || !strings.Contains(err.Error(), "no process could be started") {
		t.Error(err)
	}
}

func TestTheOldestJobIsKilledOnlyForItsOwnSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const bound = 1000
		var workers []*worker
		for age, memory := range rapid.SliceOfN(rapid.Int64Range(0, 1200), 1, 8).Draw(t, "memory") {
			workers = append(workers, &worker{memory: memory, since: time.Unix(int64(age), 0), stepOver: make(chan struct{})})
		}
		if totalMemory(workers) <= bound {
			return
		}
		victim, why := chooseVictim(workers, bound)
		if endedWorker(why) != (victim.memory > bound) || victim == workers[0] && !endedWorker(why) {
			t.Fatalf("the worker with %d was killed: %v", victim.memory, why)
		}
	})
}
