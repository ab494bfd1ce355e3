load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Reads results, and makes a page of them. It knows no particular device.
cc_library(
    name = "scoreboard",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [
        "//fuzz/rom",
        "//fuzz/suite",
        "//fuzz/system",
        "//fuzz/trace",
    ],
)
