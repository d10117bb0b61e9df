package watch

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/verify"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

const tape, tapeResult, folderSettings = "tape.csv", "tape.results.xlsx", "folder-settings.xlsx"

// capitalOnly keeps the tests quick.
var capitalOnly = []string{"Analyses=capital"}

// rawTape is a made-up export of one loan, whose product has to be asked about.
func rawTape(amount int) []byte {
	return fmt.Appendf(nil, "ID,product_type,EAD,PD,LGD,Maturity,Approach\nL1,business,%d,1%%,45%%,2.5,A-IRB\n", amount)
}

// Risk weights at a PD of 1% and an LGD of 45%, from CRE99, Table 1.
const corporateWeight, otherRetailWeight = 0.9232, 0.4577

func pick(words, answer string) xlsxtest.Change {
	return func(f *excelize.File) error {
		rows, err := f.GetRows(report.QuestionsName)
		i := slices.IndexFunc(rows, func(row []string) bool { return strings.Contains(row[0], words) })
		if i < 0 {
			return fmt.Errorf("no question says %s: %q", words, rows)
		}
		return errors.Join(err, f.SetCellStr(report.QuestionsName, fmt.Sprintf("D%d", i+1), answer))
	}
}

var retailAnswer = pick(`"business"`, "other retail")

func (f *folder) workbook(text string) []byte {
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	f.must(err)
	return data
}

// hasRWA checks the one loan of a result, and that the result is green and verifies.
func (f *folder) hasRWA(name string, amount, weight float64) {
	f.Helper()
	f.says(name, "no errors or warnings")
	rwa := math.NaN()
	if _, after, found := strings.Cut(f.text(name), "|RWA|"); found {
		figure, _, _ := strings.Cut(after, "|")
		rwa, _ = strconv.ParseFloat(figure, 64)
	}
	if !(math.Abs(rwa/amount-weight) <= 0.00005) {
		f.Errorf("%s has RWA of %v, want %v", name, rwa, amount*weight)
	}
	checked, err := verify.Run(f.Context(), pipeline.Request{Files: []pipeline.File{{Name: "result.xlsx", Data: f.get(name)}}})
	if f.must(err); checked.Count(issue.Error) > 0 {
		f.Errorf("%s does not verify: %v", name, checked.Issues)
	}
}

func TestOneRoundOfAnswersServesTheNextExports(t *testing.T) {
	served(t, Options{Settings: capitalOnly}, func(f *folder, serve func()) {
		f.put(tape, rawTape(1000))
		serve()
		f.says(tapeResult, "open question")
		f.save(tapeResult, retailAnswer)
		serve()
		f.hasRWA(tapeResult, 1000, otherRetailWeight)

		f.put(tape, nil)
		serve()
		f.says(tapeResult, "was not read")
		f.put(tape, rawTape(2000))
		serve()
		f.hasRWA(tapeResult, 2000, otherRetailWeight)

		f.save(tapeResult, pick(`"business"`, "corporate"))
		f.put(tape, rawTape(3000)) // at the same time, which is no conflict
		serve()
		f.hasRWA(tapeResult, 3000, corporateWeight)
		f.holds(tape, tapeResult)
		f.ran(6) // of which two are for the empty file, which might have been the start of a copy
	})
}

func TestAnswersCarryOverFromAResultThatIsKept(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put(tape, rawTape(1000))
		f.must(f.once(Options{Settings: capitalOnly}))
		worked := f.save(tapeResult, retailAnswer, addSheet)
		f.put(tape, rawTape(2000))
		f.must(f.once(Options{Settings: capitalOnly}))
		f.says(tapeResult, "with 1 warning", f.keptAs(worked), "0 to answer, and 1 answered")
	})
}

func TestAnswersInPlaceOutlastALongJob(t *testing.T) {
	served(t, Options{InPlace: true, Settings: capitalOnly}, func(f *folder, serve func()) {
		const long = "5s-" + input
		f.put(long, f.workbook("[Obligors]\n"+string(rawTape(1000))))
		serve()
		f.save(long, retailAnswer)
		serve()
		f.hasRWA(long, 1000, otherRetailWeight)
		f.holds(long)
		f.ran(2)
	})
}

func TestANewAnswerOutranksThatOfAnInputWhichIsAResult(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{Settings: capitalOnly})
		f.put(tape, rawTape(1000))
		f.pass(promised)
		f.put(input, xlsxtest.Resave(f, f.get(tapeResult), retailAnswer))
		f.pass(promised)
		f.save(result, pick(`"business"`, "corporate"))
		f.pass(promised)
		f.put(folderSettings, f.workbook("[Settings]\nCurrency = EUR\n"))
		f.pass(promised)
		f.says(result, "amounts in EUR")
		f.hasRWA(result, 1000, corporateWeight)
	})
}

// productMap is a settings workbook that says what a business loan is.
func (f *folder) productMap(class string) []byte {
	return f.workbook("[Settings]\nColumn names = product_type = Asset class\n[Value map]\nColumn,Code,Value\nAsset class,business," + class + "\n")
}

func TestTheNearestSettingsServeAFolder(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put("given.xlsx", f.productMap("corporate"))
		f.put("retail/Folder-Settings.xlsx", f.productMap("other retail"))
		f.put("retail/firms/"+folderSettings, f.productMap("corporate"))
		weights := map[string]float64{"": corporateWeight, "retail/": otherRetailWeight, "retail/north/": otherRetailWeight, "retail/firms/": corporateWeight}
		names := []string{"given.xlsx", "retail/Folder-Settings.xlsx", "retail/firms/" + folderSettings}
		for dir := range weights {
			f.put(dir+tape, rawTape(1000))
			names = append(names, dir+tape, dir+tapeResult)
		}
		o := Options{With: f.path("given.xlsx"), Settings: capitalOnly}
		f.must(errors.Join(f.once(o), f.once(o)))
		for dir, weight := range weights {
			f.hasRWA(dir+tapeResult, 1000, weight)
		}
		f.holds(names...)
		f.ran(len(weights))
	})
}

