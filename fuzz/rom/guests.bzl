"""Builds a device's guest programs, as C arrays for the exporter.

tools/cmake/guests.cmake takes the same steps, from the same files. Each line of a device's
rom/guests.txt is one program:

    NAME BASE WORD...

BASE is the macro in memory_map.h that gives its address. A WORD is an option for clang, a pattern
of sources, or `trace` or `suite` for that program in fuzz/rom/guest/. They are linked in that order.

A WORD that ends in -gcc names a cross compiler, which takes the place of clang and lld. Where it is
missing, the program is one zero byte.
"""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

_BUILD = """
export LC_ALL=C
shared=$$(dirname $(location //fuzz/rom:guest/program.lds))
root=$$shared/../../.. here=$$(dirname $(location guests.txt)) work=$@.work
echo '#include "fuzz/rom/machine.h"' >$@
grep '^[a-z]' $$here/guests.txt | while read -r name base words; do
    options=() sources=() count=100 gcc=
    for word in $$words; do
        case $$word in
        -*) options+=($$word) ;;
        *-gcc) gcc=$$word ;;
        trace | suite) sources+=($$shared/*.c $$shared/$$word/*.c) ;;
        *) sources+=($$here/$$word) ;;
        esac
    done
    mkdir -p $$work
    script=(-E -P -x c -I$$root -imacros $$here/memory_map.h -DBASE=$$base $$shared/program.lds -o $$work/lds)
    if [[ -z $$gcc ]]; then
        for source in $${sources[@]}; do
            clang $${options[@]} @$$shared/compiler.flags -I$$root -c $$source -o $$work/$$((count++)).o
        done
        clang $${script[@]}
        ld.lld -T $$work/lds --oformat binary $$work/*.o -o $$work/image
    elif command -v $$gcc >/dev/null; then
        $$gcc $${script[@]}
        $$gcc @$$shared/compiler.flags $${options[@]} -I$$root @$$shared/gcc.flags -T $$work/lds $${sources[@]} -o $$work/image
    else
        head -c 1 /dev/zero >$$work/image
    fi
    echo "const uint8_t $${name}_image[] = {"
    od -An -v -tu1 $$work/image | sed 's/[0-9][0-9]*/&,/g'
    echo "};"
    echo "const size_t $${name}_size = sizeof $${name}_image;"
    rm -r $$work
done >>$@
"""

def _guest_programs(name):
    """Makes a C file that defines NAME_image and NAME_size for each program in guests.txt."""
    native.genrule(
        name = name,
        srcs = native.glob(["*.h", "guest/*"]) + [
            "guests.txt",
            "//fuzz/rom:guest/program.lds",
            "//fuzz/rom:guest_files",
        ],
        outs = [name + ".c"],
        # Bazel does not watch the system's programs. This makes it build again once there is one.
        cmd = _BUILD + select({
            "//fuzz/rom:has_m68k_gcc": "# with m68k-linux-gnu-gcc",
            "//conditions:default": "",
        }),
    )

def device_rom(name, deps = []):
    """The library of a device's rom/ folder, with its guest programs in it.

    Args:
      name: the target's name.
      deps: what it needs besides the exporter and the devices.
    """
    _guest_programs(name = "guests")
    cc_library(
        name = name,
        srcs = native.glob(["*.c", "*.h"]) + [":guests"],
        copts = C_OPTIONS,
        visibility = ["//fuzz/devices:__pkg__"],
        deps = ["//fuzz/rom", "//plugin"] + deps,
    )
