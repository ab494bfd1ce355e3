load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

package(default_visibility = ["//fuzz/targets:__pkg__"])

# Plain C11, like everything that it depends on.
cc_library(
    name = "checks",
    srcs = glob(
        ["*.c"],
        exclude = ["main.c"],
    ) + ["//plugin:entry.c"],
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    deps = [
        "//fuzz/devices:hooks",
        "//fuzz/engine",
        "//fuzz/suite",
        "//fuzz/trace",
        "//plugin",
    ],
)

cc_binary(
    name = "replay",
    srcs = ["main.c"],
    copts = C_OPTIONS,
    deps = [":checks"],
)
