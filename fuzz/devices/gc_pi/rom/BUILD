load("@rules_cc//cc:defs.bzl", "cc_library")
load("//fuzz/rom:guests.bzl", "guest_program")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

guest_program(
    name = "gamecube",
    srcs = ["//fuzz/rom:interpreter"] + glob(["guest/*.c"]),
    base = "GAMECUBE_BASE",
    target = "--target=powerpc-none-eabi -mcpu=750 -msoft-float",
)

cc_library(
    name = "rom",
    srcs = [
        "machine.c",
        "memory_map.h",
        ":gamecube",
    ],
    copts = C_OPTIONS,
    visibility = ["//fuzz/devices:__pkg__"],
    deps = [
        "//fuzz/rom",
        "//plugin",
    ],
)
