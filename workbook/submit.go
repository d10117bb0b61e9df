package workbook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/into"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// SubmitOptions says which return to prepare.
type SubmitOptions struct {
	Form     string   // "corep", "eu-cr6" or "basel-cr6"
	Into     string   // a blank workbook to fill, in place of our own layout; it is not changed
	Output   string   // the file to write; "" writes none
	Settings []string // "Name=Value", which override the Settings sheet
	With     string   // as in Options
	Previous string   // as in Options; C 08.04 and EU CR8 need it, or the setting Previous file
}

// Submit prepares a regulatory return from one workbook, or from the CSV files
// that are its sheets. It does not file it. If the book has errors, they are in
// the Result and nothing is written. Each figure that finds no cell in the blank
// is a warning.
func Submit(ctx context.Context, paths []string, o SubmitOptions) (*Result, error) {
	if err := o.check(paths); err != nil {
		return nil, err
	}
	settings := append(slices.Clip(o.Settings), "Analyses="+returns.Keyword, returns.Wanted.Name+"="+o.Form)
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
	if o.Into != "" {
		blank, err := pipeline.Load([]string{o.Into})
		if err != nil {
			return nil, err
		}
		var filled bytes.Buffer
		outcome, err := into.Fill(ctx, blank[0].Data, rep.FormFigures(), &filled)
		returns.AddOutcome(rep, outcome)
		if err != nil {
			return newResult(r.result), fmt.Errorf("%s: %w", o.Into, err)
		}
		write = func(w io.Writer) error {
			_, err := filled.WriteTo(w)
			return err
		}
	}
	r = newResult(r.result)
	if o.Output == "" {
		return r, nil
	}
	target := xlsx.FollowLink(o.Output)
	mayReplace := func() error { return errors.Join(ctx.Err(), pipeline.MayReplace(target)) }
	if err := xlsx.SaveLike(target, paths[0], write, mayReplace); err != nil {
		return nil, fmt.Errorf("%s could not be written: %w", o.Output, err)
	}
	r.Output = o.Output
	return r, nil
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
	case o.Output == "":
		return nil
	case !strings.EqualFold(filepath.Ext(o.Output), ext):
		return fmt.Errorf("the name of the return must end in %s, or it would not open", ext)
	case isOneOf(o.Output, append(slices.Clip(paths), o.Into)):
		return fmt.Errorf("%s is an input. Give the return a name of its own", o.Output)
	}
	return nil
}
