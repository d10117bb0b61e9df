package pipeline

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/questions"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// previousChoice is the file that the request or the setting Previous file names, if any does.
type previousChoice struct {
	name      string      // as it was given; "" if no file is named
	at        issue.Place // of the setting
	source    string      // where the setting's file is looked for; "" for a file that the request gives
	forFolder bool        // the setting stands in the shared file
	opened    *openedPrevious
	err       error // why the file cannot be used
}

// openChosen opens the file that the request gives.
func openChosen(ctx context.Context, file *PreviousFile) previousChoice {
	c := previousChoice{name: file.Name}
	c.opened, c.err = file.open(ctx)
	return c
}

// chosenBySetting opens the file that the setting Previous file names.
func chosenBySetting(ctx context.Context, req Request, in *input) previousChoice {
	setting := movement.PreviousFile
	if !in.Settings.Given(setting) || !in.Settings.Has(setting) {
		return previousChoice{}
	}
	c := previousChoice{name: in.Settings.Text(setting), at: in.Settings.Place(setting), source: fromOwnFolder}
	c.forFolder = slices.ContainsFunc(in.shared, func(s sharedSheet) bool { return s.Name == c.at.Sheet })
	if c.forFolder && req.SharedFolder.Dir != "" {
		c.source = fromSharedFolder
	}
	file, err := req.folder(c.source).loadPrevious(c.name)
	if err == nil {
		c.opened, err = file.open(ctx)
	}
	c.err = err
	return c
}

func (req Request) folder(source string) Folder {
	if source == fromSharedFolder {
		return req.SharedFolder
	}
	return req.Folder
}

// answers gives those answers of the chosen file that may hold for the next export.
func (c previousChoice) answers(req Request) questions.Stored {
	if c.opened == nil || c.opened.isOfThisPeriod(req) {
		return nil
	}
	return slices.Concat(c.opened.answers.Own, c.opened.answers.Carried).Without(movement.PeriodTopics...)
}

// AsideSuffix stands before the extension of a result that a watcher has set aside, as its input has changed.
const AsideSuffix = ".out-of-date"

// loadPrevious is LoadPrevious inside the folder. A result that was set aside is found under its usual name.
func (f Folder) loadPrevious(name string) (*PreviousFile, error) {
	file, err := f.Load(name)
	ext := filepath.Ext(name)
	if errors.Is(err, ErrNotFound) {
		aside, errAside := f.Load(strings.TrimSuffix(name, ext) + AsideSuffix + ext)
		if errAside == nil {
			aside.Name = strings.TrimSuffix(aside.Name, AsideSuffix+ext) + ext
			return &PreviousFile{File: aside}, nil
		}
	}
	if err != nil {
		return nil, err
	}
	p := &PreviousFile{File: file}
	if beside, err := f.Load(ResultsPath(name)); err == nil {
		p.Beside = &beside
	}
	return p, nil
}

// settlePrevious gives the input its previous period: from the chosen file, else from
// twins, else from the copies that the workbook holds of the file that an earlier run was given.
func (in *input) settlePrevious(ctx context.Context, req Request, c previousChoice) {
	in.previous = fromTwins(in)
	var err error
	switch {
	case c.opened != nil:
		if in.previous != nil {
			in.Log.Notef(c.at, "The previous period is taken from %s, so this is not read: %s.", c.name, spelling.SomeWords(in.previous.twins))
		}
		in.previous, err = in.periodOfFile(ctx, req, c)
	case c.name != "":
		in.previous, err = in.periodWithoutFile(ctx, c)
	case in.previous == nil:
		c.name = "the copies in this workbook"
		in.previous, err = in.source.heldPrevious(ctx)
		if in.previous != nil && in.previous.bySetting {
			in.previous = nil // the setting has been cleared since
		}
		if in.previous != nil {
			in.Log.Notef(issue.Place{}, "The previous period is read from this workbook's copies of the sheets of %s. For another period, name its file in the setting Previous file.", in.previous.file)
		}
	}
	if c.source != "" {
		in.namedFiles = []report.Entry{{Item: namedFileItem + c.name, Value: c.state(), Source: c.source}}
	}
	if err != nil {
		in.previous = nil
		in.Log.Errorf(c.at, "No movement is shown, as the previous period cannot be read from %s: %v.", c.name, err)
	}
	if in.previous != nil {
		in.previous.forFolder = c.forFolder
	}
}

