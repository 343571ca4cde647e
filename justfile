# List the recipes.
default:
    @just --list

# Check the paper's case studies.
paper:
    cargo run --release -- check theories/paper

# Open a file or a built-in theory in the REPL.
repl file="paper/file":
    cargo run --release -- repl {{ quote(file) }}

# Render the paper and the course as web pages, in target/site.
site:
    cargo run --release -- html paper examples/course/*.sl --out target/site

# Try the web pages in headless Chromium.
browser-test:
    bash crates/septrace/tests/browser/run

# Run every test.
test:
    cargo test --workspace

# Run what CI runs: formatting, lints and the tests.
ci:
    bash .ci/run

# Accept the present output as the snapshots; then read the diff.
snapshots:
    INSTA_UPDATE=always cargo test --workspace

# Time the release binary against its targets, and against Iris if that is installed.
bench *rows:
    cargo bench --quiet --package septrace --bench targets -- {{ rows }}

# Run a fuzz target from fuzz/fuzz_targets. Needs `cargo install cargo-fuzz`.
fuzz target="parser" seconds="60":
    mkdir -p fuzz/corpus/{{ target }}
    cargo fuzz run --sanitizer none {{ target }} fuzz/corpus/{{ target }} crates/septrace/tests/cases -- \
        -max_total_time={{ seconds }} -max_len=2048 -timeout=20 -dict=fuzz/language.dict

# Build an archive with the binary and the manual, in target/dist.
dist:
    bash packaging/dist

# Install from the archive and from a clone, and try each binary in an empty folder.
try-install:
    bash packaging/try-install
