load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Reads a rule suite, plays its cases and gives the verdicts. It knows no particular device.
cc_library(
    name = "suite",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [
        "//fuzz/engine",
        "//fuzz/system",
        "//fuzz/trace",
    ],
)
