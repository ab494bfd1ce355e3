load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

cc_binary(
    name = "mine.so",
    srcs = ["my_ipc.c"],
    copts = C_OPTIONS,
    linkshared = True,
    deps = ["//plugin:interface"],
)
