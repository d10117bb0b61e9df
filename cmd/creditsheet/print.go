package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

// forEachWorkbook goes on past a workbook that fails, and ends with the gravest status.
func forEachWorkbook(c *cli.Context, groups [][]string, show func(io.Writer, string, *workbook.Result), do func([]string) (*workbook.Result, error)) error {
	if len(groups) == 0 {
		return fmt.Errorf("name a workbook, as in: %s book.xlsx", c.Command.HelpName)
	}
	status := statusDone
	for _, paths := range groups {
		result, err := do(paths)
		if result != nil && c.Bool("json") {
			err = errors.Join(err, result.WriteJSON(c.App.Writer))
		} else if err == nil {
			show(c.App.Writer, paths[0], result)
		}
		switch {
		case c.Context.Err() != nil && err != nil:
			return err
		case err != nil:
			complain(c.App.ErrWriter, err)
			status = statusNotRun
		case result.HasErrors():
			status = max(status, statusHasErrors)
		}
	}
	return exitStatus(status)
}

func printRun(w io.Writer, name string, r *workbook.Result) {
	fmt.Fprintf(w, "%s: %s\n", name, r.Status)
	const most = 20
	for i, issue := range r.Issues {
		if issue.Severity == "note" {
			break
		}
		if i == most {
			fmt.Fprintln(w, "  The rest are on the Issues sheet.")
			break
		}
		printIssue(w, issue)
	}
	printHeadlines(w, r.Headlines)
	fmt.Fprintf(w, "\nResults: %s\n", r.Output)
}

func printHeadlines(w io.Writer, headlines []workbook.Headline) {
	labelWidth := 0
	valueWidth := 0
	section := ""
	for _, h := range headlines {
		labelWidth = max(labelWidth, utf8.RuneCountInString(h.Label))
		valueWidth = max(valueWidth, utf8.RuneCountInString(h.Value))
	}
	for _, h := range headlines {
		if h.Section != section {
			section = h.Section
			fmt.Fprintf(w, "\n%s\n", section)
		}
		fmt.Fprintf(w, "  %-*s  %*s", labelWidth, h.Label, valueWidth, h.Value)
		if h.StdError != "" {
			fmt.Fprintf(w, "  ± %s", h.StdError)
		}
		fmt.Fprintln(w)
	}
}

func printCheck(w io.Writer, name string, r *workbook.Result) {
	if r.HasErrors() {
		fmt.Fprintf(w, "%s has errors.\n", name)
	} else {
		fmt.Fprintf(w, "%s has no errors.\n", name)
	}
	for _, issue := range r.Issues {
		printIssue(w, issue)
	}
}

func printIssue(w io.Writer, issue workbook.Issue) {
	fmt.Fprintf(w, "  %s%s: %s\n", issue.Severity, placeOf(issue), issue.Message)
}

// placeOf gives " Sheet!A1", " Sheet" or "".
func placeOf(issue workbook.Issue) string {
	return strings.TrimRight(strings.TrimSuffix(" "+issue.Sheet+"!"+issue.Cell, "!"), " ")
}
