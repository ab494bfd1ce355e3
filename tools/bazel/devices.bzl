"""Gives BUILD files the devices in fuzz/devices/list.h, which they cannot read themselves."""

def _devices_repository(context):
    lines = context.read(Label("//fuzz/devices:list.h")).splitlines()
    entries = [line[len("DEVICE("):].split(")")[0].split(",") for line in lines if line.startswith("DEVICE(")]
    context.file("BUILD")
    context.file("list.bzl", "DEVICE_FOLDERS = %r\nROM_FOLDERS = %r\n" % (
        [folder for folder, _ in entries],
        [folder for folder, rom in entries if rom.strip() == "ROM"],
    ))

devices_repository = repository_rule(implementation = _devices_repository, local = True)
