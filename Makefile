# Building and testing need Go alone. `make help` lists the targets.

GO       ?= go
PREFIX   ?= /usr/local
FUZZTIME ?= 30s

# The latest tag, such as v1.2.3, and then what has come since it.
VERSION ?= $(shell { git describe --tags --match 'v[0-9]*' --dirty || \
	echo "0.0.0$$(git rev-list --count HEAD | sed 's/^/-/')$$(git describe --always --dirty --exclude '*' | sed 's/^/-g/')"; \
	} 2>/dev/null | sed 's/^v//; s/-/+/; s/-/./g')

# The tools are built on first use, outside go.mod.
TOOLS         := $(CURDIR)/.tools
LINT_VERSION  := v2.15.0
NFPM_VERSION  := v2.45.2
GOLANGCI_LINT ?= $(TOOLS)/$(LINT_VERSION)/golangci-lint
NFPM          ?= $(TOOLS)/$(NFPM_VERSION)/nfpm

PLATFORMS := linux-amd64 linux-arm64 linux-armv7 darwin-amd64 darwin-arm64
DEB_ARCH_amd64 := amd64
DEB_ARCH_arm64 := arm64
DEB_ARCH_armv7 := arm7

# librtlsdr is loaded at run time, so the binary names the system's loader. Go's
# default for 32-bit ARM is not the one of a Raspberry Pi.
ARMHF_LOADER := /lib/ld-linux-armhf.so.3
LOADER = $(if $(filter arm,$(shell $(GO) env GOARCH)),$(wildcard $(ARMHF_LOADER)))
cross-linux-armv7: LOADER = $(ARMHF_LOADER)

BUILD = $(GO) build -trimpath -buildvcs=false -tags '$(TAGS)' \
	-ldflags '-s -w -X tickscope/cmd/internal/cli.version=$(VERSION) $(LOADER:%=-I %)'
SHARED_FILES := man/man1/tickscope.1 bash-completion/completions/tickscope zsh/site-functions/_tickscope \
	fish/vendor_completions.d/tickscope.fish doc/tickscope/config.toml

.PHONY: all build run test lint fuzz bench sensitivity soak install uninstall share cross dist nfpm clean help
.DELETE_ON_ERROR:

all: share ## Build bin/tickscope, and bin/share for install

build: ## Build bin/tickscope. TAGS=static needs no libc, and leaves out the USB dongle.
	CGO_ENABLED=0 $(BUILD) -o bin/tickscope ./cmd/tickscope

run: build ## Open the instrument: the first dongle, or else the demo. ARGS go to tickscope.
	@bin/tickscope $(ARGS)

test: ## Run the tests. ARGS go to go test, such as ARGS=-race.
	$(GO) test $(ARGS) ./...

lint: ## Run golangci-lint on the code of each platform
	@test -x '$(GOLANGCI_LINT)' || \
		GOBIN='$(TOOLS)/$(LINT_VERSION)' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	GOOS=linux GOARCH=amd64 '$(GOLANGCI_LINT)' run --allow-serial-runners
	GOOS=darwin GOARCH=arm64 '$(GOLANGCI_LINT)' run --allow-serial-runners

fuzz: ## Run every fuzz target for FUZZTIME
	@list=$$($(GO) test -list '^Fuzz' ./...) || { echo "$$list"; exit 1; }; \
	echo "$$list" | awk '/^Fuzz/ { names[n++] = $$1 } /^ok/ { while (n) print $$2, names[--n] }' | \
	while read -r package name; do \
		echo "$$package $$name"; \
		$(GO) test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) $(ARGS) $$package || exit 1; \
	done

bench: build ## Measure speed and memory. The comparison needs a C compiler and libliquid-dev.
	$(GO) test -run '^$$' -bench . -benchmem -p 1 ./engine/... ./tui/...
	$(GO) run ./cmd/internal/bench $(ARGS) bin/tickscope

sensitivity: ## Sweep simulated signals from strong to hopeless
	$(GO) run ./cmd/internal/sensitivity $(ARGS)

soak: ## Run 48 simulated hours of trouble
	$(GO) run ./cmd/internal/soak $(ARGS)

# Under sudo, Go may not be on the PATH. What `make` built is then installed as it is.
install: $(if $(shell command -v $(GO)),share) ## Install under PREFIX, with the manual page and completions
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/tickscope '$(DESTDIR)$(PREFIX)/bin/tickscope'
	@for file in $(SHARED_FILES); do \
		install -d '$(DESTDIR)$(PREFIX)'/share/$${file%/*} && \
		install -m 644 bin/share/$$file '$(DESTDIR)$(PREFIX)'/share/$$file || exit 1; \
	done

uninstall: ## Remove what install put under PREFIX
	rm -f '$(DESTDIR)$(PREFIX)/bin/tickscope' $(addprefix '$(DESTDIR)$(PREFIX)'/share/,$(SHARED_FILES))

# The binary prints its own manual page, completions and config template.
share: build
	@mkdir -p $(addprefix bin/share/,$(dir $(SHARED_FILES)))
	bin/tickscope man > bin/share/man/man1/tickscope.1
	bin/tickscope completion bash > bin/share/bash-completion/completions/tickscope
	bin/tickscope completion zsh > bin/share/zsh/site-functions/_tickscope
	bin/tickscope completion fish > bin/share/fish/vendor_completions.d/tickscope.fish
	bin/tickscope config > bin/share/doc/tickscope/config.toml

cross: $(PLATFORMS:%=cross-%) ## Build bin/PLATFORM/tickscope for Linux and macOS

cross-%:
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$(*:v7=))) GOARM=7 \
		$(BUILD) -o bin/$*/tickscope ./cmd/tickscope

dist: $(PLATFORMS:%=archive-%) $(patsubst linux-%,deb-%,$(filter linux-%,$(PLATFORMS))) ## Make archives and .deb packages in dist

archive-%: cross-% share
	@rm -rf bin/stage/tickscope-$(VERSION)-$* && mkdir -p dist bin/stage/tickscope-$(VERSION)-$*/bin
	@cp bin/$*/tickscope bin/stage/tickscope-$(VERSION)-$*/bin
	@cp -R bin/share bin/stage/tickscope-$(VERSION)-$*
	@cp -R README.md docs bin/stage/tickscope-$(VERSION)-$*/share/doc/tickscope
	tar -czf dist/tickscope-$(VERSION)-$*.tar.gz -C bin/stage tickscope-$(VERSION)-$*

deb-%: cross-linux-% share nfpm
	@mkdir -p dist
	gzip -9nc bin/share/man/man1/tickscope.1 > bin/linux-$*/tickscope.1.gz
	VERSION=$(VERSION) ARCH=$(DEB_ARCH_$*) BUILT=bin/linux-$* \
		'$(NFPM)' package --config cmd/tickscope/packaging/nfpm.yaml --packager deb --target dist

nfpm:
	@test -x '$(NFPM)' || GOBIN='$(TOOLS)/$(NFPM_VERSION)' $(GO) install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)

clean: ## Remove what was built, but not the tools
	rm -rf bin dist

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "%-12s %s\n", $$1, $$2 }' Makefile
