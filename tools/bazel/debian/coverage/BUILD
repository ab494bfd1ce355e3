# Stands in for the coverage tools that Bazel would download before running any test.
package(default_visibility = ["//visibility:public"])

filegroup(name = "coverage_report_generator")

filegroup(name = "lcov_merger")
