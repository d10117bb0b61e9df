package watch

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// drop is a workbook as a listing shows it.
type drop struct {
	Paths    []string // one file, or CSV files that are its sheets; or a result that has no input
	Stamps   []stamp
	Output   string // where its result goes, if not in place
	Result   stamp  // of Output; zero if there is none
	Settings settings
}

// alone holds for a result whose input is gone.
func (d drop) alone() bool { return d.Paths[0] == d.Output }

func (d drop) sameInput(other drop) bool {
	return d.Output == other.Output && slices.Equal(d.Paths, other.Paths) && slices.Equal(d.Stamps, other.Stamps) && d.Settings == other.Settings
}

// steady reports whether the workbook and its settings are as they were listed.
func (d drop) steady() bool { return slices.Equal(d.Stamps, stampsOf(d.Paths)) && d.Settings.steady() }

// stamp tells that a file may have changed. Only its content tells that it has.
type stamp struct{ Size, Modified, Touched int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano(), touched(info)}
}

// resultStamp leaves out the time of a change of rights, which we make ourselves when we pass on the input's.
func resultStamp(path string) stamp {
	s := stampOf(path)
	s.Touched = 0
	return s
}

func stampsOf(paths []string) []stamp {
	stamps := make([]stamp, len(paths))
	for i, path := range paths {
		stamps[i] = stampOf(path)
	}
	return stamps
}

// inputKinds are the extensions that get an answer, in the order of their claim
// to the name book.results.xlsx. Those from .xls on are answered with what to do.
var inputKinds = []string{".xlsx", ".xlsm", ".xltx", ".xltm", ".csv", ".tsv", ".xls", ".xlsb", ".ods"}

func kindOf(name string) int { return slices.Index(inputKinds, strings.ToLower(filepath.Ext(name))) }

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// isHidden holds for lock files, temporary files, and the folders of systems and sync clients.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") ||
		slices.Contains([]string{"$recycle.bin", "#recycle", "system volume information", "lost+found", "__macosx"}, strings.ToLower(name))
}

func isInput(name string) bool {
	lower := strings.ToLower(stem(name))
	setAside := strings.HasSuffix(lower, pipeline.ResultsSuffix+asideSuffix)
	kept := strings.Contains(lower, pipeline.ResultsSuffix+pipeline.KeptSuffix)
	filledLayout := strings.Contains(lower, pipeline.ResultsSuffix+pipeline.ReturnSuffix)
	return kindOf(name) >= 0 && !strings.HasSuffix(lower, pipeline.ResultsSuffix) && !setAside && !kept && !filledLayout
}

func isResult(name string) bool {
	return strings.HasSuffix(strings.ToLower(stem(name)), pipeline.ResultsSuffix) && pipeline.ResultsExt(name) == filepath.Ext(name)
}

// mostGlanced is the number of workbooks up to which each is glanced at between polls.
const mostGlanced = 100

// survey lists the workbooks in all folders, by their first path.
func (w *watcher) survey(ctx context.Context) map[string]drop {
	found := make(map[string]drop)
	failedBefore := w.unlisted
	w.glanced = make(map[string]stamp)
	w.unlisted = make(map[string]error)
	w.list(ctx, w.root, w.defaultSettings(), found)
	if len(found) <= mostGlanced {
		for path, d := range found {
			w.glanced[path] = d.Stamps[0]
			w.glanced[d.Output] = stampOf(d.Output)
		}
	}
	for dir, err := range w.unlisted {
		if failedBefore[dir] == nil {
			w.Log.Warn("cannot list the folder; will keep trying", "folder", dir, "reason", err)
		}
	}
	for dir := range failedBefore {
		if _, ok := w.glanced[dir]; ok && w.unlisted[dir] == nil {
			w.Log.Info("the folder is back", "folder", dir)
		}
	}
	return found
}

