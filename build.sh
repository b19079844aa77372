#!/usr/bin/env bash
# Builds and runs ql_ext. On Debian and its relatives it first installs what is missing.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=${QL_EXT_BUILD_DIR:-$root/build}
jobs=$(getconf _NPROCESSORS_ONLN)

usage() {
    cat <<'TEXT'
usage: ./build.sh COMMAND
  run              the natural gas example
  run ARGS...      ql-asian-book with these arguments; try --help
  test             the test suite, the examples and the manual's code
  python [STEPS]   build the wheel, then its steps: lint and test (the default), stubs, benchmark.
                   PYTHON=python3.13 chooses another interpreter
  benchmark [ARGS] Google Benchmark's flags, then --avx2 to use no wider vectors
  survey [KIND] [DRAWS]  a long accuracy survey: process (the default), factors or baskets
  plots            redraw the manual's plots
  reference        the Doxygen reference, in build/reference/html
  check [NAMES]    what CI adds: format, reference, packaging, sanitizers, threads, tidy, oldest
TEXT
}

# Two commands may run at once, and take turns in the package manager and in the main build.
in_turn() {
    mkdir -p "$build"
    if command -v flock >/dev/null; then (flock 9 && "$@") 9>"$build/turn"; else "$@"; fi
}

# Installs those of the Debian packages that are missing. Elsewhere, they are the user's to install.
needs() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: please install your system's equivalents of: $*" >&2
        return
    fi
    local missing=() package as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    in_turn "${as_root[@]}" apt-get update -qq >&2
    in_turn "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

needs_library() { needs g++ make cmake pkg-config libquantlib0-dev libboost-dev libhwy-dev nlohmann-json3-dev; }

# make_targets TARGET...: builds with the log on standard error, so that a program's output is clean.
make_targets() {
    needs_library
    needs libboost-test-dev libboost-program-options-dev libcsv-dev \
        libzip-dev libexpat1-dev libfreexl-dev libbenchmark-dev
    in_turn cmake -S "$root" -B "$build" -DQL_EXT_BUILD_BENCHMARK=ON -DQL_EXT_WARNINGS_AS_ERRORS="${CI:-OFF}" \
        --log-level=WARNING >&2
    in_turn cmake --build "$build" --parallel "$jobs" --target "$@" >&2
}

command=${1:-help}
shift || true
case $command in
run)
    if (($# == 0)); then
        make_targets NaturalGas
        exec "$build/examples/NaturalGas"
    fi
    make_targets ql-asian-book
    exec "$build/examples/ql-asian-book" "$@"
    ;;
test)
    make_targets all
    exec ctest --test-dir "$build" --parallel "$jobs" --output-on-failure "$@"
    ;;
python)
    # shellcheck source=python/tasks.sh
    source "$root/python/tasks.sh"
    (($# > 0)) || set -- lint test
    for name in tools wheel "$@"; do
        declare -F "python_$name" >/dev/null || { usage >&2 && exit 2; }
        "python_$name"
    done
    ;;
benchmark)
    make_targets ql_ext-benchmark
    exec "$build/test-suite/benchmark/ql_ext-benchmark" "$@"
    ;;
survey)
    make_targets ql_ext-survey
    exec "$build/test-suite/ql_ext-survey" "$@"
    ;;
plots)
    needs gnuplot-nox
    make_targets Sensitivities ql_ext-benchmark
    "$build/examples/Sensitivities" >"$build/sensitivities.csv"
    "$build/test-suite/benchmark/ql_ext-benchmark" --benchmark_filter='^inversion|^scalarCos' \
        --benchmark_format=csv >"$build/inversions.csv"
    cd "$root/docs/plots"
    exec gnuplot -e "data='$build'" plots.gp
    ;;
reference)
    needs doxygen
    mkdir -p "$build/reference"
    cd "$root"
    QL_EXT_OUTPUT=$build/reference \
        QL_EXT_HEADERS=$(sed -n 's/^#include <\(.*\)>/\1/p' ql_ext/all.hpp ql_ext/desk/all.hpp | tr '\n' ' ') \
        exec doxygen docs/Doxyfile
    ;;
check)
    # shellcheck source=.ci/checks.sh
    source "$root/.ci/checks.sh"
    (($# > 0)) || set -- format reference packaging sanitizers threads tidy oldest
    for name in "$@"; do
        declare -F "check_$name" >/dev/null || { usage >&2 && exit 2; }
        echo "== $name" >&2
        SECONDS=0
        "check_$name"
        echo "== $name took $SECONDS s" >&2
    done
    ;;
help | -h | --help) usage ;;
*) usage >&2 && exit 2 ;;
esac
