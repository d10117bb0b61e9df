package watch

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

const input, result, aside, note = "book.xlsx", "book.results.xlsx", "book.results.out-of-date.xlsx", "book.results NOT READY.txt"

func TestWhatIsThereArrivesOrChangesIsAnsweredWithoutEvents(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.watch(Options{})
		f.pass(promised)
		f.says(result, "Calculated, with no errors", "Acme")
		for i := range 4 { // at each phase of the poll
			f.pass(550 * time.Millisecond)
			f.put(input, f.book(101+i))
			f.pass(time.Second) // which leaves two for the calculation
			f.answers(result, f.get(input))
			f.put(fmt.Sprintf("desk/%d/NEW.XLSX", i), f.get(input))
			f.pass(promised)
			f.answers(fmt.Sprintf("desk/%d/NEW.results.XLSX", i), f.get(input))
		}
		f.pass(time.Minute)
		f.ran(9)
	})
}

func TestOtherFilesAreLeftAlone(t *testing.T) {
	inFolder(t, func(f *folder) {
		names := []string{"~$book.xlsx", ".~lock.book.xlsx#", "._book.xlsx", "lu12.tmp", "5E1F2A00", "notes.txt", "old.results.xlsx", "old.results.out-of-date.xlsx", ".sync/a.xlsx"}
		for _, name := range names {
			f.put(name, f.book(100))
		}
		if os.Symlink(f.dir, f.path("circle")) == nil && os.Symlink(f.path("notes.txt"), f.path("link.xlsx")) == nil {
			names = append(names, "circle", "link.xlsx")
		}
		f.must(f.once(Options{}))
		f.holds(names...)
	})
}

func TestFinishedWorkIsKnownFromTheResult(t *testing.T) {
	for _, inPlace := range []bool{false, true} {
		inFolder(t, func(f *folder) {
			target := map[bool]string{false: result, true: input}[inPlace]
			f.put(input, f.book(100))
			f.must(f.once(Options{InPlace: inPlace}))
			f.put(input, f.get(input)) // as a sync client touches it
			f.must(f.once(Options{InPlace: inPlace}))
			f.ran(1)

			other := Options{InPlace: inPlace, Settings: []string{"Risk-free rate=3%"}}
			f.must(errors.Join(f.once(other), f.once(other)))
			f.ran(2)

			for part, text := range xlsxtest.Unzip(f, f.get(target)) {
				if strings.Contains(text, "creditsheet "+pipeline.Version) {
					f.put(target, xlsxtest.Edit(f, f.get(target), part, "creditsheet "+pipeline.Version, "creditsheet 0.9"))
				}
			}
			f.must(f.once(other))
			f.ran(3)
			f.says(target, "creditsheet "+pipeline.Version, "3%")
		})
	}
}

func TestAResultThatIsDeletedOrPutBackIsMadeAgain(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{})
		f.put(input, f.book(100))
		f.pass(promised)
		old := f.get(result)
		f.put(input, f.book(200))
		f.pass(2 * promised)
		f.put(result, old)
		f.pass(promised)
		f.answers(result, f.get(input))
		f.must(os.Remove(f.path(result)))
		f.pass(promised)
		f.holds(input, result)
	})
}

func TestEveryBadFileIsAnsweredWithWhatToDo(t *testing.T) {
	inFolder(t, func(f *folder) {
		const ole = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"
		cases := map[string]struct {
			data []byte
			says string
		}{
			"old.xls":     {[]byte(ole), ".xls)"},
			"secret.xlsx": {[]byte(ole + strings.Join(strings.Split("EncryptedPackage", ""), "\x00")), "password"},
			"binary.xlsb": {xlsxtest.Zip(f, map[string]string{"xl/workbook.bin": "x"}), ".xlsb)"},
			"open.ods":    {xlsxtest.Zip(f, map[string]string{"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), ".ods)"},
			"text.xlsx":   {[]byte("no workbook"), "save it"},
			"wrong.xlsx":  {f.book(-5), "Error in CDS quotes C2"},
			"types.xlsx":  {xlsxtest.Edit(f, f.book(100), "[Content_Types].xml", "</Types>", ""), "damaged"},
		}
		for name, c := range cases {
			f.put(name, c.data)
		}
		f.put("panic-book.xlsx", f.book(100))
		stop := f.watch(Options{InPlace: true})
		f.pass(promised)
		for name, c := range cases {
			if name != "wrong.xlsx" {
				f.is(name, c.data)
				name = pipeline.ResultsPath(name)
			}
			f.says(name, c.says)
		}
		f.says("panic-book.results NOT READY.txt", "a fault in creditsheet")
		stop()
		f.watch(Options{InPlace: true})
		f.pass(time.Minute)
		f.ran(len(cases))
	})
}

func TestInputsOfOneNameGetResultsOfTheirOwn(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{})
		f.put("book.xls", []byte("\xD0\xCF\x11\xE0"))
		f.pass(promised)
		f.says(result, "save it as .xlsx")
		f.put(input, f.book(100))
		f.put("book.csv", []byte(quotes(100)))
		f.pass(2 * promised)
		f.answers("book.xls.results.xlsx", f.get("book.xls"))
		f.answers("book.csv.results.xlsx", f.get("book.csv"))
		f.must(os.Remove(f.path(input)))
		f.pass(time.Minute)
		f.answers(result, f.book(100))
		f.ran(4)
	})
}

