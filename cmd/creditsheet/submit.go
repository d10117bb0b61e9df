package main

import "github.com/urfave/cli/v2"

func submitCommands() []*cli.Command { return nil }
