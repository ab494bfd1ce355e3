"""Links to a melonDS that the user has already built (docs/melonds.md). It never builds one."""

# The layout of melonDS's classes depends on these.
_FEATURES = ["JIT_ENABLED", "GDBSTUB_ENABLED"]

_ARCHIVES = ["src/libcore.a", "src/teakra/src/libteakra.a"]

# Where CMake's Makefile and Ninja generators keep the core's compiler options.
_OPTION_FILES = ["src/CMakeFiles/core.dir/flags.make", "build.ninja"]

_CORE = """
load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "core",
    srcs = {archives},
    hdrs = glob(["src/**/*.h"], exclude = ["src/frontend/**"]),
    defines = {defines},
    features = ["system_include_paths"],  # or Bazel 9 shows the warnings in melonDS's headers
    includes = ["src"],
    linkopts = ["-pthread", "-lrt"],
    visibility = ["//visibility:public"],
)
"""

# Only a target that needs melonDS fails, so queries and //... work without it.
_UNUSABLE = """
load("@rules_cc//cc:defs.bzl", "cc_library")

genrule(
    name = "explain",
    srcs = ["problem.txt"],
    outs = ["unusable.h"],
    cmd = "cat $< >&2; exit 1",
)

cc_library(name = "core", hdrs = ["unusable.h"], visibility = ["//visibility:public"])
"""

def _core_options(context, build):
    for name in _OPTION_FILES:
        path = context.path(build + "/" + name)
        if path.exists:
            # Ninja's file describes every target. Take the few lines that follow the core's.
            return context.read(path).split("core.dir/NDS.cpp.o:")[-1].split("\nbuild ")[0]
    return None

def _problem(context, source, build):
    if not source.startswith("/") or not build.startswith("/"):
        return "set MELONDS_SOURCE and MELONDS_BUILD to the absolute paths of melonDS and its build"
    if not context.path(source + "/src/NDSCart/CartCommon.h").exists:
        return "MELONDS_SOURCE (%s) is not a checkout of melonDS newer than release 1.1" % source
    for archive in _ARCHIVES:
        if not context.path(build + "/" + archive).exists:
            return "MELONDS_BUILD (%s) has no %s: build melonDS's core first" % (build, archive)
    options = _core_options(context, build)
    if options == None:
        return "MELONDS_BUILD (%s) was not made by CMake with Make or Ninja" % build
    if "-flto" in options and "-ffat-lto-objects" not in options:
        return "MELONDS_BUILD (%s) needs -DENABLE_LTO_RELEASE=OFF -DENABLE_LTO=OFF" % build
    return None

def _melonds_repository(context):
    source = context.os.environ.get("MELONDS_SOURCE", "")
    build = context.os.environ.get("MELONDS_BUILD", "")
    problem = _problem(context, source, build)
    if problem:
        context.file("problem.txt", "ferry: %s (docs/melonds.md)\n" % problem)
        context.file("BUILD", _UNUSABLE)
        return
    context.symlink(source + "/src", "src")
    for archive in _ARCHIVES:
        context.symlink(build + "/" + archive, "build/" + archive)
    options = _core_options(context, build)
    context.file("BUILD", _CORE.format(
        archives = ["build/" + archive for archive in _ARCHIVES],
        defines = [feature for feature in _FEATURES if "-D" + feature in options],
    ))

melonds_repository = repository_rule(
    implementation = _melonds_repository,
    environ = ["MELONDS_SOURCE", "MELONDS_BUILD"],
    local = True,
)
