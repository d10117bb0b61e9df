package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// noticeName matches the files in which a library states its terms. gonum's are named like Cephes-LICENSE.
var noticeName = regexp.MustCompile(`(?i)(^|-)(licen[cs]e|notice|copying|patents)(\.txt|\.md)?$`)

// library is a module that the program is linked with, or Go itself.
type library struct {
	dir     string
	folders map[string]bool // below dir: those of the linked packages, and those above them
}

// gatherNotices gives the terms of every library that is in the program for a platform.
func gatherNotices(system, arch string) (member, error) {
	libraries, err := linkedLibraries(system, arch)
	if err != nil {
		return member{}, err
	}
	text := bytes.NewBufferString("creditsheet contains these libraries, under the terms that follow each name.\n")
	for _, name := range slices.Sorted(maps.Keys(libraries)) {
		terms, err := libraries[name].terms()
		if err != nil {
			return member{}, fmt.Errorf("%s: %w", name, err)
		}
		fmt.Fprintf(text, "\n\n==== %s ====\n%s", name, terms)
	}
	return member{name: "THIRD-PARTY-NOTICES.txt", mode: 0o644, data: text.Bytes()}, nil
}

// linkedLibraries gives the libraries by their names and versions.
func linkedLibraries(system, arch string) (map[string]library, error) {
	const format = "{{if .Standard}}Go\t{{.Root}}\t{{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Version}}\t{{.Module.Dir}}\t{{.Dir}}{{end}}"
	listed, err := goFor(system, arch, "list", "-deps", "-f", format, command).Output()
	if err != nil {
		return nil, err
	}
	libraries := make(map[string]library)
	for line := range strings.Lines(string(listed)) {
		name, dirs, _ := strings.Cut(strings.TrimSpace(line), "\t")
		moduleDir, packageDir, _ := strings.Cut(dirs, "\t")
		if _, known := libraries[name]; !known {
			libraries[name] = library{dir: moduleDir, folders: map[string]bool{".": true, "THIRD_PARTY_LICENSES": true}}
		}
		below, err := filepath.Rel(moduleDir, packageDir)
		if err != nil {
			return nil, err
		}
		for folder := filepath.ToSlash(below); folder != "."; folder = path.Dir(folder) {
			libraries[name].folders[folder] = true
		}
	}
	return libraries, nil
}

// terms joins a library's notices. A library that has none must not be shipped.
func (l library) terms() (string, error) {
	files := os.DirFS(l.dir)
	var all strings.Builder
	for _, folder := range slices.Sorted(maps.Keys(l.folders)) {
		entries, _ := fs.ReadDir(files, folder) // few libraries have THIRD_PARTY_LICENSES
		for _, e := range entries {
			if e.IsDir() || !noticeName.MatchString(e.Name()) {
				continue
			}
			name := path.Join(folder, e.Name())
			text, err := fs.ReadFile(files, name)
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&all, "\n---- %s ----\n\n%s", name, text)
		}
	}
	if all.Len() == 0 {
		return "", errors.New("it has no licence file")
	}
	return all.String(), nil
}
