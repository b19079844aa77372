# shellcheck shell=bash disable=SC2154
# The steps of "./build.sh python", which sets root, build and jobs, and gives needs, needs_library
# and make_targets.

interpreter=${PYTHON:-python3}
work=$build/$(basename "${PYTHON:-python}")
tools=$work/tools/bin

python_tools() {
    needs_library
    needs python3 python3-dev python3-venv binutils
    # pyenv offers a version that is not its default only when it is asked for that.
    [[ -x $tools/python ]] ||
        PYENV_VERSION=${PYENV_VERSION:-$(grep -o '3\.[0-9]*$' <<<"$interpreter")} "$interpreter" -m venv "$work/tools"
    "$tools/python" -m pip install --quiet --no-compile --requirement "$root/python/requirements.txt"
}

# python_wheel [SOURCE]: builds the wheel around the library that the other commands use, puts its
# shared libraries into it, and installs it beside the tools.
python_wheel() {
    make_targets ql_ext
    rm -rf "$work/plain" "$work/dist"
    CMAKE_BUILD_PARALLEL_LEVEL=$jobs "$tools/python" -m pip wheel --quiet --no-deps --no-build-isolation \
        --wheel-dir "$work/plain" --config-settings build-dir="$work/cmake" \
        --config-settings cmake.define.QL_EXT_BUILT_LIBRARY="$build/ql_ext/libql_ext.a" \
        --config-settings cmake.define.QL_EXT_WARNINGS_AS_ERRORS="${CI:-OFF}" "${1:-$root}"
    PATH=$tools:$PATH auditwheel repair --wheel-dir "$work/dist" "$work"/plain/*.whl
    "$tools/python" -m pip install --quiet --force-reinstall --no-deps "$work"/dist/*.whl
}

python_lint() {
    (cd "$root" && "$tools/ruff" check python && "$tools/ruff" format --check python && "$tools/mypy")
}

# First alone in a new environment outside the checkout, then with QuantLib-Python and the rest.
python_test() {
    local clean
    clean=$(mktemp -d)
    "$tools/python" -m venv "$clean"
    "$clean/bin/python" -m pip install --quiet "$work"/dist/*.whl
    # shellcheck disable=SC2016
    (cd "$clean" && bin/python -c "$(sed -n '/^```python/,/^```$/{/```/!p}' "$root/README.md")")
    "$clean/bin/ql-asian-book" --version
    (cd "$clean" && PATH=$tools:$PATH "$tools/python" -m pytest --quiet "$root/python/tests")
    rm -rf "$clean"
}

python_stubs() {
    (cd "$work" && "$tools/pybind11-stubgen" --output-dir "$root/python" ql_ext._native)
    (cd "$root" && "$tools/ruff" check --quiet --fix --unsafe-fixes python/ql_ext/_native.pyi &&
        "$tools/ruff" format python/ql_ext/_native.pyi)
}

python_benchmark() { (cd "$work" && "$tools/python" "$root/python/examples/benchmark.py"); }
