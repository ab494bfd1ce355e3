load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "DEVICES", "NEEDS_FUZZER")

package(default_visibility = [
    "//fuzz:__subpackages__",
    "//tools:__subpackages__",
])

_NOT_PROFILES = [
    "*_fuzzer.c",
    "mutator_hooks.*",
    "split_mutator.*",
]

cc_library(
    name = "subjects",
    srcs = glob(
        [
            "*.c",
            "*.h",
        ],
        exclude = _NOT_PROFILES + ["subjects.h"],
    ),
    hdrs = ["subjects.h"],
    copts = C_OPTIONS,
    deps = [
        "//fuzz/engine",
        "//fuzz/oracle",
        "//plugin",
    ],
    alwayslink = True,
)

cc_library(
    name = "mutator_hooks",
    srcs = ["mutator_hooks.c"],
    hdrs = ["mutator_hooks.h"],
    copts = C_OPTIONS,
    deps = ["//fuzz/engine"],
    alwayslink = True,
)

[
    cc_binary(
        name = device.replace("-", "_") + "_fuzzer",
        srcs = ["device_fuzzer.c"],
        copts = C_OPTIONS + ["-DFUZZED_DEVICE='\"%s\"'" % device],
        linkopts = ["-fsanitize=fuzzer"],
        target_compatible_with = NEEDS_FUZZER,
        deps = [
            ":mutator_hooks",
            ":subjects",
        ],
    )
    for device in DEVICES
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
        deps = [
            ":subjects",
            "//fuzz/engine",
            "//fuzz/replay:checks",
        ],
    )
    for kind in [
        "host",
        "image",
        "state",
        "trace",
    ]
]
