package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

func templateCommand() *cli.Command {
	return stockCommand("template", "list the blank input workbooks, or write one", workbook.Templates())
}

func sampleCommand() *cli.Command {
	return stockCommand("sample", "list the filled workbooks, or write one; bank is the full demonstration", workbook.Samples())
}

func stockCommand(name, usage string, stock []workbook.Stock) *cli.Command {
	return &cli.Command{
		Name: name, Usage: usage, ArgsUsage: "[NAME]",
		Flags: []cli.Flag{outputFlag("write it to `OUT`, a file or a folder, in place of NAME.xlsx")},
		Action: func(c *cli.Context) error {
			if !c.Args().Present() && !c.IsSet("output") {
				return listStock(c, stock)
			}
			var names []string
			for _, s := range stock {
				names = append(names, s.Name)
				if c.NArg() == 1 && strings.EqualFold(s.Name, c.Args().First()) {
					return saveStock(c, s)
				}
			}
			return fmt.Errorf("name one %s: %s", name, strings.Join(names, ", "))
		},
	}
}

func listStock(c *cli.Context, stock []workbook.Stock) error {
	w := tabwriter.NewWriter(c.App.Writer, 0, 0, 2, ' ', 0)
	for _, s := range stock {
		fmt.Fprintf(w, "%s\t%s\n", s.Name, s.About)
	}
	return w.Flush()
}

func saveStock(c *cli.Context, s workbook.Stock) error {
	path := cmp.Or(c.String("output"), ".")
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, s.Name+".xlsx")
		if _, err := os.Stat(path); err == nil {
			return fmt.Errorf("%s exists, and may hold your work. To write over it, name it with -o", path)
		}
	}
	if err := s.Save(path); err != nil {
		return err
	}
	fmt.Fprintln(c.App.Writer, "Wrote", path)
	return nil
}
