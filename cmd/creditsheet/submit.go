package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

func submitCommand() *cli.Command {
	return &cli.Command{
		Name: "submit", Usage: "prepare a regulatory return from a workbook; it does not file it", ArgsUsage: "FILE",
		Description: "The return comes in our own layout, with its validation and the capital behind it, or in a copy of the blank given by --into.\n" +
			"A book with errors gives no return. The exit status is 0 when done, 1 if the book has errors, and 2 if it could not be run.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "form", Usage: "the `RETURN`: corep, eu-ov1, eu-cr4, eu-cr5, eu-cr6, eu-cr8 or basel-cr6"},
			&cli.StringFlag{Name: "into", Usage: "fill a copy of the supervisor's or your own `BLANK` workbook", TakesFile: true},
			&cli.StringFlag{Name: "xbrl", Usage: "write the xBRL-CSV package of COREP into the folder `DIR`; BLANK must be the EBA's annotated layout", TakesFile: true},
			outputFlag("write the return to `OUT`"),
			switchFlag("json", "print all tables and issues as JSON; without -o, write no workbook"),
			setFlag(), withFlag(), previousFlag(),
		},
		Action: submit,
	}
}

func submit(c *cli.Context) error {
	groups := inputGroups(c)
	switch {
	case len(groups) > 1:
		return errors.New("a return is prepared from one workbook at a time")
	case c.IsSet("xbrl") && c.String("xbrl") == "":
		return errors.New("name the folder for the package, as in --xbrl packages")
	case !c.IsSet("form"):
		return errors.New("name the return with --form, as in --form corep")
	case c.String("output") == "" && !c.Bool("json") && c.String("xbrl") == "":
		return errors.New("name the file to write with -o, as in -o return.xlsx")
	}
	return forEachWorkbook(c, groups, printReturn, func(paths []string) (*workbook.Result, error) {
		return workbook.Submit(c.Context, paths, workbook.SubmitOptions{
			Form: c.String("form"), Into: c.String("into"), XBRL: c.String("xbrl"), Output: c.String("output"),
			Settings: c.StringSlice("set"), With: c.String("with"), Previous: c.String("previous"),
		})
	})
}

// printReturn lists every error and warning, as a filled blank has no Issues sheet.
func printReturn(w io.Writer, name string, r *workbook.Result) {
	fmt.Fprintf(w, "%s: %s\n", name, r.Status)
	for _, issue := range r.Issues {
		if issue.Severity != "note" {
			printIssue(w, issue)
		}
	}
	printHeadlines(w, r.Headlines)
	if r.Output != "" {
		fmt.Fprintf(w, "\nPrepared, not filed: %s\n", r.Output)
	}
	if r.Package != "" {
		fmt.Fprintf(w, "Package, not sent: %s\n", r.Package)
	}
}