func TestCSVFilesNamedAfterSheetsAreOneWorkbook(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{})
		f.put("Settings.csv", []byte("Setting,Value\nRisk-free rate,2%\nValuation date,2026-06-30\n"))
		f.pass(promised)
		f.put("CDS quotes.csv", []byte(quotes(100)))
		f.pass(promised)
		f.says("CDS quotes.results.xlsx", "Calculated, with no errors")
		f.holds("CDS quotes.csv", "CDS quotes.results.xlsx", "Settings.csv", "Settings.results.out-of-date.xlsx")
		f.put("Settings.csv", []byte("Setting,Value\nRisk-free rate,3%\n"))
		f.pass(2 * promised)
		f.answers("CDS quotes.results.xlsx", f.get("Settings.csv"))
	})
}

func TestASlowCopyIsWaitedFor(t *testing.T) {
	for _, step := range []time.Duration{100 * time.Millisecond, 5 * time.Second} {
		inFolder(t, func(f *folder) {
			f.put(input, f.book(100))
			f.watch(Options{Poll: 100 * time.Millisecond})
			f.pass(promised)
			old, data := f.get(result), f.book(200)
			for i, began := 0, time.Now(); time.Since(began) < 15*time.Second; i++ {
				f.put(input, data[:i*10])
				if f.pass(step); time.Since(began) > promised && pipeline.IsFile(f.path(result)) {
					f.Fatalf("there is a result after %v of the copy", time.Since(began))
				}
			}
			f.is(aside, old)
			f.says(note, "being copied")
			f.put(input, data)
			f.pass(promised)
			f.answers(result, data)
			f.holds(input, result)
		})
	}
}

func TestAnAbandonedCopyIsAnsweredInTheEnd(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{InPlace: true})
		f.put(input, f.book(100)[:2000])
		f.put("empty.xlsx", nil)
		f.pass(patience + promised)
		f.says(result, "not copied completely")
		f.says("empty.results.xlsx", "empty")
		f.put(input, f.book(100))
		f.pass(promised)
		f.says(input, "Calculated")
		f.holds(input, "empty.xlsx", "empty.results.xlsx")
	})
}

func TestExcelsDeleteThenRenameSave(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.watch(Options{})
		f.pass(promised)
		f.put("~$"+input, nil)
		f.put("5E1F2A00", f.book(200))
		f.must(os.Remove(f.path(input)))
		f.pass(promised)
		f.must(os.Rename(f.path("5E1F2A00"), f.path(input)))
		f.pass(promised)
		f.answers(result, f.book(200))
		f.holds(input, "~$"+input, result)
	})
}

func TestAFolderThatVanishesAndReturns(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.put("10s-book.xlsx", f.book(100))
		f.watch(Options{})
		f.pass(promised)
		away := filepath.Join(f.TempDir(), "away")
		f.must(os.Rename(f.dir, away))
		f.pass(time.Minute)
		f.must(os.Rename(away, f.dir))
		f.pass(time.Minute)
		f.holds(input, result, "10s-book.xlsx", "10s-book.results.xlsx")

		f.must(os.RemoveAll(f.dir))
		f.pass(time.Minute)
		f.put(input, f.book(200))
		f.pass(promised)
		f.answers(result, f.book(200))
	})
}

func TestStoppingLeavesNoPartialFile(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put("1m-book.xlsx", f.book(100))
		stop := f.watch(Options{})
		f.pass(time.Second)
		stop()
		f.holds("1m-book.xlsx")
		ctx, cancel := context.WithTimeout(f.Context(), time.Second)
		defer cancel()
		if err := f.watcher(Options{Once: true}).run(ctx); err == nil {
			f.Error("--once was stopped, and says that all is done")
		}
	})
}

// This one runs on the real clock, and waits for as long as it takes.
func TestEventsAloneBringAnAnswer(t *testing.T) {
	f := &folder{T: t, dir: t.TempDir()}
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- Run(ctx, f.dir, Options{Poll: time.Hour, Log: slog.New(slog.DiscardHandler)}) }()
	for _, dir := range []string{"", "a/b/"} {
		f.put(dir+input, f.book(100))
		for began := time.Now(); !pipeline.IsFile(f.path(dir + result)); time.Sleep(10 * time.Millisecond) {
			if time.Since(began) > 5*time.Minute {
				t.Fatalf("%s never came", dir+result)
			}
		}
	}
	stop()
	f.must(<-ended)
}

func TestRunRefusesAtTheStart(t *testing.T) {
	for want, err := range map[string]error{
		"cannot be watched": Run(t.Context(), filepath.Join(t.TempDir(), "none"), Options{}),
		"--set":             Run(t.Context(), t.TempDir(), Options{Settings: []string{"Seed=x"}}),
		"none.xlsx cannot":  Run(t.Context(), t.TempDir(), Options{With: "none.xlsx"}),
		"negative":          Run(t.Context(), t.TempDir(), Options{Poll: -1}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
