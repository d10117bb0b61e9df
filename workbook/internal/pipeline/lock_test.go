package pipeline

import (
	"errors"
	"os"
	"testing"

	"creditsheet/workbook/internal/xlsx"
)

func TestALockFileCountsInAnyCase(t *testing.T) {
	t.Chdir(t.TempDir())
	create := func(name string) {
		if err := os.WriteFile(name, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	create("Case.xlsx")
	reader, err := xlsx.OpenShared("Case.xlsx", os.O_RDONLY)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(InUse("Case.xlsx"), reader.Close()); err != nil {
		t.Errorf("a reader that lets the file be replaced gives %v", err)
	}
	create("~$case.xlsx")
	if err := InUse("Case.xlsx"); !errors.Is(err, ErrInUse) {
		t.Errorf("beside ~$case.xlsx: %v", err)
	}
	if exists("case.xlsx") {
		return // the file system ignores case
	}
	create("case.xlsx")
	if err := InUse("Case.xlsx"); err != nil {
		t.Errorf("the lock of another workbook gives %v", err)
	}
}
