package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// isWorkbookName reports whether a name ends as that of a file that is calculated, or answered with what to do.
func isWorkbookName(name string) bool {
	endings := []string{".xlsx", ".xlsm", ".xltx", ".xltm", ".csv", ".tsv", ".xls", ".xlsb", ".ods"}
	return slices.Contains(endings, strings.ToLower(filepath.Ext(name)))
}

// withRun makes "creditsheet book.xlsx" a run. Windows starts a program so when files are dragged onto it.
func withRun(app *cli.App, args []string) []string {
	if len(args) < 2 || app.Command(args[1]) != nil || strings.HasPrefix(args[1], "-") {
		return args
	}
	if !isWorkbookName(args[1]) && !strings.EqualFold(filepath.Ext(args[1]), ".txt") {
		return args
	}
	return slices.Insert(slices.Clone(args), 1, "run")
}

// fileArguments gives the files on the command line. Windows leaves wildcards to the program.
func fileArguments(c *cli.Context) []string {
	if runtime.GOOS != "windows" {
		return c.Args().Slice()
	}
	var paths []string
	for _, arg := range c.Args().Slice() {
		paths = append(paths, expandWildcards(arg)...)
	}
	return paths
}

// expandWildcards gives the files that * and ? match, in any case, but for lock files and
// other hidden ones. A pattern that matches nothing stays, and is reported as missing.
func expandWildcards(pattern string) []string {
	volume := filepath.VolumeName(pattern) // which may hold a question mark, as in \\?\C:
	if !strings.ContainsAny(pattern[len(volume):], "*?") {
		return []string{pattern}
	}
	dir, name := filepath.Split(pattern)
	folders := []string{dir}
	if parent := strings.TrimRight(dir, `/\`); strings.ContainsAny(dir[len(volume):], "*?") {
		folders = expandWildcards(parent)
	}
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(strings.ToValidUTF8(name, "?")))
	matching := regexp.MustCompile("(?i)^" + wildcards + "$")
	var paths []string
	for _, folder := range folders {
		entries, _ := os.ReadDir(cmp.Or(folder, "."))
		for _, e := range entries {
			if matching.MatchString(e.Name()) && !strings.ContainsAny(e.Name()[:1], "~.") {
				paths = append(paths, filepath.Join(folder, e.Name()))
			}
		}
	}
	if len(paths) == 0 {
		return []string{pattern}
	}
	return paths
}
