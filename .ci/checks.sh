# shellcheck shell=bash disable=SC2154
# The checks of "./build.sh check", which sets root, build and jobs, and gives needs and make_targets.

sources() { find "$root/ql_ext" "$root/examples" "$root/test-suite" "$root/python" "$@" -print0; }

# variant NAME CMAKE_ARGUMENTS...: configures another build, with warnings as errors.
variant() {
    cmake -S "$root" -B "$build/$1" -DQL_EXT_WARNINGS_AS_ERRORS=ON "${@:2}" >/dev/null
}

# For the checks that are not about the kernel, which is slow to compile for each.
one_instruction_set=-DHWY_COMPILE_ONLY_STATIC

compile() { cmake --build "$1" --parallel "$jobs" "${@:2}" >/dev/null; }

clang_version() { dpkg-query -W -f='${Depends}' clang | grep -o 'clang-[0-9]*' | head -n 1 | cut -d- -f2; }

needs_sanitizers() {
    needs clang
    needs "libclang-rt-$(clang_version)-dev"
}

# The sanitizers cannot start under the widest address randomisation of recent kernels.
fixed_addresses() {
    if setarch "$(uname -m)" -R true 2>/dev/null; then setarch "$(uname -m)" -R "$@"; else "$@"; fi
}

# consumer NAME CMAKE_ARGUMENTS...: configures the outside project, with the library's source.
consumer() { cmake -S "$root/test-suite/packaging/consumer" -B "$build/$1" "${@:2}" >/dev/null; }

check_format() {
    needs clang-format shellcheck
    sources \( -name '*.[ch]pp' -o -name '*.inc' \) | xargs -0 clang-format --dry-run --Werror
    (cd "$root" && shellcheck -x build.sh .ci/run .ci/checks.sh python/tasks.sh)
}

check_reference() { "$root/build.sh" reference; }

