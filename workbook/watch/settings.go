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
	path     string
	stamp    stamp
	inFolder bool   // it is a folder-settings workbook, and not Options.With
	rival    string // the name of a second folder-settings workbook beside it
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
	return settings{path: w.With, stamp: stampOf(w.With)}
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
	own := settings{path: path, stamp: stampOf(path), inFolder: true}
	if len(names) > 1 {
		own.rival = names[1]
	}
	return own
}

// is reports whether path leads to the settings file.
func (s settings) is(path string) bool {
	if s.path == "" || !strings.EqualFold(filepath.Base(s.path), filepath.Base(path)) {
		return false
	}
	ours, errOurs := os.Stat(s.path)
	other, errOther := os.Stat(path)
	return errOurs == nil && errOther == nil && os.SameFile(ours, other)
}

// steady reports whether the file is as it was listed.
func (s settings) steady() bool { return s.path == "" || stampOf(s.path) == s.stamp }

// loadSettings gives the file, or nil if there is none. It fails unless all of the file
// can be read, as a workbook that is calculated without it would have other figures.
func (w *watcher) loadSettings(ctx context.Context, s settings) (*pipeline.File, error) {
	switch {
	case s.path == "":
		return nil, nil
	case s.rival != "":
		return nil, fmt.Errorf("both %s and %s hold settings for this folder. Remove one", s.path, s.rival)
	case s.inFolder && s.stamp != stamp{} && !pipeline.IsFile(s.path):
		return nil, fmt.Errorf("%s is a link, and links are not followed. Put a copy of the file in its place", s.path)
	}
	files, err := pipeline.Load([]string{s.path})
	if _, checked := w.readable.Load(s); err == nil && !checked {
		err = pipeline.CheckWith(ctx, files[0])
	}
	if err != nil {
		return nil, fmt.Errorf("the settings in %s cannot be read: %w", s.path, err)
	}
	w.readable.Store(s, true)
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
	if err := w.join(ctx, &now); err != nil {
		w.Log.Error("cannot tell which CSV files belong together", "folder", dir, "reason", err)
	}
	w.joinings[dir] = now
	return now.joined
}

func (w *watcher) join(ctx context.Context, j *joining) (err error) {
	defer survive(&err)
	with, _ := w.loadSettings(ctx, j.settings) // each job reports settings that cannot be read
	j.joined = pipeline.JoinedSheets(ctx, j.texts, w.Settings, with)
	return nil
}
