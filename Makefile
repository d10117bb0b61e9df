export CGO_ENABLED = 0

BINARY = bin/creditsheet
LINT = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build install demo test lint generate bench dist clean

build:
	go build -trimpath -o $(BINARY) ./cmd/creditsheet

install:
	go install -trimpath ./cmd/creditsheet

demo: build
	@mkdir -p out
	@$(BINARY) sample bank -o out/bank.xlsx
	@$(BINARY) run out/bank.xlsx

# Property tests draw the same cases on every run; RAPID_SEED=0 draws new ones.
# Vetting is left to `make lint`. Without it and debug data, and with less garbage collection, a first run is much shorter.
test: export RAPID_SEED ?= 1
test: export RAPID_NOFAILFILE = true
test: export GOGC = 400
test:
	go test -trimpath -vet=off -gcflags=all=-dwarf=false ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -trimpath ./...
	go run $(LINT) run ./...

generate:
	go run -trimpath ./workbook/internal/generate

# ONLY names benchmarks to run. BASELINES is a folder with the Python baselines. LAYOUT is the EBA's annotated layout.
BASELINES ?= $(wildcard ../shared/bench)
LAYOUT ?= $(wildcard ../shared/outside/eba-4.2/annotated-layout.xlsx)
bench: build
	go run -trimpath ./workbook/internal/bench -binary $(BINARY) -baselines "$(BASELINES)" -layout "$(LAYOUT)" $(ONLY)

# PLATFORMS, such as linux/amd64, stands in for the usual five.
dist:
	go run -trimpath ./workbook/internal/dist $(PLATFORMS)

clean:
	rm -rf bin out dist
