load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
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

cc_test(
    name = "random_lines_test",
    size = "small",
    srcs = ["tests/random_lines.c"],
    copts = C_OPTIONS,
    deps = [
        ":exec",
        "//plugin",
    ],
)
