version: "2"
run:
  build-tags: [coverage, libreoffice, ooxml, samba, slow, slurm, wine]
linters:
  default: standard
  enable: [errorlint, gocyclo, misspell, nilerr, revive, unconvert, unparam, wastedassign]
  settings:
    gocyclo:
      min-complexity: 22
    errcheck:
      # Output to a terminal, and files that were only read.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln, (io.Closer).Close, (io.ReadCloser).Close, (*github.com/xuri/excelize/v2.File).Close]
    misspell:
      # Headers in other languages, which the reader knows.
      ignore-rules: [affaires, anual, exposicion, immobilie, participacion, probabilite, producto, provisiones]
    staticcheck:
      # Errors that reach users are sentences, and some start with a name.
      checks: [all, -ST1005, -ST1000, -QF1001, -QF1008]
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: unused-parameter
        - name: redefines-builtin-id
        - name: unreachable-code
        - name: var-naming
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB"}]
