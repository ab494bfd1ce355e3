load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# What a device's hooks for the replay are written against.
cc_library(
    name = "hooks",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [
        "//fuzz/trace",
        "//plugin:api_tests",
    ],
)
