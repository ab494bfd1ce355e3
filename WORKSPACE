workspace(name = "ferry")

load("//tools/bazel:devices.bzl", "devices_repository")
load("//tools/bazel:melonds.bzl", "melonds_repository")

devices_repository(name = "ferry_devices")

melonds_repository(name = "melonds")
