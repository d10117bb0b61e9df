package watch

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// foldPattern spells a pattern or a path so that case and the kind of slash do not count.
func foldPattern(pattern string) string {
	return strings.ToLower(path.Clean(filepath.ToSlash(pattern)))
}

func checkPatterns(patterns []string) error {
	for _, pattern := range patterns {
		_, err := path.Match(foldPattern(pattern), "")
		if err != nil || !filepath.IsLocal(strings.NewReplacer("*", "x", "?", "x").Replace(pattern)) {
			return fmt.Errorf(`%q is no pattern for folders to leave out. Give a name or a path below the watched folder, such as Archive or desks/*/old`, pattern)
		}
	}
	return nil
}

// isExcluded reports whether a pattern matches a folder's name, or its path below the root.
func (w *watcher) isExcluded(dir string) bool {
	below, err := filepath.Rel(w.root, dir)
	return err == nil && slices.ContainsFunc(w.Exclude, func(pattern string) bool {
		byName, _ := path.Match(foldPattern(pattern), foldPattern(filepath.Base(dir)))
		byPath, _ := path.Match(foldPattern(pattern), foldPattern(below))
		return byName || byPath
	})
}
