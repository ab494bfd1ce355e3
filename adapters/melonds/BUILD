load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:defs.bzl", "CXX_OPTIONS", "ferry_test")
load(":guests.bzl", "guest_rom")

# Everything here needs MELONDS_SOURCE and MELONDS_BUILD (docs/melonds.md).
TAGS = [
    "manual",
    "melonds",
]

cc_library(
    name = "melonds",
    srcs = [
        "bus.cc",
        "card_slot.cc",
        "console.cc",
    ],
    hdrs = ["ferry_melonds.hh"],
    copts = CXX_OPTIONS + ["-fomit-frame-pointer"],  # as in melonDS's own Release build
    tags = TAGS,
    visibility = ["//visibility:public"],
    deps = [
        "//plugin",
        "@melonds//:core",
    ],
)

cc_library(
    name = "platform",
    srcs = ["headless/platform.cc"],
    hdrs = ["headless/platform.hh"],
    copts = CXX_OPTIONS,
    tags = TAGS,
    visibility = ["//visibility:public"],
    deps = ["@melonds//:core"],
    alwayslink = True,
)

cc_library(
    name = "session",
    srcs = [
        "headless/files.cc",
        "headless/session.cc",
    ],
    hdrs = [
        "headless/files.hh",
        "headless/session.hh",
    ],
    copts = CXX_OPTIONS,
    linkopts = ["-lpng"],
    tags = TAGS,
    deps = [
        ":melonds",
        ":platform",
    ],
)

cc_binary(
    name = "melonds-run",
    srcs = [
        "headless/description.cc",
        "headless/description.hh",
        "headless/main.cc",
        "headless/recording.cc",
        "headless/recording.hh",
    ],
    copts = CXX_OPTIONS,
    tags = TAGS,
    visibility = ["//visibility:public"],
    deps = [
        ":session",
        "//adapters/recorder",
    ],
)

# melonDS's own devices, for `--plugin`. It needs a core compiled with -fPIC.
cc_binary(
    name = "libmelonds-stock.so",
    srcs = glob([
        "stock/*.cc",
        "stock/*.hh",
    ]),
    copts = CXX_OPTIONS,
    linkopts = ["-Wl,--version-script=$(location //plugin:exports.lds)"],
    linkshared = True,
    tags = TAGS,
    visibility = ["//visibility:public"],
    deps = [
        ":platform",
        "//plugin:exports.lds",
        "//plugin:interface",
    ],
)

guest_rom(name = "transfers")

guest_rom(name = "frames")

guest_rom(name = "cards")

cc_library(
    name = "guests",
    srcs = [
        "cards_rom.cc",
        "frames_rom.cc",
        "transfers_rom.cc",
    ],
    hdrs = [
        "guests/report.h",
        "tests/guests.hh",
    ],
    copts = CXX_OPTIONS,
    tags = TAGS,
    deps = [":session"],
)

ferry_test(
    name = "console_test",
    size = "medium",
    srcs = [
        "tests/fixtures.hh",
        "tests/guests_test.cc",
        "tests/registers_test.cc",
    ],
    tags = TAGS,
    deps = [":guests"],
)

ferry_test(
    name = "runner_test",
    size = "medium",
    srcs = [
        "tests/fixtures.hh",
        "tests/runner_test.cc",
    ],
    data = [
        ":melonds-run",
        "//fuzz/cli:ferry",
    ],
    tags = TAGS,
    deps = [":guests"],
)

cc_library(
    name = "sources",
    tags = TAGS,
    textual_hdrs = glob([
        "*.cc",
        "*.hh",
    ]),
    deps = [
        ":platform",
        "//plugin",
    ],
)

[
    ferry_test(
        name = feature + "_mismatch_test",
        srcs = ["tests/mismatch_test.cc"],
        local_defines = ["MISMATCH_" + feature.upper()],
        tags = TAGS,
        deps = [":sources"],
    )
    for feature in [
        "gdbstub",
        "jit",
    ]
]

test_suite(
    name = "tests",
    tags = ["manual"],
    tests = [
        ":console_test",
        ":gdbstub_mismatch_test",
        ":jit_mismatch_test",
        ":runner_test",
    ],
)

cc_binary(
    name = "bench",
    srcs = ["tests/bench.cc"],
    copts = CXX_OPTIONS,
    tags = TAGS,
    deps = [
        ":guests",
        "//tools/benchmarks:pair",
    ],
)