# tidy_unit FILE: the analyzer is spared the tests and the bindings, where its time goes to
# Boost.Test's and pybind11's code.
tidy_unit() {
    local checks=
    case $1 in
    "$tidy"/test-suite/* | "$tidy"/python/*) checks='-clang-analyzer-*' ;;
    esac
    clang-tidy-22 --quiet --config-file="$root/.clang-tidy" -p "$tidy" --checks="$checks" "$1"
}

# Most of a file's time goes to its headers, so clang-tidy takes the build's own units, with headers
# that the same clang has precompiled. Its analyzer looks into the files that a unit includes only
# if the unit's path has the word UnifiedSource. The last units are the longest, and start first.
# It compiles them with libc++, which is that library's only check: Debian's QuantLib and Boost are
# built for libstdc++, so no program could be linked. Warnings are left to the real builds.
check_tidy() {
    make_targets ql_ext
    needs clang clang-22 clang-tidy-22 libc++-dev
    # shellcheck source=python/tasks.sh
    source "$root/python/tasks.sh"
    python_tools
    local tidy=$build/UnifiedSource
    variant UnifiedSource -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_BUILD_TYPE=None -DQL_EXT_BUILD_BENCHMARK=ON \
        -DQL_EXT_WARNINGS_AS_ERRORS=OFF -DQL_EXT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$tools/python" \
        -Dpybind11_DIR="$("$tools/python" -m pybind11 --cmakedir)" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
        -DCMAKE_CXX_FLAGS="-Wno-deprecated-declarations -Wno-c2y-extensions $one_instruction_set \
        -stdlib++-isystem /usr/lib/llvm-$(clang_version)/include/c++/v1"
    printf '%s\n' ql_ext test-suite python |
        xargs -I FOLDER -P "$jobs" make --silent -C "$tidy/FOLDER" cmake_pch.hxx.pch >/dev/null
    export -f tidy_unit
    # shellcheck disable=SC2016
    { sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$tidy/compile_commands.json" | grep -v 'cmake_pch\|/manual\.' &&
        echo "$root/test-suite/packaging/consumer/consumer.cpp"; } |
        tac | root=$root tidy=$tidy xargs -d '\n' -n 1 -P "$jobs" bash -c 'tidy_unit "$1"' _ 2>&1 |
        { grep -v 'warnings\? generated' || true; }
}

# own_quantlib PREFIX: the system's QuantLib as if its user had built it, with a CMake package, and
# under a name that the loader finds nowhere else.
own_quantlib() {
    needs patchelf
    mkdir -p "$1/include" "$1/lib/cmake/QuantLib"
    cp -a "$(pkg-config --variable=includedir quantlib)/ql" "$1/include"
    patchelf --set-soname libOwnQuantLib.so --output "$1/lib/libOwnQuantLib.so" \
        "$(pkg-config --variable=libdir quantlib)/libQuantLib.so"
    cat >"$1/lib/cmake/QuantLib/QuantLibConfig.cmake" <<TEXT
add_library(QuantLib::QuantLib SHARED IMPORTED)
set_target_properties(QuantLib::QuantLib PROPERTIES IMPORTED_LOCATION $1/lib/libOwnQuantLib.so
                      IMPORTED_SONAME libOwnQuantLib.so INTERFACE_INCLUDE_DIRECTORIES $1/include)
TEXT
    mkdir -p "$1/lib/pkgconfig"
    printf '%s\n' "Name: QuantLib" "Description: A copy" "Version: $(pkg-config --modversion quantlib)" \
        "Cflags: -isystem $1/include" "Libs: -L$1/lib -lOwnQuantLib" >"$1/lib/pkgconfig/quantlib.pc"
}

# One build serves four checks: the test suite under clang, under the sanitizers, with a shared
# library, and with a QuantLib outside the system's paths. The checks of each pointer's use are
# left to the address sanitizer: they keep the kernel's vectors in memory, and its build takes minutes.
check_sanitizers() {
    make_targets ql_ext
    needs_sanitizers
    # CMake installs no path that leads into the project.
    local quantlib=${TMPDIR:-/tmp}/ql_ext-own-quantlib-$EUID
    own_quantlib "$quantlib"
    variant clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Sanitize -DBUILD_SHARED_LIBS=ON \
        -DCMAKE_PREFIX_PATH="$quantlib" \
        -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined \
        -fno-sanitize=null,alignment,object-size,pointer-overflow -fno-sanitize-recover=all"
    compile "$build/clang" --target ql_ext-test-suite
    # These suites would take minutes each, in code that the others run too.
    fixed_addresses ctest --test-dir "$build/clang" --parallel "$jobs" --output-on-failure \
        --exclude-regex '^(example|manual)\.|^(baskets|bootstrap|factorfit|fitcovariance|premiums|properties|riskmatrix)$'
}

# The outside project builds the library by add_subdirectory, with the suites that use threads.
check_threads() {
    make_targets ql_ext
    needs_sanitizers
    consumer threads -DSOURCE="$root" -DCMAKE_CXX_COMPILER=clang++ \
        -DCMAKE_CXX_FLAGS="-gline-tables-only -fsanitize=thread $one_instruction_set" \
        -DQL_EXT_BUILD_TEST_SUITE=ON -DQL_EXT_BUILD_EXAMPLES=ON -DQL_EXT_TEST_SUITES="threads;pricebook;book"
    compile "$build/threads" --target consumer ql_ext-test-suite
    fixed_addresses "$build/threads/consumer"
    fixed_addresses "$build/threads/ql_ext/test-suite/ql_ext-test-suite" \
        --run_test=threads:pricebook/threadsDoNotChangeTheResults:book/threadsDoNotChangeTheOutput
}

# "./build.sh test" has tried the installed static library, and check_sanitizers the shared one.
# This adds each installed header alone. FetchContent ends in the add_subdirectory that
# check_threads builds, so it is only configured.
check_packaging() {
    make_targets ql-asian-book
    needs git
    cmake --install "$build" --prefix "$build/installed" >/dev/null
    # Nearly all of them need these, which are most of their time.
    local common=$build/installed/common.hpp flags=(-std=c++17 -Wall -Wextra -Werror)
    printf '#include <%s>\n' ql/qldefines.hpp boost/date_time/posix_time/posix_time.hpp boost/any.hpp \
        boost/unordered_set.hpp boost/optional.hpp >"$common"
    g++ "${flags[@]}" "$common"
    find "$build/installed/include" -name '*.hpp' -size +100c -print0 |
        xargs -0 -n 1 -P "$jobs" g++ "${flags[@]}" -fsyntax-only -include "$common" \
            -I"$build/installed/include" -x c++
    consumer fetched -DGIT_URL="file://$root" -DGIT_TAG="$(git -C "$root" rev-parse HEAD)"
}

# The oldest Python that the package takes, with the wheel built from the source archive.
check_oldest() (
    PYTHON=python3.10
    # shellcheck source=python/tasks.sh
    source "$root/python/tasks.sh"
    python_tools
    rm -rf "$work/source" "$work/cmake"
    "$tools/python" -m build --sdist --no-isolation --outdir "$work/source" "$root" >/dev/null
    # The wheel links the library that is built already, so the archive must be seen to hold its source.
    diff <(cd "$root" && find ql_ext -type f | sort) \
        <(tar -tf "$work"/source/*.tar.gz | cut -d/ -f2- | grep ^ql_ext/ | sort)
    python_wheel "$work"/source/*.tar.gz
    python_test
)
