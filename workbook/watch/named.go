package watch

import (
	"slices"
	"strings"
	"time"
)

// namedFiles is the files that a workbook's settings name, by path, as they stood when its job looked at them.
type namedFiles map[string]stamp

// note remembers the paths, but for the job's own output. A file that was saved after the job
// began may have been read before that, so it counts as changed, and the next job looks again.
func (n *namedFiles) note(paths []string, output string, began time.Time) {
	*n = make(namedFiles)
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.EqualFold(path, output) }) {
		now := resultStamp(path)
		if now.Modified >= began.UnixNano() && now.Modified <= time.Now().UnixNano() {
			now.Size = -1
		}
		(*n)[path] = now
	}
}

func (n namedFiles) changed() bool {
	for path, last := range n {
		if resultStamp(path) != last {
			return true
		}
	}
	return false
}
