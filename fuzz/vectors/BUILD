load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Turns a rule suite and a corpus into JSON test vectors. It knows no particular device.
cc_library(
    name = "vectors",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [
        "//fuzz/engine",
        "//fuzz/suite",
        "//fuzz/trace",
    ],
)
