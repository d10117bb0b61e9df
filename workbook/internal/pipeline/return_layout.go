package pipeline

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/filing"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// ReturnSuffix follows ResultsSuffix in the name of a filled layout. The time of the run
// follows it in turn, as it stands in the name of the package.
const ReturnSuffix = ".return-"

// IsReturnLayout reports whether a file is the EBA's annotated layout, which is no input.
func IsReturnLayout(ctx context.Context, f File) bool {
	if IsCSV(f.Name) || !bytes.Contains(f.Data, []byte("comments")) { // the names of a workbook's parts are not packed
		return false
	}
	_, err := filing.Open(ctx, f.Data)
	return err == nil
}

// FileReturn fills the layout that the setting Return layout names, and saves it with its package
// beside the results. It first retires those of earlier runs. What keeps it from being filled goes
// into the result's issues, so call it before the result is saved.
func (h *Handover) FileReturn(ctx context.Context, r *Result) error {
	namesLayout := func(record []report.Entry) bool { return Recorded(record, returns.Layout.Name) != "" }
	earlier := append([]*Prior{h.revised, h.host}, h.priors...)
	if !namesLayout(r.Report.Record) && !slices.ContainsFunc(earlier, func(p *Prior) bool { return p != nil && namesLayout(p.record) }) {
		return nil
	}
	prefix := strings.TrimSuffix(h.output, filepath.Ext(h.output)) + ReturnSuffix
	for _, name := range retireReturns(prefix) {
		returns.AddIssue(r.Report, issue.Warning, issue.Place{}, "%s is from an earlier run, and could not be marked as out of date. Do not file it.", name)
	}
	if !namesLayout(r.Report.Record) {
		return nil
	}
	filled, ext := r.fillLayout(ctx, h.Request)
	if filled.Package == nil {
		return ctx.Err()
	}
	path := prefix + filing.Stamp(r.Report.Time) + ext
	writeWorkbook := func(w io.Writer) error {
		_, err := w.Write(filled.Workbook)
		return err
	}
	if err := save(ctx, path, h.input, writeWorkbook, nil); err != nil {
		return err
	}
	_ = os.Chtimes(path, time.Time{}, untouchedTime(r.Report.Time)) // failing that, the file is later kept as someone's work
	if err := save(ctx, filepath.Join(filepath.Dir(path), filled.Package.Name), h.input, filled.Package.Write, nil); err != nil {
		return err
	}
	returns.AddIssue(r.Report, issue.Note, r.Report.Filer().Layout.Place, "The filled layout is %s, and its package is %s. Neither was sent to anyone.", filepath.Base(path), filled.Package.Name)
	return nil
}

// fillLayout gives the filled layout with the extension that it must have, or else adds why there is none to the issues.
func (r *Result) fillLayout(ctx context.Context, req Request) (filled returns.Filing, ext string) {
	rep := r.Report
	filer := rep.Filer()
	if filer == nil || r.HasErrors() {
		returns.AddIssue(rep, issue.Warning, issue.Place{}, "The Return layout was not filled and there is no package. For those, the workbook must have a book, no errors, and corep among its Returns.")
		return filled, ""
	}
	named := report.Entry{Item: layoutItem + filer.Layout.Value, Value: "not read", Source: fromOwnFolder}
	isShared := slices.ContainsFunc(rep.Copies, func(s xlsx.Sheet) bool { return s.Name == filer.Layout.Place.Sheet })
	if isShared && req.SharedFolder.Dir != "" {
		named.Source = fromSharedFolder
	}
	layout, err := req.folder(named.Source).Load(filer.Layout.Value)
	if err == nil {
		named.Value = layout.Hash()
		filled, err = fileApart(ctx, rep, layout.Data)
	}
	rep.Record = append(rep.Record, named)
	if err != nil {
		returns.AddIssue(rep, issue.Error, filer.Layout.Place, "There is no filled layout and no package, as %s cannot be used: %v.", filer.Layout.Value, err)
		return returns.Filing{}, ""
	}
	return filled, ResultsExt(layout.Name)
}

// layoutItem starts the line of the Run record that has the hash of the layout, so that a watcher can tell when the layout has changed.
const layoutItem = "Layout file: "

// layoutPaths gives the path of the layout that a Run record names, if it names one.
func layoutPaths(req Request, record []report.Entry) (paths []string) {
	for _, e := range record {
		name, found := strings.CutPrefix(e.Item, layoutItem)
		if path, err := req.folder(e.Source).Path(name); found && err == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// layoutChanged reports whether the layout that a Run record names has come, or has been saved anew.
func layoutChanged(req Request, record []report.Entry) bool {
	return slices.ContainsFunc(record, func(e report.Entry) bool {
		name, found := strings.CutPrefix(e.Item, layoutItem)
		if !found {
			return false
		}
		layout, err := req.folder(e.Source).Load(name)
		return err == nil && layout.Hash() != e.Value
	})
}

// fileApart adds only issues to the report, so that its tables can be verified without the layout.
func fileApart(ctx context.Context, rep *report.Report, layout []byte) (filled returns.Filing, err error) {
	defer recoverInto(&err)
	apart := *rep
	apart.Pages = slices.Clip(rep.Pages)
	apart.Headlines = nil
	filled, err = returns.File(ctx, &apart, returns.Blank{Data: layout, WithPackage: true})
	rep.Issues = apart.Issues
	return filled, err
}

// untouchedTime is the time of last change that we give a filled layout. Any later save moves
// it. It lies a little before the run, on a second that every file system can hold.
func untouchedTime(run time.Time) time.Time {
	return run.Truncate(2 * time.Second).Add(-2 * time.Second)
}

// retireReturns marks the packages of earlier runs as out of date, as they may have been filed. It removes their
// filled layouts, but marks one that someone has saved since. It gives the names of the files that stay as they are.
func retireReturns(prefix string) (stuck []string) {
	dir := filepath.Dir(prefix)
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed cannot be written either, which is reported
	retire := func(name string, isUntouched bool) {
		path := filepath.Join(dir, name)
		err := MayReplace(path)
		if err == nil && isUntouched {
			err = os.Remove(path)
		} else if ext := filepath.Ext(name); err == nil {
			err = os.Rename(path, strings.TrimSuffix(path, ext)+AsideSuffix+ext)
		}
		if err != nil && !errors.Is(err, os.ErrNotExist) {
			stuck = append(stuck, name)
		}
	}
	for _, layout := range entries {
		stamp, isOurs := strings.CutPrefix(stem(layout.Name()), filepath.Base(prefix))
		run, isStamp := filing.TimeOf(stamp)
		info, err := layout.Info()
		if !isOurs || !isStamp || err != nil {
			continue
		}
		for _, e := range entries {
			if strings.Contains(e.Name(), filing.PackageMark) && strings.HasSuffix(e.Name(), "_"+stamp+".zip") {
				retire(e.Name(), false)
			}
		}
		retire(layout.Name(), info.ModTime().Equal(untouchedTime(run)))
	}
	return stuck
}
