package watch

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// What people do in a result.
var (
	editSpread  = xlsxtest.Enter("CDS quotes", "C2", 777)
	addSheet    = xlsxtest.Type("Mine", "A1", "for the committee")
	typeNote    = xlsxtest.Type("Credit curves", "Z1", "ask the desk")
	markAFigure = xlsxtest.Highlight("Credit curves", "C4")
	commentOn   = xlsxtest.Comment("CDS quotes", "C2", "stale?")
)

// save makes changes in a workbook, and returns it as saved.
func (f *folder) save(name string, changes ...xlsxtest.Change) []byte {
	f.Helper()
	data := xlsxtest.Resave(f, f.get(name), changes...)
	f.put(name, data)
	return data
}

func (f *folder) hasCell(name, sheet, cell, want string) {
	f.Helper()
	if got := xlsxtest.Value(f, f.get(name), sheet, cell); got != want {
		f.Errorf("%s has %q in %s %s, want %q", name, got, sheet, cell, want)
	}
}

// hasSpread checks the spread from which a result was calculated.
func (f *folder) hasSpread(name, want string) {
	f.Helper()
	f.hasCell(name, "CDS quotes", "C2", want)
	par, err := strconv.ParseFloat(xlsxtest.Value(f, f.get(name), "Credit curves", "G4"), 64)
	if got := fmt.Sprintf("%.6f", par); err != nil || got != want+".000000" {
		f.Errorf("%s has a par spread of %s, want %s", name, got, want)
	}
}

// keptAs gives the name of the kept file that has the given content.
func (f *folder) keptAs(content []byte) string {
	f.Helper()
	paths, err := filepath.Glob(f.path("*.results.kept-*"))
	f.must(err)
	for _, path := range paths {
		if name := filepath.Base(path); bytes.Equal(f.get(name), content) {
			return name
		}
	}
	f.Fatalf("none of %q holds the work", paths)
	return ""
}

func (f *folder) omits(name, word string) {
	f.Helper()
	if strings.Contains(f.text(name), word) {
		f.Errorf("%s says %q", name, word)
	}
}

// served runs a test with a watcher that stays or, with Once, with a new one for each step.
func served(t *testing.T, o Options, test func(f *folder, serve func())) {
	inFolder(t, func(f *folder) {
		if o.Once {
			test(f, func() { f.Helper(); f.must(f.once(o)) })
			return
		}
		f.watch(o)
		test(f, func() { f.pass(patience + 2*promised) })
	})
}

func TestAnEditedResultIsRecalculatedOnceAndKeptWhenTheInputChanges(t *testing.T) {
	for name, content := range map[string]func(f *folder, spread int) []byte{
		input:            (*folder).book,
		"CDS quotes.csv": func(_ *folder, spread int) []byte { return []byte(quotes(spread)) },
	} {
		served(t, Options{Once: name == input, Settings: []string{"Risk-free rate=2%"}}, func(f *folder, serve func()) {
			result := stem(name) + ".results.xlsx"
			f.put(name, content(f, 100))
			serve()
			f.save(result, editSpread, addSheet)
			serve()
			serve()
			f.ran(2)
			f.hasSpread(result, "777")
			f.hasCell(result, "Mine", "A1", "for the committee")
			f.says(result, name+", as saved in this workbook")
			f.answers(result, content(f, 100))
			f.is(name, content(f, 100))
			f.holds(name, result)

			worked := f.get(result)
			f.put(name, content(f, 200))
			serve()
			f.hasSpread(result, "200")
			f.says(result, "held changes that are not in "+name, f.keptAs(worked))

			f.put(name, content(f, 300))
			serve()
			f.omits(result, "kept")
			f.holds(name, result, f.keptAs(worked))
			f.ran(4)
		})
	}
}

func TestEachKindOfWorkIsKeptWhenInputAndResultBothChange(t *testing.T) {
	for _, change := range []xlsxtest.Change{editSpread, addSheet, typeNote, markAFigure, commentOn} {
		inFolder(t, func(f *folder) {
			f.put(input, f.book(100))
			f.must(f.once(Options{}))
			worked := f.save(result, change)
			f.put(input, f.book(200))
			f.must(f.once(Options{}))
			f.hasSpread(result, "200")
			f.says(result, "1 warning", f.keptAs(worked))
			f.holds(input, result, f.keptAs(worked))
		})
	}
}

func TestAResultThatWasOnlySavedLeavesNoClutter(t *testing.T) {
	served(t, Options{}, func(f *folder, serve func()) {
		f.put(input, f.book(100))
		serve()
		saved := f.save(result)
		serve()
		f.is(result, saved)
		f.put(input, f.book(200))
		serve()
		f.says(result, "no errors or warnings")
		f.holds(input, result)
	})
}

func TestANoteOnAResultSheetStaysUntilARunAndIsThenKept(t *testing.T) {
	for target, o := range map[string]Options{result: {Once: true}, input: {InPlace: true}} {
		served(t, o, func(f *folder, serve func()) {
			f.put(input, f.book(100))
			serve()
			noted := f.save(target, typeNote)
			serve()
			f.is(target, noted)
			worked := f.save(target, editSpread)
			serve()
			f.hasSpread(target, "777")
			f.says(target, "written or marked on Credit curves", f.keptAs(worked))
			f.ran(2)
		})
	}
}

