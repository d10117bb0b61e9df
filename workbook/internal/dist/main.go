// Command dist builds the release archives and their checksums into dist/. Run
// it with `make dist`. The same source and Go version give the same bytes.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"creditsheet/workbook"
)

const (
	folder  = "dist"
	command = "creditsheet/cmd/creditsheet"
)

var platforms = []string{"linux/amd64", "linux/arm64", "windows/amd64", "darwin/amd64", "darwin/arm64"}

// stamp is the time of every file in an archive.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// member is a file in an archive.
type member struct {
	name string
	mode fs.FileMode
	data []byte
}

// Arguments, such as linux/amd64, stand in for the usual platforms.
func main() {
	if len(os.Args) > 1 {
		platforms = os.Args[1:]
	}
	if err := release(); err != nil {
		log.Fatal(err)
	}
}

func release() error {
	manual, err := readManual()
	if err := errors.Join(err, os.RemoveAll(folder), os.Mkdir(folder, 0o777)); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		system, arch, _ := strings.Cut(platform, "/")
		program, err := build(system, arch)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		notices, err := gatherNotices(system, arch)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		top := fmt.Sprintf("creditsheet-%s-%s-%s", workbook.Version(), system, arch)
		pack := packTar
		name := top + ".tar.gz"
		if system == "windows" {
			pack, name = packZip, top+".zip"
		}
		archive, err := pack(top, append([]member{program, notices}, manual...))
		if err := errors.Join(err, os.WriteFile(filepath.Join(folder, name), archive, 0o666)); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(folder, name))
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums.Bytes(), 0o666)
}

func readManual() ([]member, error) {
	var all []member
	add := func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		all = append(all, member{filepath.ToSlash(path), 0o644, data})
		return err
	}
	err := errors.Join(filepath.WalkDir("README.md", add), filepath.WalkDir("docs", add))
	return all, err
}

func build(system, arch string) (member, error) {
	program := member{name: "creditsheet", mode: 0o755}
	if system == "windows" {
		program.name += ".exe"
	}
	path := filepath.Join(folder, program.name)
	err := goFor(system, arch, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", path, command).Run()
	if err == nil {
		program.data, err = os.ReadFile(path)
	}
	return program, errors.Join(err, os.RemoveAll(path))
}

// goFor gives a go command that works for a platform.
func goFor(system, arch string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	cmd.Stderr = os.Stderr
	return cmd
}

func packTar(top string, members []member) ([]byte, error) {
	var out bytes.Buffer
	packed := gzip.NewWriter(&out)
	w := tar.NewWriter(packed)
	for _, m := range members {
		if err := w.WriteHeader(&tar.Header{Name: top + "/" + m.name, Mode: int64(m.mode), Size: int64(len(m.data)), ModTime: stamp}); err != nil {
			return nil, err
		}
		if _, err := w.Write(m.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), packed.Close())
	return out.Bytes(), err
}

func packZip(top string, members []member) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, m := range members {
		f, err := w.CreateHeader(&zip.FileHeader{Name: top + "/" + m.name, Method: zip.Deflate, Modified: stamp})
		if err != nil {
			return nil, err
		}
		if _, err := f.Write(m.data); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
