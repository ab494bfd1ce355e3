load("@ferry_devices//:list.bzl", "DEVICE_FOLDERS", "ROM_FOLDERS")
load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

package(default_visibility = ["//fuzz:__subpackages__"])

# An oracle sees ferry/device.h, and nothing else of plugin/.
[
    cc_library(
        name = folder + "_oracle",
        srcs = glob([folder + "/oracle/*"]),
        copts = C_OPTIONS,
        deps = ["//fuzz/oracle"],
    )
    for folder in DEVICE_FOLDERS
]

cc_library(
    name = "subjects",
    srcs = ["subjects.c"] + glob(["*/moves/*"]),
    hdrs = ["subjects.h"],
    copts = C_OPTIONS,
    textual_hdrs = ["list.h"],
    visibility = [
        "//fuzz:__subpackages__",
        "//tools/benchmarks:__pkg__",
    ],
    deps = [
        "//fuzz/engine",
        "//plugin",
    ] + [":%s_oracle" % folder for folder in DEVICE_FOLDERS],
)

cc_library(
    name = "hooks",
    srcs = ["hooks.c"] + glob(["*/hooks/*"]),
    hdrs = ["hooks.h"],
    copts = C_OPTIONS,
    deps = [
        ":subjects",
        "//fuzz/hooks",
    ],
)

cc_library(
    name = "machines",
    srcs = ["machines.c"],
    hdrs = ["machines.h"],
    copts = C_OPTIONS,
    textual_hdrs = ["list.h"],
    deps = ["//fuzz/rom"] + ["//fuzz/devices/%s/rom" % folder for folder in ROM_FOLDERS],
)
