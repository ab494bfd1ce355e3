load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "ferry_test")

# What all oracles share. Never add //plugin here: they share no code or constants with a device.
cc_library(
    name = "oracle",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = ["//plugin:interface"],
)

ferry_test(
    name = "notes_test",
    srcs = ["notes_test.cc"],
    deps = [":oracle"],
)
