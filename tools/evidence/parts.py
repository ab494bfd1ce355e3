"""The parts of plugin/: one for each device, and `common` for the rest."""

import functools
import re
from pathlib import Path

from tools.testing.project import DEVICES, ROOT

COMMON = "common"
PARTS = [*DEVICES, COMMON]


class UsageError(Exception):
    """Something that the user must put right. It ends a tool with status 2."""


def relative(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


def library_files() -> list[str]:
    return sorted(relative(path) for path in ROOT.glob("plugin/**/*.[ch]")
                  if path.parent.name != "tests")


def part_named(name: str) -> str:
    """The device with whose folder's name this starts. Of two, it is the longer."""
    starts = (device for device in DEVICES if re.match(rf"{device}\b", name.replace("_", "-")))
    return max(starts, key=len, default=COMMON)


@functools.cache
def part_of(file: str) -> str:
    return part_named(file.removeprefix("plugin/").removeprefix("include/ferry/"))


def is_foreign(file: str, part: str) -> bool:
    """Whether a source or a corpus file is another device's, and so idle in this part's replay."""
    owner = part_named(re.sub(r"^(plugin|corpus|fuzz/devices)/", "", file))
    return COMMON not in (part, owner) and owner != part


def corpus_files() -> list[str]:
    return sorted(relative(path) for path in ROOT.glob("corpus/**/*") if path.is_file())


def device_options(part: str) -> list[str]:
    """What narrows a replay to the files that bear on a part."""
    return ["--device", part] if part in DEVICES else []
