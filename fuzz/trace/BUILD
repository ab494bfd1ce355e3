load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

cc_library(
    name = "trace",
    srcs = glob(["*.c"]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//visibility:public"],
    deps = [
        "//fuzz/system",
        "//plugin:interface",
    ],
)
