# shellcheck shell=bash disable=SC2154
# The checks of "./build.sh check", which sets root, build and jobs, and gives needs and make_targets.

sources() { find "$root/ql_ext" "$root/examples" "$root/test-suite" "$@" -print0; }

# variant NAME CMAKE_ARGUMENTS...: configures another build, with warnings as errors.
variant() {
    cmake -S "$root" -B "$build/$1" -DQL_EXT_WARNINGS_AS_ERRORS=ON "${@:2}" >/dev/null
}

compile() { cmake --build "$1" --parallel "$jobs" "${@:2}" >/dev/null; }

check_format() {
    needs clang-format shellcheck
    sources \( -name '*.[ch]pp' -o -name '*.inc' \) | xargs -0 clang-format --dry-run --Werror
    (cd "$root" && shellcheck -x build.sh .ci/run .ci/checks.sh)
}

check_reference() { "$root/build.sh" reference; }

check_tidy() {
    make_targets ql_ext
    needs clang clang-tidy
    variant tidy -DCMAKE_CXX_COMPILER=clang++ -DQL_EXT_BUILD_BENCHMARK=ON \
        -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON
    sources -name '*.cpp' | xargs -0 -n 1 -P "$jobs" clang-tidy --quiet -p "$build/tidy" 2>&1 |
        { grep -v 'warnings\? generated' || true; }
}

check_sanitizers() {
    make_targets ql_ext
    variant sanitizers -DCMAKE_BUILD_TYPE=Sanitize -DCMAKE_CXX_FLAGS="-O1 -g1 -D_GLIBCXX_ASSERTIONS \
        -fsanitize=address,undefined -fno-sanitize-recover=all"
    compile "$build/sanitizers"
    ctest --test-dir "$build/sanitizers" --parallel "$jobs" --output-on-failure -E packaging
}

check_threads() {
    make_targets ql_ext
    variant threads -DCMAKE_BUILD_TYPE=Sanitize -DCMAKE_CXX_FLAGS="-O1 -g1 -fsanitize=thread"
    compile "$build/threads" --target ql_ext-test-suite
    # ThreadSanitizer cannot start under the widest address randomisation of recent kernels.
    local fixed_addresses=(setarch "$(uname -m)" -R)
    "${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
    "${fixed_addresses[@]}" "$build/threads/test-suite/ql_ext-test-suite" \
        --run_test=threads:book/threadsDoNotChangeTheOutput
}

# "./build.sh test" has tried the installed g++ static library. This adds the other three, the
# whole suite under clang, the two ways to build from source, and each installed header alone.
check_packaging() {
    make_targets ql_ext
    needs clang git
    variant clang-shared -DCMAKE_CXX_COMPILER=clang++ -DBUILD_SHARED_LIBS=ON
    compile "$build/clang-shared"
    ctest --test-dir "$build/clang-shared" --parallel "$jobs" --output-on-failure

    local name compiler shared
    for name in g++:ON clang++:OFF; do
        compiler=${name%:*} shared=${name#*:}
        variant "$compiler-$shared" -DCMAKE_CXX_COMPILER="$compiler" -DBUILD_SHARED_LIBS="$shared" \
            -DQL_EXT_BUILD_EXAMPLES=OFF
        compile "$build/$compiler-$shared" --target ql_ext
        ctest --test-dir "$build/$compiler-$shared" --output-on-failure -R packaging
    done

    for name in "SOURCE=$root" "GIT_URL=file://$root"; do
        cmake -S "$root/test-suite/packaging/consumer" -B "$build/${name%%=*}" -D"$name" \
            -DGIT_TAG="$(git -C "$root" rev-parse HEAD)" --no-warn-unused-cli >/dev/null
        compile "$build/${name%%=*}"
        "$build/${name%%=*}/consumer"
    done

    local headers=$build/clang-shared/test-suite/packaging/prefix/include
    find "$headers" -name '*.hpp' -print0 |
        xargs -0 -n 1 -P "$jobs" g++ -std=c++17 -Wall -Wextra -Werror -fsyntax-only -I"$headers" -x c++
}
