load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Makes a program that speaks the protocol of docs/exec.md look like a plugin.
cc_library(
    name = "exec",
    srcs = glob(
        [
            "*.c",
            "*.h",
        ],
        exclude = ["program_plugin.h"],
    ),
    hdrs = ["program_plugin.h"],
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [
        "//fuzz/engine",
        "//fuzz/system",
        "//fuzz/trace",
        "//plugin",
    ],
)
