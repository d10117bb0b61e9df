package main

import (
	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name: "check", Usage: "read and validate workbooks, and write nothing", ArgsUsage: "FILE...",
		Flags: []cli.Flag{switchFlag("json", "print the issues as JSON"), setFlag(), withFlag(), previousFlag()},
		Action: func(c *cli.Context) error {
			return forEachWorkbook(c, inputGroups(c), printCheck, func(paths []string) (*workbook.Result, error) {
				return workbook.Check(c.Context, paths, inputOptions(c))
			})
		},
	}
}
