load("@ferry_devices//:list.bzl", "DEVICE_FOLDERS")
load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "NEEDS_FUZZER")

cc_library(
    name = "mutator_hooks",
    srcs = ["mutator_hooks.c"],
    hdrs = ["mutator_hooks.h"],
    copts = C_OPTIONS,
    visibility = ["//fuzz/cli:__pkg__"],
    deps = ["//fuzz/engine"],
    alwayslink = True,
)

[
    cc_binary(
        name = folder + "_fuzzer",
        srcs = ["device_fuzzer.c"],
        copts = C_OPTIONS + ["-DFUZZED_DEVICE='\"%s\"'" % folder.replace("_", "-")],
        linkopts = ["-fsanitize=fuzzer"],
        target_compatible_with = NEEDS_FUZZER,
        deps = [
            ":mutator_hooks",
            "//fuzz/devices:subjects",
        ],
    )
    for folder in DEVICE_FOLDERS
]

# The other inputs that ferry parses. Their checks are in //fuzz/replay, which replays their corpora.
[
    cc_binary(
        name = kind + "_fuzzer",
        srcs = [
            kind + "_fuzzer.c",
            "mutator_hooks.h",
            "split_mutator.c",
            "split_mutator.h",
        ],
        copts = C_OPTIONS + ["-D_DEFAULT_SOURCE"],
        linkopts = ["-fsanitize=fuzzer"],
        target_compatible_with = NEEDS_FUZZER,
        deps = ["//fuzz/replay:checks"],
    )
    for kind in [
        "host",
        "image",
        "state",
        "trace",
    ]
]
