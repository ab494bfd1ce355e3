load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

cc_binary(
    name = "card",
    srcs = glob([
        "*.c",
        "*.h",
    ]),
    copts = C_OPTIONS,
    deps = ["//:ferry"],
)
