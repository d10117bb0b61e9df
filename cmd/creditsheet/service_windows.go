package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/registry"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/eventlog"
	"golang.org/x/sys/windows/svc/mgr"
	"golang.org/x/term"
)

const (
	restartDelay = 10 * time.Second
	patience     = 30 * time.Second // for a service to start or stop
)

func connectToServices() (*mgr.Mgr, error) {
	manager, err := mgr.Connect()
	if err != nil {
		return nil, fmt.Errorf("the services cannot be changed (%w). Open the Command Prompt as an administrator", err)
	}
	return manager, nil
}

func installService(s service, out io.Writer) error {
	if isMappedDrive(s.folder) {
		return fmt.Errorf(`%s is on a mapped drive, which a service does not see. Name it as \\server\share`, s.folder)
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	manager, err := connectToServices()
	if err != nil {
		return err
	}
	defer func() { _ = manager.Disconnect() }()
	password, err := passwordOf(s.account, out)
	if err != nil {
		return err
	}
	installed, err := manager.CreateService(s.name, program, mgr.Config{
		DisplayName: s.name, Description: "Calculates credit risk for the workbooks in " + s.folder,
		StartType: mgr.StartAutomatic, ServiceStartName: s.account, Password: password,
	}, s.args...)
	if errors.Is(err, windows.ERROR_SERVICE_EXISTS) {
		return fmt.Errorf("there is a service %s already. Uninstall it first, or choose another --name", s.name)
	}
	if err != nil {
		return fmt.Errorf("the service was not installed: %w", err)
	}
	defer func() { _ = installed.Close() }()
	// The last action is repeated for every later failure.
	err = installed.SetRecoveryActions([]mgr.RecoveryAction{{Type: mgr.ServiceRestart, Delay: restartDelay}}, uint32(time.Hour.Seconds()))
	if err != nil {
		return errors.Join(fmt.Errorf("the service was not installed, as it could not be set to restart: %w", err), installed.Delete())
	}
	_ = eventlog.InstallAsEventCreate(s.name, eventlog.Error|eventlog.Warning|eventlog.Info) // it may be known from an earlier time
	if err := startService(installed); err != nil {
		return fmt.Errorf(`the service %s is installed, but did not start (%w). Let %s log on as a service and read %s`, s.name, err, s.account, program)
	}
	fmt.Fprintf(out, "The service %s now watches %s.\nIts account, %s, must be allowed to change that folder.\n", s.name, s.folder, s.account)
	return nil
}

// startService waits for its turn while Windows is starting other services.
func startService(s *mgr.Service) error {
	err := s.Start()
	for began := time.Now(); errors.Is(err, windows.ERROR_SERVICE_DATABASE_LOCKED) && time.Since(began) < patience; {
		time.Sleep(time.Second)
		err = s.Start()
	}
	return err
}

func isMappedDrive(path string) bool {
	volume := filepath.VolumeName(path)
	root, err := windows.UTF16PtrFromString(volume + `\`)
	return err == nil && len(volume) == len("Z:") && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}

// passwordless matches the system's own accounts, and managed service accounts.
var passwordless = regexp.MustCompile(`(?i)^(NT AUTHORITY\\.*|NT SERVICE\\.*|(\.\\)?LocalSystem|.*\$)$`)

// passwordOf keeps a password off the command line, which every user can see.
func passwordOf(account string, out io.Writer) (string, error) {
	if passwordless.MatchString(account) {
		return "", nil
	}
	if !term.IsTerminal(int(os.Stdin.Fd())) {
		lines := bufio.NewScanner(os.Stdin)
		lines.Scan()
		return lines.Text(), lines.Err()
	}
	fmt.Fprintf(out, "Password of %s: ", account)
	defer fmt.Fprintln(out)
	password, err := term.ReadPassword(int(os.Stdin.Fd()))
	return string(password), err
}

func uninstallService(name string, out io.Writer) error {
	manager, err := connectToServices()
	if err != nil {
		return err
	}
	defer func() { _ = manager.Disconnect() }()
	installed, err := manager.OpenService(name)
	if err != nil {
		return fmt.Errorf("the service %s was not found: %w", name, err)
	}
	defer func() { _ = installed.Close() }()
	if !isOurs(name) {
		return fmt.Errorf("the service %s is not one of creditsheet's, and was left as it is", name)
	}
	status, err := installed.Control(svc.Stop) // which fails if the service is not running
	for began := time.Now(); err == nil && status.State != svc.Stopped && time.Since(began) < patience; {
		time.Sleep(100 * time.Millisecond)
		status, err = installed.Query()
	}
	if err := installed.Delete(); err != nil {
		return fmt.Errorf("the service %s was not removed: %w", name, err)
	}
	_ = eventlog.Remove(name)
	fmt.Fprintf(out, "The service %s is removed. Its folder was not changed.\n", name)
	return nil
}

// isOurs reports whether a service is started with the arguments that install gives.
func isOurs(name string) bool {
	key, err := registry.OpenKey(registry.LOCAL_MACHINE, `SYSTEM\CurrentControlSet\Services\`+name, registry.QUERY_VALUE)
	if err != nil {
		return false
	}
	defer func() { _ = key.Close() }()
	command, _, _ := key.GetStringValue("ImagePath")
	return strings.Contains(command, " service run ")
}

// runService is the service itself. It watches until the service manager stops it.
func runService(name string, watch func(context.Context, io.Writer) error) error {
	events, err := eventlog.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = events.Close() }()
	return svc.Run(name, watchService{watch: watch, log: eventWriter{events}})
}

type watchService struct {
	watch func(context.Context, io.Writer) error
	log   eventWriter
}

// Execute answers the service manager while the watcher runs.
func (s watchService) Execute(_ []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (bool, uint32) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- s.watch(ctx, s.log) }()
	status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
	for {
		select {
		case err := <-ended:
			if ctx.Err() != nil {
				return false, 0
			}
			_ = s.log.events.Error(eventID, fmt.Sprintf("The watcher has ended, and will be started again: %v", err))
			os.Exit(statusNotRun) // only an end that is not reported counts as a failure, after which Windows restarts the service
		case request := <-requests:
			if request.Cmd == svc.Interrogate {
				status <- request.CurrentStatus
				continue
			}
			status <- svc.Status{State: svc.StopPending, WaitHint: uint32(patience.Milliseconds())}
			stop()
		}
	}
}

const eventID = 1

// eventWriter makes an event of each line of the log, at that line's level.
type eventWriter struct{ events *eventlog.Log }

var logLevel = regexp.MustCompile(`level(?:=|":")(\w+)`)

func (w eventWriter) Write(line []byte) (int, error) {
	report := w.events.Info
	if m := logLevel.FindSubmatch(line); m != nil && string(m[1]) == "WARN" {
		report = w.events.Warning
	} else if m != nil && string(m[1]) == "ERROR" {
		report = w.events.Error
	}
	return len(line), report(eventID, strings.TrimSpace(string(line)))
}
