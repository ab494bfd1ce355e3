"""Builds the guest programs, as C arrays for the exporter."""

def guest_program(name, srcs, base, target):
    """Makes NAME_image.c, which defines NAME_image and NAME_size.

    Args:
      name: the program's name.
      srcs: its C files.
      base: the macro in the package's memory_map.h that gives its address.
      target: clang's options for its processor.
    """
    script = "//fuzz/rom:guest/program.lds"
    native.genrule(
        name = name,
        srcs = srcs + native.glob(["**/*.h"]) + [script, "//fuzz/rom:guest_headers"],
        outs = [name + "_image.c"],
        cmd = "\n".join([
            "root=$$(dirname $(location %s))/../../.. work=$@.work count=100" % script,
            "mkdir -p $$work",
            "for source in %s; do" % " ".join(["$(locations %s)" % source for source in srcs]),
            "    clang %s -std=c11 -O2 -Wall -Wextra -Wconversion -Werror \\" % target,
            "        -ffreestanding -fno-pic -fno-stack-protector -I$$root \\",
            "        -c $$source -o $$work/$$((count++)).o",
            "done",
            "clang -E -P -x c -I$$root -imacros $(location memory_map.h) -DBASE=%s \\" % base,
            "    $(location %s) -o $$work/lds" % script,
            "ld.lld -T $$work/lds --oformat binary $$work/*.o -o $$work/image",
            "{",
            "    echo '#include \"fuzz/rom/machine.h\"'",
            "    echo 'const uint8_t %s_image[] = {'" % name,
            "    od -An -v -tu1 $$work/image | sed 's/[0-9][0-9]*/&,/g'",
            "    echo '};'",
            "    echo 'const size_t %s_size = sizeof %s_image;'" % (name, name),
            "} >$@",
            "rm -r $$work",
        ]),
    )
