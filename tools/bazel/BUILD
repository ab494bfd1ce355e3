package(default_visibility = ["//visibility:public"])

# Set by this repository's .bazelrc only: a project that depends on ferry keeps its own warnings.
config_setting(
    name = "warnings",
    define_values = {"ferry_warnings": "1"},
)

# Set when libFuzzer can be linked.
config_setting(
    name = "fuzzer",
    define_values = {"ferry_fuzzer": "1"},
)

constraint_setting(name = "possibility")

# No platform has this.
constraint_value(
    name = "never",
    constraint_setting = ":possibility",
)
