load("@rules_cc//cc:defs.bzl", "cc_library")
load("//fuzz/rom:guests.bzl", "guest_programs")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

guest_programs(name = "guests")

cc_library(
    name = "rom",
    srcs = [
        "actions.h",
        "machine.c",
        ":guests",
    ],
    copts = C_OPTIONS,
    visibility = ["//fuzz/devices:__pkg__"],
    deps = [
        "//fuzz/rom",
        "//plugin",
    ],
)
