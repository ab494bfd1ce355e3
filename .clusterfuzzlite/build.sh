#!/usr/bin/env bash
# Builds every fuzz target for ClusterFuzzLite and OSS-Fuzz: docs/fuzzing.md.
# It calls the compiler directly, as their images have no Bazel that is known to build ferry.
set -euo pipefail

: "${CC:?}" "${CXX:?}" "${OUT:?}" "${WORK:?}"
read -ra c_flags <<<"${CFLAGS?} -std=c11 -D_DEFAULT_SOURCE -I. -Iplugin/include"
read -ra link_flags <<<"${CXXFLAGS?} ${LIB_FUZZING_ENGINE:?}"
cd "${SRC:?}/ferry"

# As in .bazelrc, the harness is sanitized, but its coverage does not guide the fuzzer.
unguided=-fno-sanitize=fuzzer-no-link
objects=()

# sources GROUPS: the files of these groups in fuzz/sources.txt, which are parted by |.
sources() {
    # shellcheck disable=SC2046 # the patterns are to be expanded
    printf '%s\n' $(sed -nE "s/^($1) //p" fuzz/sources.txt) | grep -v '/main\.c$'
}
mapfile -t guiding < <(sources 'library|oracles|trace')
mapfile -t harness < <(sources 'engine|subjects|hooks|replay')

# compile FLAGS SOURCE...: adds to the objects that every target links.
compile() {
    local source
    for source in "${@:2}"; do
        mkdir -p "$WORK/${source%/*}"
        objects+=("$WORK/$source.o")
        printf '%s\0' "$source" -o "${objects[-1]}" >&3
    done 3>"$WORK/jobs"
    xargs -0 -n 3 -P "$(nproc)" "$CC" "${c_flags[@]}" ${1:+"$1"} -c <"$WORK/jobs"
}

# target NAME SOURCE MAX_LEN [OBJECT...]: a program, with its options, dictionary and seeds beside it.
target() {
    local program=$OUT/${1//-/_}_fuzzer seeds=("corpus/$1/inputs")
    "$CC" "${c_flags[@]}" "$unguided" "-DFUZZED_DEVICE=\"$1\"" -c "$2" -o "$WORK/$1.o"
    "$CXX" "$WORK/$1.o" "${@:4}" "${objects[@]}" "${link_flags[@]}" -o "$program"
    printf '[libfuzzer]\nmax_len = %d\n' "$3" >"$program.options"
    if [[ -f ${2%.c}.dict ]]; then
        cp "${2%.c}.dict" "$program.dict"
    fi
    if [[ $1 == trace ]]; then
        seeds+=(corpus/*/*.trace)
    fi
    rm -f "${program}_seed_corpus.zip"
    zip -qrD "${program}_seed_corpus.zip" "${seeds[@]}"
}

compile '' "${guiding[@]}"
compile "$unguided" "${harness[@]}" fuzz/targets/split_mutator.c
"$CC" "${c_flags[@]}" "$unguided" -c fuzz/targets/mutator_hooks.c -o "$WORK/mutator_hooks.o"

mapfile -t folders < <(sed -nE 's/^DEVICE\((\w+),.*/\1/p' fuzz/devices/list.h)
for folder in "${folders[@]}"; do
    target "${folder//_/-}" fuzz/targets/device_fuzzer.c 16384 "$WORK/mutator_hooks.o"
done
target state fuzz/targets/state_fuzzer.c 8192
target image fuzz/targets/image_fuzzer.c 8192
target host fuzz/targets/host_fuzzer.c 4096
target trace fuzz/targets/trace_fuzzer.c 1024
