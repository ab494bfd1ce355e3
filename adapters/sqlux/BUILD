load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "ferry_test")

cc_library(
    name = "sqlux",
    srcs = [
        "hooks.c",
        "keys.c",
        "parts.h",
        "speaker.c",
    ],
    hdrs = ["host.h"],
    copts = C_OPTIONS,
    linkstatic = True,
    visibility = ["//visibility:public"],
    deps = ["//plugin"],
)

ferry_test(
    name = "hooks_test",
    srcs = [
        "hooks_test.cc",
        "stand_in.cc",
        "stand_in.hh",
    ],
    additional_linker_inputs = ["wrap.flags"],
    linkopts = ["-Wl,@$(location wrap.flags)"],
    linkstatic = True,
    deps = [":sqlux"],
)
