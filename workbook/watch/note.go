package watch

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

// note names the text file that tells the workbook's owner why there is no current result.
func (j *job) note() string { return stem(j.Output) + " NOT READY.txt" }

// explain tells the log and the workbook's owner why there is no current result.
func (j *job) explain(why error) {
	if !errors.Is(why, errAtWork) {
		j.setState(why.Error())
	}
	if why.Error() == j.reason && pipeline.IsFile(j.note()) {
		return
	}
	if why.Error() != j.reason {
		log := j.w.Log.Warn
		if slices.Contains([]error{errAtWork, errArriving}, why) {
			log = j.w.Log.Info
		}
		log("not ready", "file", j.Paths[0], "reason", why)
	}
	j.reason = why.Error()
	err := xlsx.SaveLike(j.note(), j.Paths[0], func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "The results for %s are not ready: %v.\r\n\r\n"+
			"Do not use any results for it that you find here: they may be for an earlier version.\r\n"+
			"This note goes away when the new ones are written.\r\n", filepath.Base(j.Paths[0]), why)
		return err
	}, nil)
	if err == nil {
		return
	}
	// On a full disk there may still be room for the name.
	if f, err := os.OpenFile(j.note(), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644); err == nil {
		_ = f.Close()
	}
}

// forget removes the note of a workbook that is gone. Its results stay.
func (j *job) forget() {
	if j.reason != "" {
		_ = os.Remove(j.note())
	}
}
