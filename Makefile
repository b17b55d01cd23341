# For OpenBench and its USI forks: make EXE=path [EVALFILE=path]

EXE ?= shobute
SUFFIX := $(if $(filter Windows_NT,$(OS)),.exe)

ifdef EVALFILE
export SHOBUTE_WEIGHTS := $(EVALFILE)
endif

.PHONY: engine
engine:
	cargo build --release --locked --target-dir target
	cp target/release/shobute$(SUFFIX) "$(EXE)$(SUFFIX)"
