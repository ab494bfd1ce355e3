"""Compiler options and the test rule that the whole project shares."""

load("@rules_cc//cc:defs.bzl", "cc_test")

# For target_compatible_with: a wildcard leaves the target out unless libFuzzer can be linked.
NEEDS_FUZZER = select({
    str(Label("//tools/bazel:fuzzer")): [],
    "//conditions:default": [str(Label("//tools/bazel:never"))],
})

# tools/cmake/strict.cmake reads the warnings from this file, one a line.
_WARNINGS = [
    "-Wall",
    "-Wextra",
    "-Wpedantic",
    "-Wshadow",
    "-Wconversion",
]

def _in_this_repository(options):
    return select({
        str(Label("//tools/bazel:warnings")): options,
        "//conditions:default": [],
    })

C_OPTIONS = ["-std=c11"] + _in_this_repository(_WARNINGS + [
    "-Wmissing-prototypes",
    "-Wstrict-prototypes",
    "-Wvla",
])

CXX_OPTIONS = ["-std=c++17"] + _in_this_repository(_WARNINGS)

def ferry_test(name, copts = [], linkopts = [], size = "small", **attributes):
    """A googletest program, linked to the system's googletest.

    Args:
      name: the target's name.
      copts: more compiler options.
      linkopts: more linker options.
      size: as for cc_test.
      **attributes: passed to cc_test.
    """
    cc_test(
        name = name,
        # Optimising googletest's macros takes far longer than running them.
        copts = ["-std=c++17", "-O0", "-Wall", "-Wextra"] + copts,
        linkopts = ["-lgmock", "-lgtest_main", "-lgtest", "-pthread"] + linkopts,
        size = size,
        **attributes
    )
