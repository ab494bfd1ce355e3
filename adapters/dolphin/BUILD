load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "ferry_test")

cc_library(
    name = "dolphin",
    hdrs = [
        "mmio_table.hh",
        "processor_interface.hh",
    ],
    visibility = ["//visibility:public"],
    deps = ["//plugin"],
)

ferry_test(
    name = "processor_interface_test",
    srcs = [
        "processor_interface_test.cc",
        "small_host.hh",
    ],
    deps = [":dolphin"],
)
