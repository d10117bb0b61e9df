//go:build samba || slurm

package trials

import (
	"errors"
	"log"
	"os"
	"os/exec"
	"syscall"
	"testing"
)

// TestMain runs the tests in a network namespace of their own, which has only the loopback device.
// Their servers can then take their usual ports, and no client can reach another server.
func TestMain(m *testing.M) {
	const isolated = "CREDITSHEET_TRIAL_ISOLATED"
	if os.Getenv(isolated) != "" {
		// Without a second address, getaddrinfo takes it that the machine has no IPv4, and Slurm does not start.
		loopback := exec.Command("sh", "-c", "ip link set lo up && ip address add 127.0.0.2/8 dev lo")
		if err := errors.Join(loopback.Run(), syscall.Sethostname([]byte("localhost"))); err != nil {
			log.Fatal(err)
		}
		os.Exit(m.Run())
	}
	again := exec.Command(os.Args[0], os.Args[1:]...)
	again.Env = append(os.Environ(), isolated+"=yes")
	again.Stdout = os.Stdout
	again.Stderr = os.Stderr
	again.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWUTS}
	if err := again.Run(); err != nil {
		log.Fatal(err)
	}
}