func (in *input) periodOfFile(ctx context.Context, req Request, c previousChoice) (*previous, error) {
	if c.opened.isOfThisPeriod(req) {
		// The export keeps its name from month to month, and this month's result has replaced the one that was meant.
		held, err := c.opened.heldPrevious(ctx)
		switch {
		case held != nil || err != nil:
			in.Log.Notef(c.at, "%s is of this same period, so the period that it was compared with is used again.", c.name)
			return held, err
		case c.source != "": // a folder's setting holds for the previous file too
			in.Log.Notef(c.at, "%s is of this same period, so no movement is shown. For that, name the workbook or the result of the period before.", c.name)
			return nil, nil
		}
	}
	taken := append(in.source.names(), spelling.Each(in.shared, func(s sharedSheet) string { return s.Name })...)
	p, err := c.opened.period(ctx, taken)
	if err != nil {
		return nil, err
	}
	p.borrow(in, taken)
	in.previousHash = c.opened.Hash()
	if !in.hasOwnAnswers && len(c.answers(req)) > 0 {
		in.Log.Notef(c.at, "The answers in %s are used for this period too. Check them on Questions.", p.file)
	}
	return p, nil
}

// periodWithoutFile falls back on the workbook's copies of a file that cannot be had.
func (in *input) periodWithoutFile(ctx context.Context, c previousChoice) (*previous, error) {
	held, err := in.source.heldPrevious(ctx)
	switch {
	case err != nil:
		return nil, err
	case held != nil && errors.Is(c.err, errNoFolder):
		return held, nil
	case held != nil && errors.Is(c.err, ErrNotFound) && isNamed(held.file, c.name):
		in.Log.Notef(c.at, "%s is not in this folder, so the previous period is read from this workbook's copies of its sheets.", c.name)
		return held, nil
	case errors.Is(c.err, errNoFolder):
		return nil, nil // the run that is being verified had no previous period either
	}
	return nil, c.err
}

// isNamed reports whether a setting's name for a file leads to a file of some name, or to the input of that result.
func isNamed(file, name string) bool {
	base := name[strings.LastIndexAny(name, `/\`)+1:]
	return strings.EqualFold(file, base) || strings.EqualFold(file, ResultsPath(base))
}

// The Run record has the file that a setting names, so that a watcher can tell when that file has changed.
const (
	namedFileItem    = "Named file: "
	fromOwnFolder    = "in the workbook's folder"
	fromSharedFolder = "in the folder of its settings"
)

// state names the content of the file, or says that it has none to read.
func (c previousChoice) state() string {
	if c.opened == nil {
		return "not read"
	}
	return c.opened.inputHash()
}

// namedPaths gives the paths of the files that a Run record says its settings named, and of the results beside those files.
func namedPaths(req Request, record []report.Entry) (paths []string) {
	for _, e := range record {
		name, found := strings.CutPrefix(e.Item, namedFileItem)
		if path, err := req.folder(e.Source).Path(name); found && err == nil {
			paths = append(paths, path, ResultsPath(path))
		}
	}
	return append(paths, layoutPaths(req, record)...)
}

// NamedPaths gives the files, other than its input, whose change may put a result out of date.
func (r *Result) NamedPaths(req Request) []string { return namedPaths(req, r.Report.Record) }

// namedFileChanged reports whether a file that a result's settings name holds other input than the
// result was calculated with. A file that was taken away leaves the result as good as it was.
func namedFileChanged(ctx context.Context, req Request, record []report.Entry) bool {
	return slices.ContainsFunc(record, func(e report.Entry) bool {
		name, found := strings.CutPrefix(e.Item, namedFileItem)
		if !found {
			return false
		}
		file, err := req.folder(e.Source).loadPrevious(name)
		if err != nil {
			return false
		}
		opened, err := file.open(ctx)
		return err == nil && !opened.isOfThisPeriod(req) && opened.inputHash() != e.Value
	})
}
