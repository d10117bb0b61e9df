package workbook_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

const smallBook = "[CDS quotes]\nName,Tenor,Spread (bp)\n=1+1,1Y,100\n[Settings]\nValuation date = 2026-06-30\nRisk-free rate = 2%\n"

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contentOf(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	succeed(t, err)
	return data
}

// withBook moves to a new folder that holds book.xlsx, and returns its content.
func withBook(t *testing.T) []byte {
	t.Chdir(t.TempDir())
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(smallBook)})
	succeed(t, errors.Join(err, os.WriteFile("book.xlsx", data, 0o644)))
	return data
}

func runBook(ctx context.Context, o workbook.Options) error {
	_, err := workbook.Run(ctx, []string{"book.xlsx"}, o)
	return err
}

func wantFiles(t *testing.T, want string) {
	t.Helper()
	if names, _ := filepath.Glob("*"); strings.Join(names, " ") != want {
		t.Fatalf("the folder holds %q, want %s", names, want)
	}
}

func wantContent(t *testing.T, path string, want []byte) {
	t.Helper()
	if !bytes.Equal(contentOf(t, path), want) {
		t.Fatalf("%s has changed", path)
	}
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error that says %q", err, words)
	}
}

// fewScenarios make the same sheets in less time.
var fewScenarios = []string{"Scenarios=2000"}

