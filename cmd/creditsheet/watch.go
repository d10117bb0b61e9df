package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook/watch"
)

func watchCommand() *cli.Command {
	return &cli.Command{
		Name: "watch", Usage: "give back each workbook that is dropped in a folder, with its results", ArgsUsage: "DIR",
		Description: "It serves DIR and the folders below it until it is stopped, and logs to standard error.\n" +
			"With --once the exit status is 0 if every workbook was answered, if only with its errors, and 2 otherwise.",
		Flags:  append(watchFlags(), switchFlag("once", "serve what is in the folder now, and end")),
		Action: func(c *cli.Context) error { return watchFolder(c.Context, c, c.App.ErrWriter) },
	}
}

// watchFlags are those that watch and service install share.
func watchFlags() []cli.Flag {
	return []cli.Flag{
		switchFlag("in-place", "write the results into each workbook itself"),
		&cli.DurationFlag{Name: "poll", Value: 2 * time.Second, Usage: "list the folder every `TIME`, as network shares send no events"},
		&cli.DurationFlag{Name: "limit", Value: 10 * time.Minute, Usage: "refuse a workbook that needs more computing than `TIME`"},
		&cli.StringFlag{Name: "memory", Usage: "hold all jobs together to `SIZE`, such as 800MB or 4GB", DefaultText: "half of the machine's"},
		threadsFlag(),
		&cli.StringFlag{Name: "with", Usage: "take settings, answers and sheets from `FILE` in folders that have no folder-settings.xlsx", TakesFile: true},
		setFlag(),
		&cli.StringSliceFlag{Name: "exclude", Usage: "leave out the folders whose name, or path below DIR, matches `PATTERN`", KeepSpace: true},
		&cli.StringFlag{Name: "status", Usage: "keep the time, the queue and the last answer in `FILE`, as JSON", TakesFile: true},
		&cli.StringFlag{Name: "log-format", Value: "text", Usage: "log as `text` or json"},
		&cli.StringFlag{Name: "log-file", Usage: "append the log to `FILE`", TakesFile: true},
	}
}

// workerName is the hidden command under which the watcher starts this program for its jobs.
const workerName = "watch-worker"

func workerCommand() *cli.Command {
	return &cli.Command{Name: workerName, Hidden: true, Action: func(*cli.Context) error { return watch.Work() }}
}

// watchFolder logs to log, unless the flags name a file.
func watchFolder(ctx context.Context, c *cli.Context, log io.Writer) error {
	o, err := watchOptions(c)
	if err != nil {
		return err
	}
	if c.IsSet("log-file") {
		file, err := os.OpenFile(c.String("log-file"), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		log = file
	}
	o.Log = slog.New(slog.NewTextHandler(log, nil))
	if c.String("log-format") == "json" {
		o.Log = slog.New(slog.NewJSONHandler(log, nil))
	}
	err = watch.Run(ctx, c.Args().First(), o)
	if err == nil || !c.IsSet("log-file") && c.String("log-format") == "text" {
		return err
	}
	o.Log.Error("ended", "reason", err)
	if c.IsSet("log-file") {
		return err
	}
	return exitStatus(statusNotRun) // so that standard error holds nothing but JSON
}

func watchOptions(c *cli.Context) (watch.Options, error) {
	switch {
	case c.NArg() != 1:
		return watch.Options{}, fmt.Errorf("name one folder, as in: %s inbox", c.Command.HelpName)
	case c.Duration("poll") <= 0 || c.Duration("limit") <= 0:
		return watch.Options{}, errors.New("--poll and --limit must be times above zero, such as 2s or 10m")
	case c.String("log-format") != "text" && c.String("log-format") != "json":
		return watch.Options{}, errors.New("--log-format must be text or json")
	case isWorkbookName(c.String("log-file")) || isWorkbookName(c.String("status")):
		return watch.Options{}, errors.New("--log-file and --status must not have the name of a workbook. Let them end in .log and .json")
	}
	program, err := ownProgram()
	o := watch.Options{
		InPlace: c.Bool("in-place"), Once: c.Bool("once"), Poll: c.Duration("poll"), Limit: c.Duration("limit"),
		Settings: c.StringSlice("set"), With: c.String("with"), Threads: int(c.Uint("threads")),
		Exclude: c.StringSlice("exclude"), Status: c.String("status"), Worker: []string{program, workerName},
	}
	if err == nil && c.IsSet("memory") {
		o.Memory, err = parseSize(c.String("memory"))
	}
	return o, err
}

// ownProgram gives the path by which this program can start itself. On Linux that
// path leads to the same program even after an upgrade has replaced the file.
func ownProgram() (string, error) {
	const running = "/proc/self/exe"
	if _, err := os.Stat(running); err == nil && runtime.GOOS == "linux" {
		return running, nil
	}
	return os.Executable()
}

var sizeForm = regexp.MustCompile(`^(\d{1,7}(?:\.\d+)?) ?([MG])(?:I?B)?$`)

// parseSize reads such text as 800MB, 4G or 1.5GiB. A GB is 1,024 MB.
func parseSize(text string) (int64, error) {
	if m := sizeForm.FindStringSubmatch(strings.ToUpper(text)); m != nil {
		number, _ := strconv.ParseFloat(m[1], 64)
		if size := int64(number * map[string]float64{"M": 1 << 20, "G": 1 << 30}[m[2]]); size > 0 {
			return size, nil
		}
	}
	return 0, fmt.Errorf("--memory must be a size above zero with its unit, such as 800MB or 4GB, and not %q", text)
}
