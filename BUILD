exports_files(["LICENSE"])

# What another Bazel project depends on: "@ferry".
alias(
    name = "ferry",
    actual = "//plugin",
    visibility = ["//visibility:public"],
)