func TestALongJobInPlaceDoesNotWithdrawANote(t *testing.T) {
	inFolder(t, func(f *folder) {
		const long = "5s-" + input
		f.put(long, f.book(100))
		f.must(f.once(Options{InPlace: true}))
		worked := f.save(long, typeNote, editSpread)
		f.must(f.once(Options{InPlace: true}))
		f.hasSpread(long, "777")
		f.holds(long, f.keptAs(worked))
	})
}

func TestFilesThatWeNeverWroteAreKept(t *testing.T) {
	served(t, Options{}, func(f *folder, serve func()) {
		f.put(result, f.book(1))
		f.put(aside, []byte("minutes"))
		serve()
		f.holds(result, aside)
		f.put(input, f.book(100))
		serve()
		first, second := f.keptAs(f.book(1)), f.keptAs([]byte("minutes"))
		f.says(result, "is no result of creditsheet", first, second)
		f.holds(input, result, first, second)
	})
}

func TestAnOpenResultIsRecalculatedWhenItIsClosed(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.watch(Options{})
		f.pass(promised)
		f.put("~$"+result, nil)
		saved := f.save(result, editSpread)
		f.pass(time.Minute)
		f.is(result, saved)
		f.says(note, "open in Excel")
		f.must(os.Remove(f.path("~$" + result)))
		f.pass(promised)
		f.hasSpread(result, "777")
		f.holds(input, result)
	})
}

func TestASaveDuringARunIsNotWrittenOver(t *testing.T) {
	inFolder(t, func(f *folder) {
		const long = "10s-"
		f.put(long+input, f.book(100))
		f.must(f.once(Options{}))
		f.save(long+result, editSpread)
		f.watch(Options{})
		f.pass(5 * time.Second)
		f.save(long+result, xlsxtest.Enter("CDS quotes", "C2", 888))
		f.pass(time.Minute)
		f.hasSpread(long+result, "888")
		f.holds(long+input, long+result)
	})
}

func TestASlowSaveOfAResultIsWaitedFor(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.watch(Options{})
		f.pass(promised)
		saved := xlsxtest.Resave(f, f.get(result), editSpread)
		for _, size := range []int{0, 1000, 2000, len(saved)} {
			f.put(result, saved[:size])
			f.pass(patience / 2)
		}
		f.hasSpread(result, "777")
		f.holds(input, result)
	})
}

func TestWorkOutlastsARestartWhileItIsSetAside(t *testing.T) {
	inFolder(t, func(f *folder) {
		const long = "1m-"
		f.put(long+input, f.book(100))
		f.must(f.once(Options{}))
		worked := f.save(long+result, addSheet)
		f.put(long+input, f.book(200))
		stop := f.watch(Options{})
		f.pass(promised)
		stop()
		f.is(long+aside, worked)
		f.must(f.once(Options{}))
		f.says(long+result, f.keptAs(worked))
		f.holds(long+input, long+result, f.keptAs(worked))
	})
}

func TestWorkOutlastsAnUnreadableInput(t *testing.T) {
	served(t, Options{Once: true}, func(f *folder, serve func()) {
		f.put(input, f.book(100))
		serve()
		worked := f.save(result, typeNote)
		f.put(input, []byte("no workbook"))
		serve()
		f.says(result, "was not read", f.keptAs(worked))
		f.put(input, f.book(200))
		serve()
		f.says(result, "Calculated", f.keptAs(worked))
		f.holds(input, result, f.keptAs(worked))
	})
}

func TestAResultIsRecalculatedAfterItsInputIsRemoved(t *testing.T) {
	served(t, Options{}, func(f *folder, serve func()) {
		f.put(input, f.book(100))
		serve()
		f.must(os.Remove(f.path(input)))
		serve()
		f.save(result, editSpread)
		serve()
		f.hasSpread(result, "777")
		f.holds(result)
		f.put(input, f.book(100))
		serve()
		f.hasSpread(result, "777")
		f.holds(input, result)
		f.ran(2)
	})
}

func TestResultsOfTheFirstRelease(t *testing.T) {
	stored, err := os.ReadFile("../testdata/format1.results.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	inFolder(t, func(f *folder) {
		f.put(result, stored)
		f.put(input, f.book(100))
		f.must(f.once(Options{}))
		f.holds(input, result)

		f.put(result, stored)
		worked := f.save(result, xlsxtest.Type("Summary", "Z1", "agreed"))
		f.must(f.once(Options{}))
		f.says(result, "perhaps with changes", f.keptAs(worked))

		const alone = "june.results.xlsx"
		f.put(alone, worked)
		f.must(f.once(Options{}))
		f.is(alone, worked)
		edited := f.save(alone, xlsxtest.Enter("Obligors", "I2", 31_415_926))
		f.must(f.once(Options{}))
		f.says(alone, "|35815926|", f.keptAs(edited)) // with 55% of 8 million undrawn
	})
}
