package watch

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/pipeline"
)

// folderSettingsStem names the workbook whose settings, answers and sheets serve
// its folder and the folders below it.
const folderSettingsStem = "folder-settings"

// settings is the With file of a folder, as a listing shows it. The zero value is none.
type settings struct {
	Path     string
	Stamp    stamp
	InFolder bool   // it is a folder-settings workbook, and not Options.With
	Rival    string // the name of a second folder-settings workbook beside it
}

// isFolderSettings holds for any kind of workbook of that name. One that cannot be
// read then stops the folder, where otherwise it would be passed over in silence.
func isFolderSettings(name string) bool {
	return strings.EqualFold(stem(name), folderSettingsStem) && kindOf(name) >= 0 && !pipeline.IsCSV(name)
}

// defaultSettings gives the settings of the folders that have none.
func (w *watcher) defaultSettings() settings {
	if w.With == "" {
		return settings{}
	}
	return settings{Path: w.With, Stamp: stampOf(w.With)}
}

// nearestSettings gives a folder's own settings, or else those that it inherits.
func nearestSettings(dir string, entries []fs.DirEntry, inherited settings) settings {
	var names []string
	for _, e := range entries {
		if !e.IsDir() && isFolderSettings(e.Name()) {
			names = append(names, e.Name())
		}
	}
	if len(names) == 0 {
		return inherited
	}
	path := filepath.Join(dir, names[0])
	own := settings{Path: path, Stamp: stampOf(path), InFolder: true}
	if len(names) > 1 {
		own.Rival = names[1]
	}
	return own
}

// is reports whether path leads to the settings file.
func (s settings) is(path string) bool {
	if s.Path == "" || !strings.EqualFold(filepath.Base(s.Path), filepath.Base(path)) {
		return false
	}
	ours, errOurs := os.Stat(s.Path)
	other, errOther := os.Stat(path)
	return errOurs == nil && errOther == nil && os.SameFile(ours, other)
}

// steady reports whether the file is as it was listed.
func (s settings) steady() bool { return s.Path == "" || stampOf(s.Path) == s.Stamp }

// loadSettings gives the file, or nil if there is none. It fails unless all of the file
// can be read, as a workbook that is calculated without it would have other figures.
func (t *task) loadSettings(ctx context.Context) (*pipeline.File, error) {
	s := t.Settings
	switch {
	case s.Path == "":
		return nil, nil
	case s.Rival != "":
		return nil, fmt.Errorf("both %s and %s hold settings for this folder. Remove one", s.Path, s.Rival)
	case s.InFolder && s.Stamp != stamp{} && !pipeline.IsFile(s.Path):
		return nil, fmt.Errorf("%s is a link, and links are not followed. Put a copy of the file in its place", s.Path)
	}
	files, err := t.loadFiles([]string{s.Path})
	if _, checked := t.performer.readable.Load(s); err == nil && !checked && t.Kind != refuseStep {
		err = pipeline.CheckWith(ctx, files[0])
	}
	if err != nil {
		return nil, fmt.Errorf("the settings in %s cannot be read: %w", s.Path, err)
	}
	if t.Kind != refuseStep { // which must outlive settings that end a worker
		t.performer.readable.Store(s, true)
	}
	return &files[0], nil
}

// joining remembers which of a folder's CSV files are one workbook, as finding that out reads the settings.
type joining struct {
	settings settings
	texts    []string
	stamps   []stamp // of those texts that hold settings
	joined   []string
}

// joinedSheets gives the inputs of a folder that are the sheets of one workbook.
func (w *watcher) joinedSheets(ctx context.Context, dir string, inputs []string, s settings) []string {
	now := joining{settings: s}
	for _, path := range inputs {
		if pipeline.IsCSV(path) {
			now.texts = append(now.texts, path)
		}
		if pipeline.IsCSV(path) && pipeline.IsSettingsCSV(path) {
			now.stamps = append(now.stamps, stampOf(path))
		}
	}
	if len(now.texts) < 2 {
		return nil
	}
	last := w.joinings[dir]
	if last.settings == s && slices.Equal(last.texts, now.texts) && slices.Equal(last.stamps, now.stamps) {
		return last.joined
	}
	out, err := w.perform(ctx, step{Kind: joinStep, Drop: drop{Paths: now.texts, Settings: s}})
	now.joined = out.Joined
	if err != nil {
		w.Log.Error("cannot read which CSV files belong together; going by their names", "folder", dir, "reason", err)
		now.joined = pipeline.JoinedByName(now.texts)
	}
	if err == nil || endedWorker(err) {
		w.joinings[dir] = now
	}
	return now.joined
}

// join finds which of the task's CSV files are one workbook.
func (t *task) join(ctx context.Context) []string {
	with, _ := t.loadSettings(ctx) // each job reports settings that cannot be read
	return pipeline.JoinedSheets(ctx, t.Paths, t.Rules.Overrides, with)
}
