// Command creditsheet calculates credit risk for workbooks.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

// The exit statuses.
const (
	statusDone      = 0 // warnings are allowed
	statusHasErrors = 1 // the workbook has errors
	statusNotRun    = 2
)

// exitStatus ends a command that has said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)                                             // a second Ctrl-C ends the program at once
	if isWorker := len(os.Args) > 1 && os.Args[1] == workerName; !isWorker { // a worker paces itself by the watcher's bound on memory
		paceGarbageCollection()
	}
	if hasOwnWindow() {
		os.Exit(executeInOwnWindow(ctx, os.Args, os.Stdin, os.Stdout, os.Stderr))
	}
	os.Exit(execute(ctx, os.Args, os.Stdout, os.Stderr))
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := newApp()
	app.Writer = stdout
	app.ErrWriter = stderr
	var status exitStatus
	switch err := app.RunContext(ctx, flagsFirst(app, withRun(app, args))); {
	case err == nil:
		return statusDone
	case errors.As(err, &status):
		return int(status)
	default:
		complain(stderr, err)
		return statusNotRun
	}
}

func complain(stderr io.Writer, err error) {
	if errors.Is(err, context.Canceled) {
		err = errors.New("stopped; no file was left half written")
	}
	fmt.Fprintf(stderr, "creditsheet: %v\n", err)
}

func newApp() *cli.App {
	usageError := func(c *cli.Context, err error, _ bool) error {
		return fmt.Errorf("%w. See %s --help", err, c.Command.HelpName)
	}
	app := &cli.App{
		Name: "creditsheet", Usage: "credit risk for workbooks: curves, migration, loss distributions and capital", Version: workbook.Version(),
		Commands: []*cli.Command{
			runCommand(), watchCommand(), checkCommand(), templateCommand(), sampleCommand(),
			submitCommand(), verifyCommand(), selftestCommand(), serviceCommand(), completionCommand(), workerCommand(),
		},
		DisableSliceFlagSeparator: true, // --set "Confidence levels=99%,99.9%" is one value
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              usageError,
		Action: func(c *cli.Context) error {
			if _, err := os.Stat(c.Args().First()); err == nil {
				return fmt.Errorf("there is no command %q, and that is no workbook or CSV file. See creditsheet --help", c.Args().First())
			}
			if c.Args().Present() {
				return fmt.Errorf("there is no command %q. See creditsheet --help", c.Args().First())
			}
			return cli.ShowAppHelp(c)
		},
	}
	for _, command := range app.Commands {
		for _, each := range append([]*cli.Command{command}, command.Subcommands...) {
			each.OnUsageError = usageError
			each.HideHelpCommand = true
		}
	}
	return app
}
