load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Each file in posix/ and windows/ compiles to nothing on the other system.
cc_library(
    name = "system",
    srcs = glob([
        "*/*.c",
        "*/*.h",
    ]),
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    linkopts = [
        "-ldl",
        "-pthread",
    ],
    visibility = ["//fuzz:__subpackages__"],
)
