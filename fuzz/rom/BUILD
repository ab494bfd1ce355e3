load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")
load(":guests.bzl", "guest_program")

INTERPRETER = glob(["guest/*.c"])

# The ARM7's instructions serve both CPUs.
ARM = "--target=arm-none-eabi -mcpu=arm7tdmi -marm"

guest_program(
    name = "nds_arm9",
    srcs = INTERPRETER + [
        "guest/nds/arm9.c",
        "guest/nds/ipc.c",
    ],
    base = "NDS_ARM9_BASE",
    target = ARM,
)

guest_program(
    name = "nds_arm7",
    srcs = ["guest/nds/arm7.c"],
    base = "NDS_ARM7_BASE",
    target = ARM,
)

guest_program(
    name = "gamecube",
    srcs = INTERPRETER + glob(["guest/gamecube/*.c"]),
    base = "GAMECUBE_BASE",
    target = "--target=powerpc-none-eabi -mcpu=750 -msoft-float",
)

cc_library(
    name = "rom",
    srcs = glob(
        [
            "*.c",
            "*.h",
        ],
        exclude = ["rom.h"],
    ) + [
        ":gamecube",
        ":nds_arm7",
        ":nds_arm9",
    ],
    hdrs = ["rom.h"],
    copts = C_OPTIONS,
    visibility = ["//fuzz/cli:__pkg__"],
    deps = [
        "//fuzz/trace",
        "//plugin",
    ],
)
