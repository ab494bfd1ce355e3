load("@ferry_devices//:list.bzl", "DEVICE_FOLDERS")
load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:defs.bzl", "CXX_OPTIONS", "C_OPTIONS")

# What a program of pairs needs, main included.
cc_library(
    name = "pair",
    srcs = ["main.cc"],
    hdrs = ["pair.hh"],
    copts = CXX_OPTIONS,
    linkopts = [
        "-lbenchmark",
        "-pthread",
    ],
    tags = ["manual"],
    visibility = ["//visibility:public"],
)

# The rows that need no host. tools/bench builds it; a sanitized one would be of no use.
cc_binary(
    name = "bench",
    srcs = ["devices.cc"],
    copts = CXX_OPTIONS,
    tags = ["manual"],
    deps = [
        ":pair",
        "//plugin",
    ],
)

cc_binary(
    name = "sizes",
    srcs = ["sizes.c"],
    copts = C_OPTIONS + ["'-DPRINT_EACH_DEVICE=%s'" % ", ".join([
        "PRINT_SIZES(ferry_%s, FERRY_%s_STATE_SIZE)" % (
            folder,
            folder.upper(),
        )
        for folder in DEVICE_FOLDERS
    ])],
    tags = ["manual"],
    deps = ["//plugin"],
)

# tools/bench builds this one with --config=asan, as the fuzzer is built.
cc_binary(
    name = "sequences",
    srcs = ["sequences.c"],
    copts = C_OPTIONS + ["-D_DEFAULT_SOURCE"],
    tags = ["manual"],
    deps = [
        "//fuzz/devices:subjects",
        "//fuzz/engine",
    ],
)
