# shellcheck shell=bash
# Shared by the scripts in tools/: finding the checkout, installing packages and running Bazel.
# What tools/ferry calls away from Linux must suit macOS's bash 3.2 and BSD tools.
# No pipe may feed a program that stops reading early: under pipefail, that fails at random.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck disable=SC2034 # for the scripts
build_packages=(bazel-bootstrap bazel-rules-java clang g++ lld llvm libclang-rt-dev)

say() {
    printf 'ferry: %s\n' "$*" >&2
}

have() {
    command -v "$1" >/dev/null
}

# Bazel 4 refuses a space, or anything outside ASCII.
path_suits_bazel() {
    ! LC_ALL=C grep -q '[^!-~]' <<<"$root"
}

clang_links_a_fuzzer() {
    clang -x c - -fsanitize=address,undefined,fuzzer -fuse-ld=lld -o /dev/null 2>/dev/null \
        <<<'int LLVMFuzzerTestOneInput(void) { return 0; }'
}

# missing_packages PACKAGE...: prints those that are not installed, and have no substitute.
missing_packages() {
    local package
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] && continue
        # Someone who has another Bazel keeps it.
        [[ $package == bazel-* ]] && have bazel && ! debian_bazel && continue
        # Ubuntu 22.04 has no such package: the runtime comes with clang.
        [[ $package == libclang-rt-dev ]] && clang_links_a_fuzzer && continue
        echo "$package"
    done
}

install_packages() {
    local as_root=(env)
    say "installing missing packages: $*"
    ((EUID == 0)) || as_root=(sudo env)
    { "${as_root[@]}" apt-get update -qq &&
        "${as_root[@]}" DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "$@"; } >&2
}

# need_packages PACKAGE...: installs the Debian packages that are missing, or says what is needed.
need_packages() {
    local missing
    if ! have dpkg-query; then
        have bazel && have clang && return
        say "this needs your system's equivalents of these Debian 12 packages: $*"
        exit 2
    fi
    mapfile -t missing < <(missing_packages "$@")
    if ((${#missing[@]})) && ! install_packages "${missing[@]}"; then
        say "could not install them. As root, run: apt-get install ${missing[*]}"
        exit 2
    fi
}

debian_bazel() {
    grep -q '^bazel-bootstrap' <<<"$(dpkg-query -S "$(readlink -f "$(command -v bazel)")" 2>/dev/null)"
}

# Debian's Bazel 4 gets local stand-ins for the repositories that it would download.
bazel_stand_ins() {
    debian_bazel || return 0
    printf '%s\n' "--override_repository=rules_cc=$root/tools/bazel/debian/rules_cc" \
        "--override_repository=remote_coverage_tools=$root/tools/bazel/debian/coverage" \
        "--override_repository=rules_java=/usr/share/bazel/rules/java"
}

# run_bazel COMMAND ARG...: runs Bazel in the checkout. FERRY_STRICT=1 makes warnings errors.
run_bazel() {
    local options
    mapfile -t options < <(bazel_stand_ins)
    if [[ $1 =~ ^(build|test|run|info)$ ]] && have m68k-linux-gnu-gcc; then
        options+=(--define=ferry_m68k_gcc=1) # see fuzz/rom/guests.bzl
    fi
    if [[ -n ${FERRY_STRICT:-} && $1 =~ ^(build|test|run|info)$ ]]; then
        # Bazel 4 is held to the rules of later ones.
        ((${#options[@]} == 0)) ||
            options+=(--incompatible_disallow_empty_glob --incompatible_no_implicit_file_export)
        options+=(--copt=-Werror)
    fi
    (cd "$root" && bazel "$1" "${options[@]}" "${@:2}")
}

# build_into FILE TARGET_FILE [BAZEL_OPTION...]: builds //fuzz/cli:ferry, say, and copies it to FILE.
build_into() {
    local log=$root/.build/build.log label=//${2%/*}:${2##*/}
    mkdir -p "$(dirname "$1")" "$root/.build"
    if ! run_bazel build "${@:3}" "$label" </dev/null >"$log" 2>&1; then
        cat "$log" >&2
        say "could not build $label"
        exit 2
    fi
    # A new file, so that a program still running from the old one is not disturbed.
    install -m 755 "$(run_bazel info "${@:3}" bazel-bin </dev/null 2>>"$log")/$2" "$1.$$" || exit 2
    mv -f "$1.$$" "$1"
}

# Changes when a source of the command does. A strict build's goes on from a plain one's.
sources_stamp() {
    local sum
    sum=$(cd "$root" && find .bazelrc CMakeLists.txt plugin fuzz tools/bazel tools/cmake \
        -type f ! -name '*.py' ! -name '*.pyc' -exec cksum {} + | LC_ALL=C sort | cksum)
    echo "$sum$(command -v m68k-linux-gnu-gcc || true);${FERRY_STRICT:+strict}"
}

# is_current PROGRAM STAMP_FILE STAMP
is_current() {
    [[ -x $1 && -f $2 && $(<"$2") == "$3"* ]]
}

# Lays Bazel's programs out in .build/ as a package has them. Bazel starts only if a source has changed.
build_programs() {
    local stamp
    stamp=$(sources_stamp)
    is_current "$root/.build/bin/ferry" "$root/.build/sources.sum" "$stamp" && return
    say "building"
    build_into "$root/.build/libexec/ferry-sanitized" fuzz/cli/ferry --config=asan
    build_into "$root/.build/bin/ferry" fuzz/cli/ferry
    mkdir -p "$root/.build/share/ferry"
    ln -sfn ../../../corpus "$root/.build/share/ferry/corpus"
    echo "$stamp" >"$root/.build/sources.sum"
}