func TestRealWorkbooksComeBackWhole(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/outside/workbooks/*.xls[xm]")
	if len(paths) == 0 {
		t.Skip("the real workbooks of ../shared/outside are absent")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			switch r, err := workbook.Run(t.Context(), []string{path}, workbook.Options{Output: t.TempDir()}); {
			case strings.Contains(path, "passtika"):
				wantRefusal(t, err, "password")
			case err != nil:
				t.Fatal(err)
			case strings.Contains(path, "Strict"):
				xlsxtest.Check(t, contentOf(t, r.Output))
			default:
				xlsxtest.CheckAttached(t, contentOf(t, path), contentOf(t, r.Output))
			}
		})
	}
}

func TestTenRerunsInPlaceLeaveTheSizeFlat(t *testing.T) {
	withBook(t)
	succeed(t, runBook(t.Context(), workbook.Options{InPlace: true}))
	first := len(contentOf(t, "book.xlsx"))
	for range 10 {
		succeed(t, runBook(t.Context(), workbook.Options{InPlace: true}))
	}
	last := contentOf(t, "book.xlsx")
	if xlsxtest.Check(t, last); len(last) > first+100 {
		t.Errorf("the size went from %d to %d", first, len(last))
	}
	wantFiles(t, "book.xlsx")
}

func TestTextStaysText(t *testing.T) {
	withBook(t)
	succeed(t, runBook(t.Context(), workbook.Options{CSVDir: "tables"}))
	if table := string(contentOf(t, "tables/Credit curves.csv")); !strings.Contains(table, "\n'=1+1,") {
		t.Errorf("the table is %s", table)
	}
	for name, part := range xlsxtest.Unzip(t, contentOf(t, "book.results.xlsx")) {
		if strings.Contains(part, "<f>") && strings.Contains(part, "1+1</f>") {
			t.Errorf("%s holds it as a formula", name)
		}
	}
}

// countdown does something when it is asked for the nth time whether it has ended.
type countdown struct {
	context.Context
	left atomic.Int32
	then func()
}

func (c *countdown) Err() error {
	if c.left.Add(-1) == 0 {
		c.then()
	}
	return c.Context.Err()
}

// atEachMoment runs the book once for each time that a run looks at its context, and interferes there.
func atEachMoment(t *testing.T, o workbook.Options, interfere func(stop func()), check func(error)) {
	for n := int32(1); ; n++ {
		ctx, stop := context.WithCancel(t.Context())
		c := &countdown{Context: ctx, then: func() { interfere(stop) }}
		c.left.Store(n)
		err := runBook(c, o)
		if stop(); c.left.Load() > 0 {
			if succeed(t, err); n < 10 {
				t.Errorf("the context was looked at only %d times", n-1)
			}
			return
		}
		check(err)
	}
}

func TestCtrlCAtAnyMomentLeavesTheFilesAsTheyWere(t *testing.T) {
	input := withBook(t)
	succeed(t, runBook(t.Context(), workbook.Options{}))
	earlier := contentOf(t, "book.results.xlsx")
	atEachMoment(t, workbook.Options{}, func(stop func()) { stop() }, func(err error) {
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("the run ended with %v", err)
		}
		wantFiles(t, "book.results.xlsx book.xlsx")
		wantContent(t, "book.xlsx", input)
		wantContent(t, "book.results.xlsx", earlier)
	})
}

func TestInPlaceKeepsAnEditMadeAtAnyMoment(t *testing.T) {
	input := withBook(t)
	edited := xlsxtest.Edit(t, input, "xl/worksheets/sheet1.xml", "<v>100</v>", "<v>200</v>")
	atEachMoment(t, workbook.Options{InPlace: true}, func(func()) { _ = os.WriteFile("book.xlsx", edited, 0o644) }, func(err error) {
		wantRefusal(t, err, "changed during the run")
		wantFiles(t, "book.xlsx")
		wantContent(t, "book.xlsx", edited)
		succeed(t, os.WriteFile("book.xlsx", input, 0o644))
	})
}

func TestInPlaceWaitsWhileTheWorkbookIsOpen(t *testing.T) {
	for program, lock := range map[string]string{"Excel": "~$book.xlsx", "LibreOffice": ".~lock.book.xlsx#"} {
		synctest.Test(t, func(t *testing.T) {
			input, said := withBook(t), ""
			succeed(t, os.WriteFile(lock, nil, 0o644))
			o := workbook.Options{InPlace: true, Waiting: func(why string) { said += why }}
			impatient, stop := context.WithTimeout(t.Context(), time.Hour)
			defer stop()
			if err := runBook(impatient, o); !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(said, program) || strings.Count(said, lock) != 1 {
				t.Errorf("it ended with %v, and said %q", err, said)
			}
			wantContent(t, "book.xlsx", input)

			edited := xlsxtest.Edit(t, input, "xl/worksheets/sheet1.xml", "<v>100</v>", "<v>200</v>")
			time.AfterFunc(time.Minute, func() { _ = errors.Join(os.WriteFile("book.xlsx", edited, 0o644), os.Remove(lock)) })
			succeed(t, runBook(t.Context(), o))
			xlsxtest.CheckAttached(t, edited, contentOf(t, "book.xlsx"))
		})
	}
}

func TestAResultThatIsOpenIsNotWrittenOver(t *testing.T) {
	withBook(t)
	succeed(t, os.WriteFile("~$book.results.xlsx", nil, 0o644))
	succeed(t, runBook(t.Context(), workbook.Options{})) // a lock without its file is a leftover
	earlier := contentOf(t, "book.results.xlsx")
	wantRefusal(t, runBook(t.Context(), workbook.Options{Settings: []string{"Seed=2"}}), "book.results.xlsx is open in Excel")

	succeed(t, os.Remove("~$book.results.xlsx"))
	opens := &countdown{Context: t.Context(), then: func() { _ = os.WriteFile("~$book.results.xlsx", nil, 0o644) }}
	opens.left.Store(15)
	wantRefusal(t, runBook(opens, workbook.Options{Settings: []string{"Seed=2"}}), "is open in Excel")
	wantContent(t, "book.results.xlsx", earlier)
}

func TestNoOutputTakesThePlaceOfAnInput(t *testing.T) {
	input := withBook(t)
	wantRefusal(t, runBook(t.Context(), workbook.Options{Output: "./book.xlsx"}), "is the input")
	wantRefusal(t, runBook(t.Context(), workbook.Options{Output: "out.xlsm"}), "must end in .xlsx")
	wantRefusal(t, runBook(t.Context(), workbook.Options{Output: "none/out.xlsx"}), "could not be written")
	wantContent(t, "book.xlsx", input)

	table := []byte("Name,Tenor,Spread (bp)\nAcme,1Y,100\n")
	succeed(t, os.WriteFile("Issues.csv", table, 0o644))
	_, err := workbook.Run(t.Context(), []string{"Issues.csv"}, workbook.Options{CSVDir: "."})
	wantRefusal(t, err, "name of a result table")
	_, err = workbook.Run(t.Context(), []string{"Issues.csv"}, workbook.Options{InPlace: true})
	wantRefusal(t, err, "without --in-place")
	wantContent(t, "Issues.csv", table)
}

func TestInputsThatWouldGiveTheSameOutputAreRefused(t *testing.T) {
	withBook(t)
	succeed(t, errors.Join(runBook(t.Context(), workbook.Options{}), os.Mkdir("out", 0o777)))
	for _, c := range []struct {
		inputs string
		o      workbook.Options
		want   string
	}{
		{"book.xlsx book.csv", workbook.Options{}, "both give book.results.xlsx"},
		{"a/x.xlsx b/X.xlsx", workbook.Options{Output: "out"}, "both give"},
		{"a/x.xlsx b/x.xlsm", workbook.Options{NoWorkbook: true, CSVDir: "out"}, "both give"},
		{"x.xlsx x.results.xlsx", workbook.Options{}, "over the input"},
		{"book.results.xlsx book.xlsx", workbook.Options{}, ""},
		{"book.xlsx ./book.xlsx book.xlsm a/book.xlsx", workbook.Options{}, ""},
		{"book.xlsx book.csv", workbook.Options{NoWorkbook: true}, ""},
		{"book.xlsx x.xlsx", workbook.Options{InPlace: true}, ""},
	} {
		if err := workbook.CheckOutputs(workbook.Group(strings.Fields(c.inputs)), c.o); c.want != "" {
			wantRefusal(t, err, c.want)
		} else if err != nil {
			t.Errorf("%s: %v", c.inputs, err)
		}
	}
}
