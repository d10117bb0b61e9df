package main

import (
	"errors"
	"log/slog"
	"time"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook/watch"
)

func watchCommand() *cli.Command {
	return &cli.Command{
		Name: "watch", Usage: "give back each workbook that is dropped in a folder, with its results", ArgsUsage: "DIR",
		Description: "It serves DIR and the folders below it until it is stopped, and logs to standard error.\n" +
			"With --once the exit status is 0 if every workbook was answered, if only with its errors, and 2 otherwise.",
		Flags: []cli.Flag{
			switchFlag("in-place", "write the results into each workbook itself"),
			&cli.DurationFlag{Name: "poll", Value: 2 * time.Second, Usage: "list the folder every `TIME`, as network shares send no events"},
			switchFlag("once", "serve what is in the folder now, and end"),
			&cli.DurationFlag{Name: "limit", Value: 10 * time.Minute, Usage: "refuse a workbook that needs more computing than `TIME`"},
			&cli.StringFlag{Name: "with", Usage: "take settings, answers and sheets from `FILE` in folders that have no folder-settings.xlsx", TakesFile: true},
			setFlag(),
		},
		Action: watchFolder,
	}
}

func watchFolder(c *cli.Context) error {
	switch {
	case c.NArg() != 1:
		return errors.New("name one folder, as in: creditsheet watch inbox")
	case c.Duration("poll") <= 0 || c.Duration("limit") <= 0:
		return errors.New("--poll and --limit must be times above zero, such as 2s or 10m")
	}
	return watch.Run(c.Context, c.Args().First(), watch.Options{
		InPlace: c.Bool("in-place"), Once: c.Bool("once"), Poll: c.Duration("poll"), Limit: c.Duration("limit"),
		Settings: c.StringSlice("set"), With: c.String("with"), Log: slog.New(slog.NewTextHandler(c.App.ErrWriter, nil)),
	})
}
