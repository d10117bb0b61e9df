package workbook

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/selftest"
)

// SelfTest recalculates the reference figures of every model, and writes a
// validation report to o.Output, or else validation.xlsx. A figure that does not
// reproduce is an error in the Result. Of the other Options it heeds NoWorkbook
// and Progress.
func SelfTest(ctx context.Context, o Options) (*Result, error) {
	output := cmp.Or(o.Output, "validation.xlsx")
	if !strings.HasSuffix(strings.ToLower(output), ".xlsx") {
		return nil, errors.New("the name of the report must end in .xlsx, or it would not open")
	}
	rep, err := selftest.Run(ctx, time.Now(), func(done, total int) {
		if o.Progress != nil {
			o.Progress("Reference cases", done, total)
		}
	})
	if err != nil {
		return nil, err
	}
	r := newResult(pipeline.Standalone(rep))
	if o.NoWorkbook {
		return r, nil
	}
	if err := r.result.Save(ctx, output, output, ctx.Err); err != nil {
		return nil, err
	}
	r.Output = output
	return r, nil
}
