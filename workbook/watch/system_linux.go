package watch

import (
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// machineMemory gives the bytes that the machine has, or the lower limit of a
// control group that this process is in, as under systemd, Slurm or in a container.
func machineMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	return lowestLimit(os.DirFS("/sys/fs/cgroup"), string(groups), int64(info.Totalram)*int64(info.Unit))
}

// lowestLimit lowers total to the limits of the listed control groups and of the groups above them.
func lowestLimit(cgroups fs.FS, listed string, total int64) int64 {
	for line := range strings.Lines(listed) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controller, group, _ := strings.Cut(rest, ":")
		limitFile, known := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[controller]
		for above := ""; known && group != above; above, group = group, path.Dir(group) {
			text, _ := fs.ReadFile(cgroups, path.Join(".", controller, group, limitFile))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				total = min(total, limit)
			}
		}
	}
	return total
}

// becomeWorker has the kernel kill this process first if the machine runs out of
// memory, and gives the process its program's name, which /proc/self/exe hides.
func becomeWorker() {
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	if program, err := os.Executable(); err == nil {
		_ = os.WriteFile("/proc/self/comm", []byte(filepath.Base(program)), 0)
	}
}

// startOnCores starts a process that runs on only so many cores; 0 is all.
func startOnCores(cmd *exec.Cmd, cores int) error {
	runtime.LockOSThread() // a child takes the affinity of the thread that starts it
	defer runtime.UnlockOSThread()
	var all, chosen unix.CPUSet
	if cores == 0 || unix.SchedGetaffinity(0, &all) != nil {
		return cmd.Start()
	}
	var allowed []int
	for core := 0; len(allowed) < all.Count(); core++ {
		if all.IsSet(core) {
			allowed = append(allowed, core)
		}
	}
	for _, core := range chooseCores(allowed, cores) {
		chosen.Set(core)
	}
	_ = unix.SchedSetaffinity(0, &chosen) // failing that, each worker still keeps to the number
	defer func() { _ = unix.SchedSetaffinity(0, &all) }()
	return cmd.Start()
}
