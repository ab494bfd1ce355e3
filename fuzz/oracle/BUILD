load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

package(default_visibility = ["//fuzz:__subpackages__"])

cc_library(
    name = "interface",
    hdrs = ["oracle.h"],
    deps = ["//plugin:interface"],
)

# Never add //plugin here: an oracle shares no code or constants with a device.
cc_library(
    name = "oracle",
    srcs = glob([
        "**/*.c",
        "**/*.h",
    ]),
    copts = C_OPTIONS,
    deps = [":interface"],
    alwayslink = True,
)
