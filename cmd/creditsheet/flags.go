package main

import (
	"runtime"
	"slices"
	"strings"

	"creditsheet/workbook"

	"github.com/urfave/cli/v2"
)

func outputFlag(usage string) cli.Flag {
	return &cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: usage, TakesFile: true}
}

func switchFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

func setFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "set", Usage: "override a setting, as `\"Name=Value\"`", KeepSpace: true}
}

func withFlag() cli.Flag {
	return &cli.StringFlag{Name: "with", Usage: "take settings, answers, maps and rates from the workbook `FILE` where the input has none", TakesFile: true}
}

func previousFlag() cli.Flag {
	return &cli.StringFlag{Name: "previous", Usage: "explain the movement since the period of `FILE`, a workbook or a result", TakesFile: true}
}

// inputOptions gives what the flags say about reading the input.
func inputOptions(c *cli.Context) workbook.Options {
	return workbook.Options{Settings: c.StringSlice("set"), With: c.String("with"), Previous: c.String("previous")}
}

// inputGroups sorts the files on the command line into workbooks.
func inputGroups(c *cli.Context) [][]string {
	return workbook.GroupWith(c.Context, fileArguments(c), inputOptions(c))
}

func threadsFlag() cli.Flag {
	return &cli.UintFlag{
		Name: "threads", Usage: "use at most `N` threads; the results do not depend on it", DefaultText: "all cores",
		// This also holds the packing of sheets and the garbage collector to the limit.
		Action: func(_ *cli.Context, n uint) error {
			if n > 0 && n < uint(runtime.GOMAXPROCS(0)) {
				runtime.GOMAXPROCS(int(n))
			}
			return nil
		},
	}
}

// flagsFirst moves a command's flags ahead of its file names, as urfave/cli
// stops reading flags at the first name.
func flagsFirst(app *cli.App, args []string) []string {
	if len(args) < 3 || app.Command(args[1]) == nil {
		return args
	}
	command := app.Command(args[1])
	words := 2
	if sub := command.Command(args[2]); sub != nil {
		command, words = sub, 3
	}
	takesValue := func(arg string) bool {
		return slices.ContainsFunc(command.Flags, func(f cli.Flag) bool {
			described, ok := f.(cli.DocGenerationFlag)
			return ok && described.TakesValue() && slices.Contains(f.Names(), strings.TrimLeft(arg, "-"))
		})
	}
	flags := slices.Clone(args[:words])
	var names []string
	for rest := args[words:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, []string{"--"}, names, rest[1:])
		case len(arg) < 2 || arg[0] != '-':
			names = append(names, arg)
		case !takesValue(arg):
			flags = append(flags, arg)
		case len(rest) == 1:
			return append(flags, arg) // the library reports the missing value
		default:
			flags = append(flags, arg, rest[1])
			rest = rest[1:]
		}
	}
	return append(flags, names...)
}
