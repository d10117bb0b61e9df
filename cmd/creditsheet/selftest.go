package main

import (
	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

func selftestCommand() *cli.Command {
	return &cli.Command{
		Name: "selftest", Usage: "recalculate the reference figures of every model, and write a validation report",
		Description: "The exit status is 1 if any figure does not reproduce.",
		Flags: []cli.Flag{
			outputFlag("write the report to `OUT` in place of validation.xlsx"),
			switchFlag("json", "print the report as JSON; without -o, write no workbook"),
		},
		Action: func(c *cli.Context) error {
			return forEachWorkbook(c, [][]string{{"selftest"}}, printRun, func([]string) (*workbook.Result, error) {
				bar := newProgress(c.App.ErrWriter)
				defer bar.clear()
				return workbook.SelfTest(c.Context, workbook.Options{
					Output: c.String("output"), NoWorkbook: c.Bool("json") && !c.IsSet("output"), Progress: bar.update,
				})
			})
		},
	}
}
