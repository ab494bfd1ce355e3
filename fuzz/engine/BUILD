load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Portable C that knows no particular device.
cc_library(
    name = "engine",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = [
        "//fuzz:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//fuzz/oracle",
        "//fuzz/system",
        "//fuzz/trace",
    ],
)
