package workbook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/filing"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// SubmitOptions says which return to prepare.
type SubmitOptions struct {
	Form     string   // such as "corep", "eu-ov1" or "eu-cr6"
	Into     string   // a blank workbook to fill, in place of our own layout; it is not changed
	Output   string   // the file to write; "" writes none
	Settings []string // "Name=Value", which override the Settings sheet
	With     string   // as in Options
	Previous string   // as in Options; C 08.04 and EU CR8 need it, or the setting Previous file

	// XBRL is a folder in which to write the xBRL-CSV package of COREP. Into must then be the EBA's annotated layout.
	XBRL string
}

// Submit prepares a regulatory return from one workbook, or from the CSV files
// that are its sheets. It does not send it to anyone. If the book has errors, or
// the package cannot be written, the errors are in the Result and nothing is
// written. Each figure that finds no cell in the blank is a warning.
func Submit(ctx context.Context, paths []string, o SubmitOptions) (*Result, error) {
	if err := o.check(paths); err != nil {
		return nil, err
	}
	settings := append(slices.Clip(o.Settings), "Analyses="+returns.Keyword, returns.Wanted.Name+"="+o.Form)
	if o.XBRL != "" {
		settings = append(settings, returns.MemoSheets.Name+"=yes")
	}
	r, err := calculate(ctx, paths, Options{Settings: settings, With: o.With, Previous: o.Previous}, false)
	if err != nil {
		return r, err
	}
	rep := r.result.Report
	if r.HasErrors() {
		returns.Withhold(rep)
		return newResult(r.result), nil
	}
	write := func(w io.Writer) error { return pipeline.Standalone(returns.Apart(rep)).Write(ctx, w) }
	var filled returns.Filing
	if o.Into != "" {
		blank, err := pipeline.Load([]string{o.Into})
		if err != nil {
			return nil, err
		}
		filled, err = returns.File(ctx, rep, returns.Blank{Data: blank[0].Data, WithPackage: o.XBRL != ""})
		if err != nil {
			return newResult(r.result), fmt.Errorf("%s: %w", o.Into, err)
		}
		if r.HasErrors() {
			returns.Withhold(rep)
			rep.Verdict = "Nothing was written, as the return cannot be filed as it stands."
			return newResult(r.result), nil
		}
		write = func(w io.Writer) error {
			_, err := w.Write(filled.Workbook)
			return err
		}
	}
	r = newResult(r.result)
	if err := o.save(ctx, r, paths[0], write, filled.Package); err != nil {
		return nil, err
	}
	return r, nil
}

// save writes the return and then any package, and notes their paths in r. Whoever may read the input may read both.
func (o SubmitOptions) save(ctx context.Context, r *Result, input string, write func(io.Writer) error, p *filing.Package) error {
	if p != nil {
		if err := os.MkdirAll(o.XBRL, 0o777); err != nil {
			return fmt.Errorf("the folder for the package could not be made: %w", err)
		}
	}
	if o.Output != "" {
		target := xlsx.FollowLink(o.Output)
		mayReplace := func() error { return errors.Join(ctx.Err(), pipeline.MayReplace(target)) }
		if err := xlsx.SaveLike(target, input, write, mayReplace); err != nil {
			return fmt.Errorf("%s could not be written: %w", o.Output, err)
		}
		r.Output = o.Output
	}
	if p != nil {
		r.Package = filepath.Join(o.XBRL, p.Name)
		if err := xlsx.SaveLike(r.Package, input, p.Write, ctx.Err); err != nil {
			return fmt.Errorf("%s could not be written: %w", r.Package, err)
		}
	}
	return nil
}

// check refuses, before any work is done, what cannot be prepared or would damage an input.
func (o SubmitOptions) check(paths []string) error {
	ext := ".xlsx"
	if o.Into != "" {
		ext = pipeline.ResultsExt(o.Into)
	}
	switch {
	case len(paths) == 0:
		return errNoFile
	case !slices.Contains(forms.Kinds, forms.Kind(strings.ToLower(o.Form))):
		return fmt.Errorf("there is no form %q. Choose %s", o.Form, returns.KindNames())
	case o.XBRL != "" && forms.Kind(strings.ToLower(o.Form)) != forms.COREP:
		return errors.New("only COREP has an xBRL-CSV package here. Choose the form corep")
	case o.XBRL != "" && o.Into == "":
		return fmt.Errorf("a package takes its datapoints from the EBA's annotated table layout of edition %s. Name your copy with --into", filing.Edition)
	case o.Output == "":
		return nil
	case !strings.EqualFold(filepath.Ext(o.Output), ext):
		return fmt.Errorf("the name of the return must end in %s, or it would not open", ext)
	case isOneOf(o.Output, append(slices.Clip(paths), o.Into)):
		return fmt.Errorf("%s is an input. Give the return a name of its own", o.Output)
	}
	return nil
}
