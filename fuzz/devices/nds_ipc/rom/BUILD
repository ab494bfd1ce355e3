load("@rules_cc//cc:defs.bzl", "cc_library")
load("//fuzz/rom:guests.bzl", "guest_program")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# The ARM7's instructions serve both CPUs.
ARM = "--target=arm-none-eabi -mcpu=arm7tdmi -marm"

guest_program(
    name = "nds_arm9",
    srcs = ["//fuzz/rom:interpreter"] + [
        "guest/arm9.c",
        "guest/ipc.c",
    ],
    base = "NDS_ARM9_BASE",
    target = ARM,
)

guest_program(
    name = "nds_arm7",
    srcs = ["guest/arm7.c"],
    base = "NDS_ARM7_BASE",
    target = ARM,
)

cc_library(
    name = "rom",
    srcs = [
        "machine.c",
        "memory_map.h",
        ":nds_arm7",
        ":nds_arm9",
    ],
    copts = C_OPTIONS,
    visibility = ["//fuzz/devices:__pkg__"],
    deps = [
        "//fuzz/rom",
        "//plugin",
    ],
)
