package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", Usage: "recalculate a result workbook, and say whether every figure still holds", ArgsUsage: "RESULTS...",
		Description: "The exit status is 1 if any figure differs, other than by a known correction.",
		Flags:       []cli.Flag{switchFlag("json", "print the differences as JSON"), threadsFlag()},
		Action: func(c *cli.Context) error {
			var groups [][]string
			for _, path := range fileArguments(c) {
				groups = append(groups, []string{path})
			}
			return forEachWorkbook(c, groups, printVerification, func(paths []string) (*workbook.Result, error) {
				bar := newProgress(c.App.ErrWriter)
				defer bar.clear()
				return workbook.Verify(c.Context, paths[0], workbook.Options{Threads: int(c.Uint("threads")), Progress: bar.update})
			})
		},
	}
}

func printVerification(w io.Writer, name string, r *workbook.Result) {
	fmt.Fprintf(w, "%s: %s\n", name, r.Status)
	for _, issue := range r.Issues {
		fmt.Fprintf(w, " %s  %s\n", placeOf(issue), issue.Message)
	}
}
