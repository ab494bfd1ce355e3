load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS", "ferry_test")
load(":guests.bzl", "c_guest")

# Optional: it needs the system's Unicorn 2, and nothing else in ferry depends on it.
cc_library(
    name = "unicorn",
    srcs = [
        "access.c",
        "attach.c",
        "attachment.h",
    ],
    hdrs = ["ferry_unicorn.h"],
    copts = C_OPTIONS,
    linkopts = ["-lunicorn"],
    visibility = ["//visibility:public"],
    deps = ["//plugin:interface"],
)

c_guest(
    name = "gc_ring",
    target = "--target=powerpc-none-eabi -mcpu=750",
)

c_guest(
    name = "nds_arm9",
    target = "--target=arm-none-eabi -mcpu=arm946e-s",
)

c_guest(
    name = "nds_arm7",
    target = "--target=arm-none-eabi -mcpu=arm946e-s",
)

# The program is position-independent, so it needs no linking.
genrule(
    name = "ql_link",
    testonly = True,
    srcs = ["guests/ql_link.s"],
    outs = ["ql_link.bin"],
    cmd = "m68k-linux-gnu-as -m68000 $< -o $@ && m68k-linux-gnu-objcopy -O binary $@",
)

ferry_test(
    name = "bus_test",
    srcs = [
        "bus_test.cc",
        "engine_test.hh",
    ],
    deps = [":unicorn"],
)

ferry_test(
    name = "guests_test",
    srcs = [
        "engine_test.hh",
        "guests/guest.h",
        "guests_test.cc",
    ],
    data = [
        "gc_ring.bin",
        "nds_arm7.bin",
        "nds_arm9.bin",
        "ql_link.bin",
    ],
    deps = [
        ":unicorn",
        "//plugin",
    ],
)
