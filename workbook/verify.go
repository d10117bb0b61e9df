package workbook

import (
	"context"
	"fmt"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/verify"
)

// Verify recalculates a result workbook from its own inputs and recorded
// settings, and writes nothing. Each figure that differs is an error in the
// Result, whose Status says whether an input or a result was edited. Of the
// Options it heeds Threads and Progress.
func Verify(ctx context.Context, path string, o Options) (*Result, error) {
	files, err := pipeline.Load([]string{path})
	if err != nil {
		return nil, err
	}
	rep, err := verify.Run(ctx, pipeline.Request{Files: files, Threads: o.Threads, Progress: o.Progress})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return newResult(pipeline.Standalone(rep)), nil
}
