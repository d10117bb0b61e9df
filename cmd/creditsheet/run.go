package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name: "run", Usage: "calculate workbooks, and write each back with its results", ArgsUsage: "FILE...",
		Description: "book.xlsx gives book.results.xlsx beside it. CSV files that are named after different sheets make one workbook.\n" +
			"The exit status is 0 when done, 1 if a workbook has errors, and 2 if one could not be run.",
		Flags: []cli.Flag{
			outputFlag("write the result workbook to `OUT`, a file or a folder"),
			switchFlag("in-place", "write the results into the input itself"),
			switchFlag("json", "print all tables and issues as JSON; without -o or --in-place, write no workbook"),
			&cli.StringFlag{Name: "csv", Usage: "also write each table as a CSV file in `DIR`", TakesFile: true},
			setFlag(), withFlag(), previousFlag(), threadsFlag(),
		},
		Action: run,
	}
}

func run(c *cli.Context) error {
	groups := inputGroups(c)
	if info, err := os.Stat(c.String("output")); len(groups) > 1 && c.IsSet("output") && (err != nil || !info.IsDir()) {
		return errors.New("with several workbooks, -o must be a folder that exists")
	}
	common := workbook.Options{
		Output: c.String("output"), InPlace: c.Bool("in-place"), CSVDir: c.String("csv"),
		NoWorkbook: c.Bool("json") && !c.IsSet("output") && !c.Bool("in-place"),
		Settings:   c.StringSlice("set"), With: c.String("with"), Previous: c.String("previous"), Threads: int(c.Uint("threads")),
	}
	if err := workbook.CheckOutputs(groups, common); err != nil {
		return err
	}
	return forEachWorkbook(c, groups, printRun, func(paths []string) (*workbook.Result, error) {
		bar := newProgress(c.App.ErrWriter)
		defer bar.clear()
		o := common
		o.Progress = bar.update
		o.Waiting = func(why string) {
			bar.clear()
			fmt.Fprintf(c.App.ErrWriter, "Waiting (Ctrl-C to stop): %s\n", why)
		}
		if o.CSVDir != "" && len(groups) > 1 {
			o.CSVDir = filepath.Join(o.CSVDir, strings.TrimSuffix(filepath.Base(paths[0]), filepath.Ext(paths[0])))
		}
		return workbook.Run(c.Context, paths, o)
	})
}
