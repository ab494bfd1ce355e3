workspace(name = "ferry")

load("//tools/bazel:melonds.bzl", "melonds_repository")

melonds_repository(name = "melonds")
