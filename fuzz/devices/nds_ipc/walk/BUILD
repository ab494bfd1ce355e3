load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# docs/exhaustive-walk.md
cc_binary(
    name = "walk",
    srcs = glob([
        "*.c",
        "*.h",
    ]),
    copts = C_OPTIONS,
    deps = [
        "//fuzz/engine",
        "//fuzz/oracle",
        "//fuzz/trace",
        "//plugin",
    ],
)
