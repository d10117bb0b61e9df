package pipeline

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestAnUnattendedRunAlwaysGivesAWorkbook(t *testing.T) {
	for name, c := range map[string]struct {
		work       func(ctx context.Context)
		says       string
		keepsInput bool
	}{
		"it heeds the deadline": {func(ctx context.Context) { <-ctx.Done() }, "stopped after 30 minutes", true},
		"it does not":           {func(context.Context) { time.Sleep(time.Hour) }, "stopped after 30 minutes", true},
		"it panics":             {func(context.Context) { panic("boom") }, "a fault in creditsheet", false},
	} {
		synctest.Test(t, func(t *testing.T) {
			req := Request{Files: []File{{Name: "book.xlsm", Data: xlsxtest.Host(t)}}, Budget: 10 * time.Minute}
			began := time.Now()
			r, err := runUnattended(t.Context(), req, func(ctx context.Context, _ Request) (*Result, error) {
				c.work(ctx)
				return nil, ctx.Err()
			})
			if err != nil || !r.HasErrors() || !strings.Contains(r.Report.Issues[0].Message, c.says) || r.KeepsInput() != c.keepsInput || time.Since(began) > 30*time.Minute {
				t.Fatalf("%s: %v, %+v after %v", name, err, r, time.Since(began))
			}
			var out bytes.Buffer
			if err := r.Write(t.Context(), &out); err != nil {
				t.Fatal(err)
			}
			xlsxtest.Check(t, out.Bytes())
			if examine(t.Context(), "", File{Data: out.Bytes()}).Judge(t.Context(), req).Standing != Current {
				t.Errorf("%s: it would be tried again and again", name)
			}
			time.Sleep(time.Hour) // for the work that was left behind
		})
	}
}

func TestStoppingAnUnattendedRunIsNoAnswer(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	if _, err := RunUnattended(ctx, Request{Files: []File{{Name: "book.xlsm", Data: xlsxtest.Host(t)}}, Budget: time.Minute}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestTheFingerprintFollowsWhatIsRead(t *testing.T) {
	const sheet = "xl/worksheets/sheet2.xml"
	host := xlsxtest.Host(t)
	of := func(data []byte) string {
		cells, err := fingerprint(t.Context(), hostOf(t.Context(), []File{{Name: "book.xlsm", Data: data}}))
		if err != nil {
			t.Fatal(err)
		}
		return cells.Value
	}
	for _, c := range []struct {
		part, text, replacement string
		matters                 bool
	}{
		{sheet, "<v>1.5</v>", "<v>1.5000000000000002</v>", true},
		{sheet, `r="B2"`, `r="C2"`, true},
		{sheet, `<row r="2"`, `<row r="2" hidden="1"`, true},
		{sheet, "D1:E2", "D1:F2", true},
		{"xl/sharedStrings.xml", "North", "South", true},
		{"xl/styles.xml", "0.0&quot; m&quot;", "0.0%", true},
		{"xl/workbook.xml", `name="Summary"`, `name="Obligors"`, true},
		{"xl/styles.xml", "Arial", "Calibri", false},
		{sheet, "<v>1.5</v>", "<v>15E-1</v>", false},
	} {
		if changed := of(xlsxtest.Edit(t, host, c.part, c.text, c.replacement)) != of(host); changed != c.matters {
			t.Errorf("%s: changed is %t", c.replacement, changed)
		}
	}
}
