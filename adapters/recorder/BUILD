load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "ferry_test")

cc_library(
    name = "recorder",
    srcs = [
        "recorder.c",
        "recorder.h",
        "wrapper.c",
    ],
    hdrs = ["ferry_recorder.h"],
    copts = C_OPTIONS,
    visibility = ["//visibility:public"],
    deps = ["//plugin:interface"],
)

ferry_test(
    name = "recorder_test",
    srcs = ["recorder_test.cc"],
    data = ["//fuzz/cli:ferry"],
    deps = [
        ":recorder",
        "//plugin",
    ],
)