func TestAChangeOfSettingsRedoesResultsAndKeepsTheirEdits(t *testing.T) {
	for target, inPlace := range map[string]bool{result: false, input: true} {
		served(t, Options{InPlace: inPlace, Once: inPlace, Settings: capitalOnly}, func(f *folder, serve func()) {
			f.put(input, f.workbook("[Obligors]\n"+string(rawTape(1000))))
			serve()
			f.save(target, xlsxtest.Enter("Obligors", "C2", 5000), addSheet)
			f.put(folderSettings, f.productMap("other retail"))
			serve()
			f.hasRWA(target, 5000, otherRetailWeight)
			f.put(folderSettings, f.productMap("corporate"))
			serve()
			f.hasRWA(target, 5000, corporateWeight)
			f.must(os.Remove(f.path(folderSettings)))
			serve()
			f.says(target, "open question")
			f.omits(target, "(shared)")
			f.hasCell(target, "Mine", "A1", "for the committee")
			f.holds(slices.Compact([]string{input, target})...)
			f.ran(4)
		})
	}
}

func TestAnEditOfASharedSheetInAResultIsAnEditOfInput(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{Settings: capitalOnly})
		f.put(folderSettings, f.productMap("corporate"))
		f.put(tape, rawTape(1000))
		f.pass(promised)
		f.save(tapeResult, xlsxtest.Type("Value map (shared)", "C2", "other retail"))
		f.pass(promised)
		f.hasRWA(tapeResult, 1000, otherRetailWeight)
		worked := f.get(tapeResult)
		f.put(tape, rawTape(2000))
		f.pass(2 * promised)
		f.holds(folderSettings, tape, tapeResult, f.keptAs(worked))
	})
}

func TestAnAnsweredResultServesAsSettings(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{Settings: capitalOnly})
		f.put(tape, rawTape(1000))
		f.pass(promised)
		f.put(folderSettings, xlsxtest.Resave(f, f.get(tapeResult), retailAnswer))
		f.put("july.csv", rawTape(2000))
		f.pass(2 * promised)
		f.hasRWA(tapeResult, 1000, otherRetailWeight)
		f.hasRWA("july.results.xlsx", 2000, otherRetailWeight)
	})
}

func TestSettingsThatCannotBeReadGiveNoFigures(t *testing.T) {
	inFolder(t, func(f *folder) {
		o := Options{Settings: capitalOnly}
		const tapeNote = "tape.results NOT READY.txt"
		f.put(folderSettings, f.productMap("corporate"))
		f.put(tape, rawTape(1000))
		f.must(f.once(o))
		f.save(tapeResult, xlsxtest.Enter("Obligors", "C2", 5000))
		whole := f.productMap("other retail")
		for _, broken := range [][]byte{nil, whole[:len(whole)/2], xlsxtest.Edit(f, whole, "xl/worksheets/sheet1.xml", "</sheetData>", "")} {
			f.put(folderSettings, broken)
			if err := f.once(o); err == nil {
				f.Error("--once says that all is done")
			}
			f.says(tapeNote, folderSettings+" cannot be read")
			f.holds(folderSettings, tape, tapeNote, asideOf(tapeResult))
		}
		f.watch(o)
		f.put(folderSettings, whole)
		f.put("folder-settings.xlsm", whole)
		f.pass(time.Minute)
		f.says(tapeNote, "Remove one")
		f.must(os.Remove(f.path("folder-settings.xlsm")))
		f.pass(promised)
		f.hasRWA(tapeResult, 5000, otherRetailWeight)
		f.holds(folderSettings, tape, tapeResult)
	})
}

func TestSettingsThatChangeWhileAResultIsOpenReachIt(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.put("given.xlsx", f.productMap("corporate"))
		f.put(tape, rawTape(1000))
		f.watch(Options{With: f.path("given.xlsx"), Settings: capitalOnly})
		f.pass(promised)
		f.put("~$"+tapeResult, nil)
		f.put("given.xlsx", f.productMap("other retail"))
		f.pass(time.Minute)
		f.must(os.Remove(f.path("~$" + tapeResult)))
		f.pass(promised)
		f.hasRWA(tapeResult, 1000, otherRetailWeight)
	})
}

func TestCSVFilesThatSettingsNameAreOneWorkbookAndKeepTheirAnswers(t *testing.T) {
	inFolder(t, func(f *folder) {
		f.watch(Options{Settings: capitalOnly})
		f.put(tape, rawTape(1000))
		f.pass(promised)
		f.save(tapeResult, retailAnswer)
		f.pass(promised)
		f.put(folderSettings, f.workbook("[Settings]\nSheet names = tape = Obligors; cards = Obligors\n"))
		f.put("cards.csv", []byte(strings.Replace(string(rawTape(500)), "L1", "C1", 1)))
		f.put("other.csv", []byte(quotes(100)))
		f.pass(2 * promised)
		f.hasRWA("cards.results.xlsx", 1500, otherRetailWeight)
		f.holds(folderSettings, tape, asideOf(tapeResult), "cards.csv", "cards.results.xlsx", "other.csv", "other.results.xlsx")
	})
}
