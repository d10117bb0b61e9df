package xlsx

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestMadeUpWorkbooksReadAsExcelizeReadsThem(t *testing.T) {
	files := xlsxtest.Foreign(t)
	files["strict.xlsx"] = xlsxtest.Strict(t)
	for name, data := range files {
		t.Run(name, func(t *testing.T) {
			book, err := Open(data)
			peer, peerErr := excelize.OpenReader(bytes.NewReader(data))
			if err != nil || peerErr != nil {
				t.Fatal(err, peerErr)
			}
			defer peer.Close()
			if !book.Tabs[0].Worksheet || len(book.Tabs) != len(peer.GetSheetList()) {
				t.Fatalf("the tabs are %v", book.Tabs)
			}
			for _, tab := range book.Tabs {
				if tab.Worksheet {
					compareSheet(t, book, tab, peer)
				}
			}
		})
	}
	if _, err := Open(xlsxtest.Encrypted(t)); err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "password") {
		t.Errorf("an encrypted workbook gives %v", err)
	}
}
