package workbook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// outputPath refuses, before any work is done, a target that would damage the input or the result.
func (o Options) outputPath(inputs []string) (string, error) {
	output := pipeline.ResultsPath(inputs[0])
	switch info, err := os.Stat(o.Output); {
	case o.NoWorkbook:
		return "", nil
	case o.InPlace && o.Output != "":
		return "", errors.New("choose either --in-place or -o")
	case o.InPlace && pipeline.IsCSV(inputs[0]):
		return "", pipeline.ErrNotInPlace
	case o.InPlace:
		return inputs[0], nil
	case err == nil && info.IsDir():
		output = filepath.Join(o.Output, filepath.Base(output))
	case o.Output != "":
		output = o.Output
	}
	if ext := pipeline.ResultsExt(inputs[0]); !strings.EqualFold(filepath.Ext(output), ext) {
		return "", fmt.Errorf("the name of the result must end in %s, or it would not open", ext)
	}
	if isOneOf(output, inputs) {
		return "", fmt.Errorf("%s is the input. Use --in-place to write the results into it", output)
	}
	if isOneOf(output, []string{o.With}) && output != pipeline.ResultsPath(inputs[0]) {
		return "", fmt.Errorf("%s is the file that --with names. Choose another name for the result", output)
	}
	if isOneOf(output, []string{o.Previous}) && output != pipeline.ResultsPath(inputs[0]) {
		return "", fmt.Errorf("%s is the file that --previous names. Choose another name for the result", output)
	}
	return output, nil
}

func isOneOf(path string, others []string) bool {
	target, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		info, err := os.Stat(other)
		return err == nil && os.SameFile(info, target)
	})
}

// handover finds the answers and the work in the file that the results are to replace.
func (o Options) handover(ctx context.Context, req pipeline.Request, input, output string) (*pipeline.Handover, error) {
	target := xlsx.FollowLink(output)
	if o.InPlace && !o.NoWorkbook {
		return pipeline.ReplaceInPlace(ctx, req, target, pipeline.ResultsPath(target)), nil
	}
	if o.NoWorkbook { // which has the figures that the result workbook would have
		req.Answered = answeredBeside(ctx, input)
		return pipeline.Replace(req, input, ""), nil
	}
	prior, err := pipeline.LoadPrior(ctx, target)
	if err != nil {
		return nil, err
	}
	h := pipeline.Replace(req, input, target, prior)
	if output != pipeline.ResultsPath(input) && !prior.IsResultOf(filepath.Base(input)) {
		h.LeaveAnswers()
	}
	return h, nil
}

// answeredBeside gives the result that stands beside an input, if it has Questions.
func answeredBeside(ctx context.Context, input string) *pipeline.File {
	prior, _ := pipeline.LoadPrior(ctx, xlsx.FollowLink(pipeline.ResultsPath(input)))
	if !prior.HasQuestions() {
		return nil
	}
	return &prior.File
}

func (r *Result) save(ctx context.Context, handover *pipeline.Handover, output string, o Options) error {
	sweep(filepath.Dir(xlsx.FollowLink(output)))
	for {
		if err := o.awaitOutput(ctx, output); err != nil {
			return err
		}
		if !o.InPlace {
			return handover.Save(ctx, r.result, nil)
		}
		// It may have been opened while the results were being written.
		if err := handover.SaveInPlace(ctx, r.result); !errors.Is(err, pipeline.ErrInUse) {
			return err
		}
	}
}

// awaitOutput waits while an input that is to take the results is open, and
// refuses any other output that is.
func (o Options) awaitOutput(ctx context.Context, output string) error {
	switch target := xlsx.FollowLink(output); {
	case o.NoWorkbook:
		return nil
	case o.InPlace:
		if err := pipeline.AwaitClosed(ctx, output, o.Waiting); err != nil {
			return err
		}
		return pipeline.AwaitClosed(ctx, target, o.Waiting)
	default:
		return cmp.Or(pipeline.InUse(output), pipeline.InUse(target))
	}
}

func (r *Result) saveCSV(ctx context.Context, dir string, inputs []string) error {
	for _, path := range r.result.CSVPaths(dir) {
		if isOneOf(path, inputs) {
			return fmt.Errorf("the input %s has the name of a result table. Choose another folder for --csv", path)
		}
	}
	sweep(dir)
	return r.result.SaveCSV(ctx, dir, inputs[0])
}

// sweep removes what runs that were killed have left in a folder.
func sweep(dir string) {
	entries, _ := os.ReadDir(dir) // saving reports what is wrong with the folder
	xlsx.Sweep(dir, entries)
}
