# shellcheck shell=bash
# Shared by the scripts in tools/: finding the checkout, installing packages and running Bazel.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_packages=(bazel-bootstrap bazel-rules-java clang g++ lld llvm libclang-rt-dev)

say() {
    printf 'ferry: %s\n' "$*" >&2
}

# need_packages PACKAGE...: installs the Debian packages that are missing, or says what is needed.
need_packages() {
    local missing=() package as_root=()
    if ! command -v dpkg-query >/dev/null; then
        command -v bazel >/dev/null && command -v clang >/dev/null && return
        say "this needs your system's equivalents of these Debian 12 packages: $*"
        exit 2
    fi
    for package in "$@"; do
        # Someone who has another Bazel keeps it.
        [[ $package == bazel-* ]] && command -v bazel >/dev/null && ! debian_bazel && continue
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing missing packages: ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    if ! { "${as_root[@]}" apt-get update -qq &&
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}"; } >&2; then
        say "could not install them. As root, run: apt-get install ${missing[*]}"
        exit 2
    fi
}

debian_bazel() {
    dpkg-query -S "$(readlink -f "$(command -v bazel)")" 2>/dev/null | grep -q '^bazel-bootstrap'
}

# Debian's Bazel 4 gets local stand-ins for the repositories that it would download.
bazel_stand_ins() {
    debian_bazel || return 0
    printf '%s\n' "--override_repository=rules_cc=$root/tools/bazel/debian/rules_cc" \
        "--override_repository=remote_coverage_tools=$root/tools/bazel/debian/coverage" \
        "--override_repository=rules_java=/usr/share/bazel/rules/java"
}

# run_bazel COMMAND ARG...: runs Bazel in the checkout.
run_bazel() {
    local options
    mapfile -t options < <(bazel_stand_ins)
    if [[ $1 =~ ^(build|test|run|info)$ ]] && command -v m68k-linux-gnu-gcc >/dev/null; then
        options+=(--define=ferry_m68k_gcc=1) # see fuzz/rom/guests.bzl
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
    install -m 755 "$(run_bazel info "${@:3}" bazel-bin </dev/null 2>>"$log")/$2" "$1.$$"
    mv -f "$1.$$" "$1"
}

# Lays the programs out in .build/ as a package has them. Bazel starts only if a source has changed.
build_programs() {
    local stamp=$root/.build/sources.sum sum
    sum=$(cd "$root" && find .bazelrc plugin fuzz tools/bazel -type f -printf '%p %s %T@\n' | cksum)
    sum+=$(command -v m68k-linux-gnu-gcc || true)
    [[ -x $root/.build/bin/ferry && -f $stamp && $(<"$stamp") == "$sum" ]] && return
    need_packages "${build_packages[@]}"
    say "building"
    build_into "$root/.build/libexec/ferry-sanitized" fuzz/cli/ferry --config=asan
    build_into "$root/.build/bin/ferry" fuzz/cli/ferry
    mkdir -p "$root/.build/share/ferry"
    ln -sfn ../../../corpus "$root/.build/share/ferry/corpus"
    echo "$sum" >"$stamp"
}
