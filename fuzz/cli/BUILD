load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools/bazel:defs.bzl", "C_OPTIONS")

# Under --config=asan this is ferry-sanitized: see sanitized.h.
cc_binary(
    name = "ferry",
    srcs = glob(
        [
            "*.c",
            "*.h",
        ],
        exclude = ["unsanitized.c"],
    ) + select({
        "//tools/bazel:fuzzer": glob([
            "libfuzzer/*.c",
            "libfuzzer/*.h",
        ]),
        "//conditions:default": ["unsanitized.c"],
    }),
    copts = C_OPTIONS + select({
        "//tools/bazel:fuzzer": [
            "-D_DEFAULT_SOURCE",
            "-DFERRY_SANITIZED",
        ],
        "//conditions:default": ["-DFERRY_HANDS_OVER"],
    }),
    linkopts = select({
        "//tools/bazel:fuzzer": [
            "-fsanitize=fuzzer",
            "-Wl,--wrap=main",
            # An instrumented plugin calls the sanitizers and libFuzzer in this program. Any other
            # export would replace the plugin's own symbol of that name.
            "-Wl,--export-dynamic-symbol=__asan_*",
            "-Wl,--export-dynamic-symbol=__lsan_*",
            "-Wl,--export-dynamic-symbol=__sancov_*",
            "-Wl,--export-dynamic-symbol=__sanitizer_*",
            "-Wl,--export-dynamic-symbol=__ubsan_*",
        ],
        "//conditions:default": [],
    }),
    visibility = ["//visibility:public"],
    deps = [
        "//fuzz/devices:machines",
        "//fuzz/devices:subjects",
        "//fuzz/engine",
        "//fuzz/exec",
        "//fuzz/rom",
        "//fuzz/scoreboard",
        "//fuzz/suite",
        "//fuzz/system",
        "//fuzz/targets:mutator_hooks",
        "//fuzz/trace",
        "//fuzz/vectors",
        "//plugin",
    ],
)
