package watch

import (
	"testing"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/verify"
)

func (f *folder) month(date, previous, amount string) []byte {
	return f.workbook("[Settings]\nAnalyses = movement, capital\nValuation date = " + date + "\nPrevious file = " + previous +
		"\n[Obligors]\nID,Asset class,Approach,External rating,EAD\na,corporate,standardised,A," + amount)
}

func (f *folder) verifies(name string) {
	f.Helper()
	checked, err := verify.Run(f.Context(), pipeline.Request{Files: []pipeline.File{{Name: "result.xlsx", Data: f.get(name)}}})
	if f.must(err); checked.Count(issue.Error) > 0 {
		f.Errorf("%s does not verify: %v", name, checked.Issues)
	}
}

func TestAResultFollowsTheFileThatItsSettingNames(t *testing.T) {
	served(t, Options{}, func(f *folder, serve func()) {
		const july = "july.results.xlsx"
		f.put("july.xlsx", f.month("2026-07-31", "closed/june.xlsx", "3000"))
		serve()
		f.says(july, "there is no such file")
		f.put("closed/june.xlsx", f.month("2026-06-30", "", "1000"))
		serve()
		f.says(july, "Opening RWA|500|")
		f.put("closed/june.xlsx", f.month("2026-06-30", "", "1400"))
		serve()
		f.says(july, "Opening RWA|700|")
		f.verifies(july)

		before := f.get(july)
		serve()
		f.is(july, before)
		f.put("closed/may.xlsx", f.month("2026-08-31", "../july.xlsx", "1"))
		serve()
		f.says("closed/may.results.xlsx", "must be in this folder")
		f.verifies("closed/may.results.xlsx")
	})
}

func TestAnExportThatKeepsItsNameOpensWithItsLastResult(t *testing.T) {
	served(t, Options{}, func(f *folder, serve func()) {
		f.put(input, f.month("2026-06-30", result, "1000"))
		serve()
		f.put(input, f.month("2026-07-31", result, "3000"))
		serve()
		f.says(result, "Opening RWA|500|", "is kept as")
		f.save(result, addSheet)
		serve()
		f.says(result, "Opening RWA|500|")
		f.verifies(result)
		f.ran(3)
	})
}
