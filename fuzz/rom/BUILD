load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

package(default_visibility = ["//fuzz:__subpackages__"])

exports_files(["guest/program.lds"])

# tools/common.sh sets it.
config_setting(
    name = "has_m68k_gcc",
    define_values = {"ferry_m68k_gcc": "1"},
)

# For guests.bzl: what every guest program may use.
filegroup(
    name = "guest_files",
    srcs = glob(["guest/**"]) + [
        "code_format.h",
        "layout.h",
        "table.h",
    ],
)

# It knows no particular device.
cc_library(
    name = "rom",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]) + ["guest/nds/memory_map.h"],
    copts = C_OPTIONS,
    deps = [
        "//fuzz/engine",
        "//fuzz/suite",
        "//fuzz/system",
        "//fuzz/trace",
    ],
)
