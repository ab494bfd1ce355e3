load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# docs/hardening.md
cc_binary(
    name = "walk",
    srcs = glob([
        "*.c",
        "*.h",
    ]),
    copts = C_OPTIONS,
    visibility = ["//fuzz/walk:__pkg__"],
    deps = [
        "//fuzz/devices:nds_ipc_oracle",
        "//fuzz/engine",
        "//fuzz/trace",
        "//plugin",
    ],
)
