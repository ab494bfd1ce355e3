"""The parts of plugin/: one for each device, and `common` for the rest."""

from pathlib import Path

from tools.testing.project import DEVICES, ROOT

COMMON = "common"
PARTS = [*DEVICES, COMMON]


class UsageError(Exception):
    """Something that the user must put right. It ends a tool with status 2."""


def relative(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


def plugin_files() -> list[str]:
    return sorted(relative(path) for path in ROOT.glob("plugin/**/*.[ch]"))


def part_of(file: str) -> str:
    return next((device for device in DEVICES if device.replace("-", "_") in file), COMMON)


def corpus_files() -> list[str]:
    return sorted(relative(path) for path in ROOT.glob("corpus/**/*") if path.is_file())


def device_options(part: str) -> list[str]:
    """What narrows a replay to the files that bear on a part."""
    return ["--device", part] if part in DEVICES else []
