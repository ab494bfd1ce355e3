"""Builds the guest programs into flat images."""

def c_guest(name, target):
    """Compiles guests/NAME.c into NAME.bin.

    Args:
      name: the source's name, which is also its entry point.
      target: clang's options for the guest's processor.
    """
    source = "guests/%s.c" % name
    native.genrule(
        name = name,
        testonly = True,
        srcs = [source, "guests/flat.lds"] + native.glob(["guests/*.h"]),
        outs = [name + ".bin"],
        cmd = " ".join([
            "clang %s -std=c11 -O1 -Wall -Wextra -Werror -ffreestanding -fno-pic -I." % target,
            "-c $(location %s) -o $@.o &&" % source,
            "ld.lld -T $(location guests/flat.lds) -e %s --oformat binary $@.o -o $@ &&" % name,
            "rm $@.o",
        ]),
    )
