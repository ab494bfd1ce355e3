load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# tools/cmake/page_style.cmake does the same.
genrule(
    name = "page_style",
    srcs = ["page.css"],
    outs = ["page_style.c"],
    cmd = """{
        echo '#include "fuzz/scoreboard/page.h"'
        echo 'const unsigned char page_style[] = {'
        od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'
        echo '0};'
    } >$@""",
)

# Reads results, and makes a page of them. It knows no particular device.
cc_library(
    name = "scoreboard",
    srcs = glob(["*.c"]) + [":page_style"],
    hdrs = glob(["*.h"]),
    copts = C_OPTIONS,
    visibility = ["//fuzz:__subpackages__"],
    deps = [
        "//fuzz/rom",
        "//fuzz/suite",
        "//fuzz/system",
        "//fuzz/trace",
    ],
)
