# The label that releases have documented.
alias(
    name = "walk",
    actual = "//fuzz/devices/nds_ipc/walk",
)
