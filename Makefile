# Each target installs what it needs and the machine lacks, with sudo unless it runs as root.

CARGO_TARGET_DIR ?= target
FAULTLINE = $(CARGO_TARGET_DIR)/release/faultline
OUT ?= runs/tcas

.PHONY: build tcas baseline test test-slurm soundness bench dist

# The run path lets the archive of `make dist` bring its own libz3.
build:
	.ci/install libz3
	cargo rustc --release --locked -p faultline --bin faultline -- -C 'link-arg=-Wl,-rpath,$$ORIGIN/../lib'

tcas: build
	"$(FAULTLINE)" sweep configs/tcas.yaml --out "$(OUT)"

# Accepts the present TCAS results as those that CI compares with. Times are left out.
baseline: tcas
	cut -d , -f 1-10,12 "$(OUT)/results.csv" > configs/tcas-baseline.csv

test:
	.ci/install libz3 z3 git patch chromium
	cargo test --workspace --locked

test-slurm:
	.ci/install libz3 slurm
	cli/tests/private-slurm.sh cargo test --workspace --locked --test it -- --ignored cluster::slurm::

# 400 batches of 50 random functions, against sanitized runs.
soundness:
	.ci/install libz3
	FAULTLINE_ROUNDS=400 cargo test --release --locked -p faultline --test it -- --nocapture soundness::contracts

bench:
	.ci/install libz3 patch frama-c
	why3 config detect >/dev/null
	cargo bench --workspace --locked --no-fail-fast --bench speed --bench scale --bench interpreter

dist: build
	.ci/dist "$(FAULTLINE)" dist
