//go:build !windows

package main

import (
	"context"
	"errors"
	"io"
)

var errNoServices = errors.New("this command is for Windows. On Linux, use the systemd unit in docs/operations.md")

func installService(service, io.Writer) error { return errNoServices }

func uninstallService(string, io.Writer) error { return errNoServices }

func runService(string, func(context.Context, io.Writer) error) error { return errNoServices }
