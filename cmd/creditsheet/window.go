package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
)

const welcome = `creditsheet calculates credit risk for Excel workbooks and CSV files.

To calculate a workbook, drag it onto this program's icon. The results are
written beside it: book.xlsx gives book.results.xlsx. Your file is not changed.

For a sample, a blank template or a folder that serves a whole team, open a
Command Prompt in this program's folder and type:

    creditsheet sample bank
    creditsheet template bank
    creditsheet --help

The guide is docs\guide.md, which came with this program.
`

// executeInOwnWindow is execute for a console that closes when the program ends. After a
// double click, or files dragged onto the program, it waits until the output has been read.
// A command, as in a scheduled task, never waits.
func executeInOwnWindow(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	status := statusDone
	switch {
	case len(args) < 2:
		fmt.Fprint(stdout, welcome)
	case newApp().Command(args[1]) != nil || slices.Contains([]string{"help", "h"}, args[1]) || strings.HasPrefix(args[1], "-"):
		return execute(ctx, args, stdout, stderr)
	default:
		status = execute(ctx, args, stdout, stderr)
	}
	fmt.Fprint(stdout, "\nPress Enter to close this window.")
	_, _ = bufio.NewReader(stdin).ReadString('\n')
	return status
}
