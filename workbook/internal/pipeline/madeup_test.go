package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	"creditsheet/workbook/internal/schema/issue"
)

// The name of the file says nothing, so its content must tell which sheet it is.
func TestMadeUpDataFilesInTheLayoutsOfOtherProjects(t *testing.T) {
	const portfolio = "Number,Name,Business,Country,EAD,LGD,PD,Default,A,B,C\n" +
		"1,Name  1,A,C,250000.5,0.45,0.012,Bernoulli,1,0,0\n2,Name  2,B,E,80000.25,0.6,0.034,Poisson,0,1,0\n3,Name  3,C,B,120000,0.3,0.005,Poisson,0,0,1\n"
	for _, file := range []struct{ sheet, firstError, text string }{
		{"Obligors", "", portfolio},
		{"Obligors", "PD is 42.5", portfolio + "1000,Pool A,misc,misc,50000,0.25,42.5,Poisson,1,0,0\n"},
		{"Transition matrix", "", "from,A,BBB,BB,D\nA,0.92,0.07,0.0099,0.0\nBBB,0.05,0.88,0.06,0.01\nBB,0.0,0.08,0.87,0.05\nD,0.0,0.0,0.0,1.0\n"},
		{"Transition matrix", "", "years,from,AA,A,BBB,D,NR\n1,AA,90,5,0.5,0,4.5\n1,A,2,86.1,7.2,0.1,4.6\n1,BBB,0.3,4,89.2,0.4,6.1\n" +
			"2,AA,81,9,1.2,0.1,8.7\n2,A,3,75.2,12.6,0.3,8.9\n2,BBB,0.5,7,79.8,0.9,11.8\n"},
		{"Rating history", "", "id,date,rating\n1,2020-05-30,BB+\n1,2020-12-31,B+\n2,2021-05-21,B+\n2,2022-03-01,BB+\n1,2022-08-15,D\n"},
		{"Default history", "", "year,rating,obligors,defaults\n2021,A,400,0\n2021,BB,250,3\n2022,A,410,1\n2022,BB,240,9\n2023,A,420,0\n2023,BB,260,2\n"},
	} {
		r := runTexts(t, true, "download.csv", file.text)
		if !strings.Contains(fmt.Sprint(r.Record), file.sheet) {
			t.Errorf("%q is not read as %s: %v", file.text, file.sheet, r.Record)
		}
		failed := r.Count(issue.Error) > 0
		if failed != (file.firstError != "") || failed && !strings.Contains(r.Issues[0].Message, file.firstError) {
			t.Errorf("%q: %v", file.text, r.Issues)
		}
	}
}
