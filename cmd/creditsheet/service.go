package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook/watch"
)

// service is the watcher as the Windows service manager is to start it.
type service struct {
	name    string
	folder  string
	account string
	args    []string // after the program's name
}

func serviceCommand() *cli.Command {
	name := &cli.StringFlag{Name: "name", Value: "creditsheet", Usage: "the service's `NAME`; give each folder its own"}
	account := &cli.StringFlag{
		Name: "account", Value: `NT AUTHORITY\NetworkService`,
		Usage: "run as `DOMAIN\\USER`, whose password is asked for or read from standard input",
	}
	return &cli.Command{
		Name: "service", Usage: "make the watcher a Windows service, or remove that service",
		Action: func(*cli.Context) error {
			return errors.New("say install or uninstall. See creditsheet service --help")
		},
		Subcommands: []*cli.Command{
			{
				Name: "install", Usage: "watch a folder from now on, also after a restart or a failure", ArgsUsage: "DIR",
				Description: "Run it as an administrator. Without --log-file, the log goes to the Application event log.",
				Flags:       append(watchFlags(), name, account), Action: install,
			},
			{
				Name: "uninstall", Usage: "stop the service and remove it", Flags: []cli.Flag{name},
				Action: func(c *cli.Context) error { return uninstallService(c.String("name"), c.App.Writer) },
			},
			{
				Name: "run", Hidden: true, Flags: append(watchFlags(), name),
				Action: func(c *cli.Context) error {
					return runService(c.String("name"), func(ctx context.Context, log io.Writer) error { return watchFolder(ctx, c, log) })
				},
			},
		},
	}
}

func install(c *cli.Context) error {
	s, err := describeService(c)
	if err != nil {
		return err
	}
	return installService(s, c.App.Writer)
}

// describeService checks the flags now, as a service that fails at its start tells nobody.
// Paths become absolute, as a service starts in the system's folder.
func describeService(c *cli.Context) (service, error) {
	o, err := watchOptions(c)
	if err != nil {
		return service{}, err
	}
	if _, err := os.Stat(o.With); err != nil && o.With != "" {
		return service{}, err
	}
	// Under a context that has ended, Run only checks the folder and the options.
	ended, end := context.WithCancel(c.Context)
	end()
	o.Status = ""
	o.Log = slog.New(slog.DiscardHandler)
	if err := watch.Run(ended, c.Args().First(), o); err != nil {
		return service{}, err
	}
	s := service{name: c.String("name"), account: c.String("account"), args: []string{"service", "run", "--name=" + c.String("name")}}
	for _, flag := range watchFlags() {
		name := flag.Names()[0]
		values := []string{c.String(name)}
		switch {
		case !c.IsSet(name):
			continue
		case slices.Contains([]string{"set", "exclude"}, name):
			values = c.StringSlice(name)
		case slices.Contains([]string{"with", "status", "log-file"}, name):
			values[0], err = filepath.Abs(values[0])
		}
		if err != nil {
			return service{}, err
		}
		for _, value := range values {
			s.args = append(s.args, fmt.Sprintf("--%s=%s", name, value))
		}
	}
	s.folder, err = filepath.Abs(c.Args().First())
	s.args = append(s.args, s.folder)
	return s, err
}
