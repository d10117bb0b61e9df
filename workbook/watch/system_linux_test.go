package watch

import (
	"os/exec"
	"strings"
	"testing"
	"testing/fstest"
)

func TestTheLowestLimitOfAControlGroupCounts(t *testing.T) {
	groups := fstest.MapFS{
		"slice/memory.max":                 {Data: []byte("700\n")},
		"slice/unit/memory.max":            {Data: []byte("max\n")},
		"memory/job/memory.limit_in_bytes": {Data: []byte("500\n")},
	}
	for listed, want := range map[string]int64{"0::/slice/unit\n": 700, "4:memory:/job\n3:cpu:/slice\n": 500, "0::/\n": 1000, "": 1000} {
		if got := lowestLimit(groups, listed, 1000); got != want {
			t.Errorf("%q gives %d, want %d", listed, got, want)
		}
	}
}

func TestAWorkerIsHeldToItsCores(t *testing.T) {
	var out strings.Builder
	cmd := exec.Command("nproc")
	cmd.Env = []string{}
	cmd.Stdout = &out
	if err := startOnCores(cmd, 1); err != nil {
		t.Skip(err)
	}
	if err := cmd.Wait(); err != nil || out.String() != "1\n" {
		t.Errorf("the process has %q cores (%v)", out.String(), err)
	}
}
