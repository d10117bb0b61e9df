package watch

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestAnOldResultDoesNotPassAsCurrentDuringALongJob(t *testing.T) {
	inFolder(t, func(f *folder) {
		const long = "1m-"
		f.put(long+input, f.book(100))
		f.watch(Options{})
		f.pass(2 * time.Minute)
		old := f.get(long + result)
		f.put(long+input, f.book(200))
		f.pass(promised)
		f.is(long+aside, old)
		f.pass(promised)
		f.holds(long+input, long+aside, long+note)
		f.says(long+note, "being calculated")

		f.put(long+input, f.book(300)) // overtakes the job
		f.pass(time.Minute)
		f.holds(long+input, long+aside, long+note)
		f.pass(promised)
		f.answers(long+result, f.book(300))
		f.holds(long+input, long+result)
		f.ran(2)
	})
}

func TestOldSheetsAreTakenOutDuringALongJobInPlace(t *testing.T) {
	inFolder(t, func(f *folder) {
		const long = "1m-" + input
		f.put(long, f.book(100))
		f.watch(Options{InPlace: true})
		f.pass(2 * time.Minute)
		// The formula keeps a stand-in for the Run record, which must not be taken for one.
		f.put(long, xlsxtest.Edit(f, f.get(long), "xl/worksheets/sheet1.xml", "<v>100</v>", "<f>777+0*LEN('Run record'!B4)</f><v>777</v>"))
		f.pass(2 * promised)
		if f.says(long, "being calculated"); strings.Contains(f.text(long), "Acme") {
			f.Error("the old results are still there")
		}
		f.pass(2 * time.Minute)
		if f.says(long, "Acme", "777", "Calculated"); strings.Contains(f.text(long), "being calculated") {
			f.Error("the notice is still there")
		}
		f.holds(long)
		f.ran(2)
	})
}

func TestLongJobsDoNotHoldUpShorterOnes(t *testing.T) {
	inFolder(t, func(f *folder) {
		data := f.book(100)
		for i := range 12 {
			f.put(fmt.Sprintf("5m-%d.xlsx", i), data)
		}
		f.watch(Options{})
		f.pass(time.Second)
		f.put(input, data)
		f.pass(promised)
		f.answers(result, data)

		f.pass(4 * time.Minute)
		f.put("10s-book.xlsx", data)
		f.pass(10*time.Second + promised)
		f.answers("10s-book.results.xlsx", data)
		f.pass(30 * time.Minute)
		f.ran(14)
	})
}

func TestABurstIsAnsweredOnceEach(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{})
		var names []string
		for i := range 60 { // `make bench` drops 500
			f.put(fmt.Sprintf("1s-%d.xls", i), []byte("\xD0\xCF\x11\xE0"))
			names = append(names, fmt.Sprintf("1s-%d.xls", i), fmt.Sprintf("1s-%d.results.xlsx", i))
		}
		f.pass(20 * time.Second)
		f.holds(names...)
		f.ran(60)
	})
}

func TestNothingOpenIsWrittenOver(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.watch(Options{})
		f.pass(promised)
		old := f.get(result)
		f.put("~$"+result, nil)
		f.put(input, f.book(200))
		f.pass(time.Minute)
		f.is(result, old)
		f.says(note, "open in Excel", "~$"+result, "earlier version")
		f.must(os.Remove(f.path("~$" + result)))
		f.pass(time.Second)
		f.answers(result, f.book(200))
		f.holds(input, result)
	})
}

func TestInPlaceWaitsWhileOpenAndKeepsAnEdit(t *testing.T) {
	inFolder(t, func(f *folder) {
		const name, lock = "5s-" + input, ".~lock.5s-" + input + "#"
		f.put(name, f.book(100))
		f.watch(Options{InPlace: true, Poll: time.Hour})
		f.pass(time.Second)
		f.put(lock, nil) // opened during the run
		f.pass(time.Minute)
		f.is(name, f.book(100))
		f.says("5s-"+note, "open in LibreOffice")

		f.must(os.Remove(f.path(lock)))
		f.pass(time.Second)
		f.put(name, f.book(777)) // saved during the next, and no listing tells
		f.pass(5 * time.Second)
		f.is(name, f.book(777))
		f.pass(time.Minute)
		f.says(name, "777")
		f.holds(name)
	})
}

func TestATargetThatCannotBeWrittenIsTriedAgain(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(input, f.book(100))
		f.put("other.xlsx", f.book(100))
		f.put(result+"/in the way", nil)
		if err := f.once(Options{}); err == nil || !strings.Contains(err.Error(), "could not be written") {
			f.Errorf("--once gave %v", err)
		}
		f.holds(input, note, result+"/in the way", "other.xlsx", "other.results.xlsx")
		f.watch(Options{})
		f.pass(20 * time.Second)
		f.says(note, "could not be written")
		f.ran(1) // for the other
		f.must(os.RemoveAll(f.path(result)))
		f.pass(longestRetry + time.Second)
		f.holds(input, result, "other.xlsx", "other.results.xlsx")
	})
}

func TestAnOldResultThatCannotBeRenamedIsEmptied(t *testing.T) {
	inFolder(t, func(f *folder) {
		const long = "1m-"
		f.put(long+input, f.book(100))
		f.must(f.once(Options{}))
		f.put(long+aside+"/in the way", nil)
		f.put(long+input, f.book(200))
		f.watch(Options{})
		f.pass(promised)
		if f.says(long+result, "has changed"); strings.Contains(f.text(long+result), "Acme") {
			f.Error("the old results are still there")
		}
	})
}

func TestTwoWatchersComeToRest(t *testing.T) {
	for _, second := range []Options{{}, {InPlace: true}, {Settings: []string{"Seed=2"}}, {InPlace: true, Settings: []string{"Seed=2"}}} {
		inFolder(t, func(f *folder) {
			f.watch(Options{InPlace: second.InPlace})
			f.watch(second)
			f.put(input, f.book(100))
			f.pass(30 * time.Second)
			runs := int(f.runs.Load())
			f.pass(time.Minute)
			if f.ran(runs); second.InPlace {
				f.says(input, "Calculated")
				f.holds(input)
			} else {
				f.answers(result, f.book(100))
				f.holds(input, result)
			}
		})
	}
}
