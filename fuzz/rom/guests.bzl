"""Builds the guest programs, as C arrays for the exporter."""

def guest_program(name, srcs, base, target):
    """Makes NAME_image.c, which defines NAME_image and NAME_size.

    Args:
      name: the program's name.
      srcs: its C files.
      base: the macro in layout.h that gives its address.
      target: clang's options for its processor.
    """
    compile = " ".join([
        "clang %s -std=c11 -O2 -Wall -Wextra -Wconversion -Werror" % target,
        "-ffreestanding -fno-pic -fno-stack-protector -I$$root",
    ])
    native.genrule(
        name = name,
        srcs = srcs + native.glob(["guest/**/*.h"]) + [
            "guest/program.lds",
            "layout.h",
            "table.h",
        ],
        outs = [name + "_image.c"],
        cmd = "\n".join([
            "root=$$(dirname $(location layout.h))/../.. work=$@.work",
            "mkdir -p $$work",
        ] + [
            "%s -c $(location %s) -o $$work/%d.o" % (compile, source, i)
            for i, source in enumerate(srcs)
        ] + [
            "clang -E -P -x c -imacros $(location layout.h) -DBASE=%s \\" % base,
            "    $(location guest/program.lds) -o $$work/lds",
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