// list passes over symbolic links, which could lead out of the folder or in a circle.
func (w *watcher) list(ctx context.Context, dir string, inherited settings, found map[string]drop) {
	w.follow(dir)
	w.glanced[dir] = stampOf(dir)
	entries, err := xlsx.ListFolder(dir)
	if err != nil {
		if dir == w.root || !errors.Is(err, fs.ErrNotExist) {
			w.unlisted[dir] = err
		}
		return
	}
	xlsx.Sweep(dir, entries)
	given := settings{Path: w.With} // which gets no result either
	nearest := nearestSettings(dir, entries, inherited)
	if nearest.Path != "" {
		w.glanced[nearest.Path] = nearest.Stamp
	}
	var inputs, results []string
	present := make(map[string]bool, len(entries))
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		present[path] = true
		switch {
		case isHidden(e.Name()):
		case e.IsDir() && w.isExcluded(path):
		case e.IsDir():
			w.list(ctx, path, nearest, found)
		case e.Type()&^fs.ModeIrregular != 0: // Windows calls the files of sync clients irregular
		case isFolderSettings(e.Name()):
		case isInput(e.Name()) && !given.is(path):
			inputs = append(inputs, path)
		case isResult(e.Name()) && !given.is(path):
			results = append(results, path)
		}
	}
	slices.SortStableFunc(inputs, func(a, b string) int { return kindOf(a) - kindOf(b) })
	drops := assign(inputs, w.joinedSheets(ctx, dir, inputs, nearest), present)
	for _, d := range append(drops, unclaimed(results, drops)...) {
		d.Stamps = stampsOf(d.Paths)
		d.Result = resultStamp(d.Output)
		if !nearest.is(d.Output) { // a result that is its own settings would never be current
			d.Settings = nearest
		}
		found[d.Paths[0]] = d
	}
}

// assign sorts a folder's inputs into workbooks, each with an output of its own. The sheets make one.
// Beside book.xlsx, book.csv gives book.csv.results.xlsx, and it keeps that name
// for as long as the file is there.
func assign(inputs, sheets []string, present map[string]bool) []drop {
	var drops []drop
	claimed := make(map[string]bool) // in lower case, as many file systems ignore it
	for _, path := range inputs {
		d := drop{Paths: []string{path}, Output: pipeline.ResultsPath(path)}
		if i := slices.Index(sheets, path); i > 0 {
			continue
		} else if i == 0 {
			d.Paths = sheets
		}
		for name := path; claimed[strings.ToLower(d.Output)] || name == path && hasLongName(path, present); {
			name += filepath.Ext(path)
			d.Output = pipeline.ResultsPath(name)
		}
		claimed[strings.ToLower(d.Output)] = true
		drops = append(drops, d)
	}
	return drops
}

// unclaimed gives a drop for each result that belongs to none of the workbooks.
func unclaimed(results []string, workbooks []drop) []drop {
	claimed := make(map[string]bool)
	for _, d := range workbooks {
		claimed[strings.ToLower(d.Output)] = true
		for _, path := range d.Paths[1:] {
			claimed[strings.ToLower(pipeline.ResultsPath(path))] = true
		}
	}
	var drops []drop
	for _, path := range results {
		if !claimed[strings.ToLower(path)] {
			drops = append(drops, drop{Paths: []string{path}, Output: path})
		}
	}
	return drops
}

// hasLongName reports whether there is a result such as book.csv.results.xlsx
// that belongs to no book.csv.xlsx.
func hasLongName(path string, present map[string]bool) bool {
	return present[pipeline.ResultsPath(path+filepath.Ext(path))] && !present[path+pipeline.ResultsExt(path)]
}

// isUnlisted reports whether a file lies below a folder that could not be
// listed, which is not to say that it is gone.
func (w *watcher) isUnlisted(path string) bool {
	for dir := filepath.Dir(path); dir != path; path, dir = dir, filepath.Dir(dir) {
		if w.unlisted[dir] != nil {
			return true
		}
	}
	return false
}

// glance reports whether a folder has gained or lost a file, or a workbook has been written over.
func (w *watcher) glance() bool {
	for path, last := range w.glanced {
		if stampOf(path) != last {
			return true
		}
	}
	return false
}
