load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "ferry_test")

package(default_visibility = ["//visibility:public"])

exports_files([
    "entry.c",
    "exports.lds",
])

# The device interface alone: all that an oracle or a wrapped emulator may see.
cc_library(
    name = "interface",
    hdrs = ["include/ferry/device.h"],
    includes = ["include"],
)

# The static library and the typed API.
cc_library(
    name = "plugin",
    srcs = ["builtin.c"] + glob([
        "*/*.c",
        "*/*.h",
    ]),
    hdrs = glob(["include/ferry/*.h"]),
    copts = C_OPTIONS,
    includes = ["include"],
    linkstatic = True,
    visibility = ["//visibility:public"],
)

cc_binary(
    name = "libferry.so",
    srcs = ["entry.c"],
    copts = C_OPTIONS,
    linkopts = ["-Wl,--version-script=$(location exports.lds)"],
    linkshared = True,
    deps = [
        "exports.lds",
        ":plugin",
    ],
)

# One test program a folder: //plugin:nds_ipc_test and so on.
[
    ferry_test(
        name = folder + "_test",
        srcs = glob(
            [
                folder + "/*_test.cc",
                folder + "/*_test.hh",
            ],
            allow_empty = True,
        ),
        deps = [":plugin"],
    )
    for folder in {path.split("/")[0]: None for path in glob(["*/*_test.cc"])}
]

# The API tests, which the replay runs too: //plugin:nds_ipc_api_test and so on.
cc_library(
    name = "api_tests",
    srcs = glob(
        ["*/tests/*.c"],
        exclude = ["common/tests/main.c"],
    ),
    hdrs = glob(["*/tests/*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [":plugin"],
)

[
    cc_test(
        name = folder + "_api_test",
        size = "small",
        srcs = ["common/tests/main.c"],
        copts = C_OPTIONS + ["-DTESTED=%s_api_tests" % folder],
        deps = [":api_tests"],
    )
    for folder in [path.split("/")[0] for path in glob(["*/tests/api_test.c"])]
]
