"""Builds the guest programs into DS ROMs."""

def guest_rom(name):
    """Compiles guests/NAME.c into NAME.nds, and NAME_rom.cc, which embeds it (tests/guests.hh).

    Args:
      name: the source's name.
    """
    source = "guests/%s.c" % name
    native.genrule(
        name = name + "_rom",
        srcs = [source, "guests/rom.lds"] + native.glob(["guests/*.h"]),
        outs = [name + ".nds"],
        cmd = " ".join([
            "clang --target=arm-none-eabi -mcpu=arm7tdmi -std=c11 -O1 -Wall -Wextra -Werror",
            "-ffreestanding -fno-pic -I. -c $(location %s) -o $@.o &&" % source,
            "ld.lld -T $(location guests/rom.lds) -e arm9_main $@.o -o $@ &&",
            "llvm-objcopy -O binary $@ && rm $@.o",
        ]),
        tags = ["manual"],
    )
    native.genrule(
        name = name + "_embedded",
        srcs = [name + ".nds"],
        outs = [name + "_rom.cc"],
        cmd = " ".join([
            "(echo '#include <vector>';",
            "echo 'namespace ferry::guests { std::vector<unsigned char> %s_rom() { return {';" % name,
            "od -An -v -tu1 $< | sed 's/[0-9]\\b/&,/g';",
            "echo '}; } }') > $@",
        ]),
        tags = ["manual"],
    )
