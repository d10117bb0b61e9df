package main

import (
	"errors"
	"strings"
	"text/template"

	"github.com/urfave/cli/v2"

	"creditsheet/workbook"
)

// The scripts list the words themselves. urfave/cli's own completion runs the
// half-typed command line, and offers no file names.
const bashCompletion = `_creditsheet() {
  local word=${COMP_WORDS[COMP_CWORD]} words
  if [ "$COMP_CWORD" -eq 1 ]; then
    words="{{range .}}{{.Name}} {{end}}--help --version"
  else
    case ${COMP_WORDS[1]}:$word in
{{- range .}}
      {{.Name}}:-*) words="{{join .Flags " "}}" ;;
{{- if .Arguments}}
      {{.Name}}:*) [ "$COMP_CWORD" -eq 2 ] && words="{{join .Arguments " "}}" ;;
{{- end}}{{end}}
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _creditsheet creditsheet
`

const fishCompletion = `{{range .}}complete -c creditsheet -f -n __fish_use_subcommand -a {{.Name}}
complete -c creditsheet -n '__fish_seen_subcommand_from {{.Name}}' -a '{{join .Arguments " "}} {{join .Flags " "}}'
{{end}}`

const powerShellCompletion = `Register-ArgumentCompleter -Native -CommandName creditsheet, creditsheet.exe -ScriptBlock {
  param($word, $line)
  $words = @{
{{- range .}}
    '{{.Name}}' = '{{join .Arguments " "}} {{join .Flags " "}}'
{{- end}}
  }
  $command = "$($line.CommandElements[1])"
  $offer = if ($words.ContainsKey($command)) { -split $words[$command] } else { $words.Keys }
  $offer | Where-Object { $_ -like "$word*" -and ($word -or $_ -notlike '-*') }
}
`

var completionScripts = map[string]string{
	"bash": bashCompletion, "zsh": "autoload -U +X bashcompinit && bashcompinit\n" + bashCompletion,
	"fish": fishCompletion, "powershell": powerShellCompletion,
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print a script that completes commands in a shell", ArgsUsage: "bash|zsh|fish|powershell",
		Description: "In bash or zsh: source <(creditsheet completion bash)",
		Action: func(c *cli.Context) error {
			script, ok := completionScripts[c.Args().First()]
			if !ok {
				return errors.New("name a shell: bash, zsh, fish or powershell")
			}
			t := template.Must(template.New("").Funcs(template.FuncMap{"join": strings.Join}).Parse(script))
			return t.Execute(c.App.Writer, completionWords(c.App))
		},
	}
}

// commandWords is what may follow a command, apart from file names.
type commandWords struct {
	Name             string
	Flags, Arguments []string
}

func completionWords(app *cli.App) []commandWords {
	arguments := map[string][]string{"completion": {"bash", "zsh", "fish", "powershell"}, "service": {"install", "uninstall"}}
	for command, stock := range map[string][]workbook.Stock{"template": workbook.Templates(), "sample": workbook.Samples()} {
		for _, s := range stock {
			arguments[command] = append(arguments[command], s.Name)
		}
	}
	var all []commandWords
	for _, command := range app.VisibleCommands() {
		words := commandWords{Name: command.Name, Arguments: arguments[command.Name]}
		for _, f := range command.VisibleFlags() {
			words.Flags = append(words.Flags, "--"+f.Names()[0])
		}
		all = append(all, words)
	}
	return all
}
