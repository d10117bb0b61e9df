//go:build windows

// Command officer does to a file what a Windows user's programs do.
//
//	officer hold FILE   keeps FILE open, as Excel does but with no lock file, until its input ends
//	officer save FILE   saves FILE by Excel's two renames, while creditsheet has it open for reading
//	officer click ARGS  starts a program in a console of its own, as Explorer does, and reports whether it waits
package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"golang.org/x/sys/windows"

	"creditsheet/workbook/internal/xlsx"
)

func main() {
	do := map[string]func([]string) error{"hold": hold, "save": save, "click": click}[os.Args[1]]
	if err := do(os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func hold(args []string) error {
	file, err := windows.CreateFile(windows.StringToUTF16Ptr(args[0]), windows.GENERIC_READ|windows.GENERIC_WRITE, windows.FILE_SHARE_READ, nil, windows.OPEN_EXISTING, 0, 0)
	if err != nil {
		return err
	}
	fmt.Println("holding")
	_, err = io.Copy(io.Discard, os.Stdin)
	return errors.Join(err, windows.CloseHandle(file))
}

func save(args []string) error {
	name := args[0]
	plain, err := os.Open(name)
	if err != nil {
		return err
	}
	if os.Rename(name, name+".old") == nil {
		return errors.New("share modes are not enforced, so this shows nothing")
	}
	reader, err := xlsx.OpenShared(name, os.O_RDONLY)
	if err := errors.Join(err, plain.Close()); err != nil {
		return err
	}
	return errors.Join(os.WriteFile(name+".new", nil, 0o666), os.Rename(name, name+".old"), os.Rename(name+".new", name), reader.Close())
}

func click(args []string) error {
	var started windows.ProcessInformation
	line := windows.StringToUTF16Ptr(windows.ComposeCommandLine(args))
	if err := windows.CreateProcess(nil, line, nil, nil, false, windows.CREATE_NO_WINDOW, nil, nil, new(windows.StartupInfo), &started); err != nil {
		return err
	}
	event, err := windows.WaitForSingleObject(started.Process, uint32((15 * time.Second).Milliseconds()))
	if event == windows.WAIT_OBJECT_0 {
		fmt.Println("vanished")
		return err
	}
	fmt.Println("waits")
	return errors.Join(err, windows.TerminateProcess(started.Process, 0))
}
