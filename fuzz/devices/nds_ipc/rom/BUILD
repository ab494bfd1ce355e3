load("//fuzz/rom:guests.bzl", "device_rom")

device_rom(name = "rom")
