package xlsx_test

import (
	"testing"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestAttachLosesNothingOfMadeUpWorkbooks(t *testing.T) {
	for name, host := range xlsxtest.Foreign(t) {
		t.Run(name, func(t *testing.T) { checkHost(t, host) })
	}
}
