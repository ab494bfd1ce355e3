"""A ROM's report, from its result block or from its debug port (docs/roms.md)."""

import re
import struct
from dataclasses import dataclass
from typing import Iterable, Optional

MAGIC = b"ferry-rom-result"
TRACE_VERSION, SUITE_VERSION = 1, 2
HEADER_SIZE = 0x40
RUNNING = 1


class RunError(Exception):
    """The emulator gave no report."""


@dataclass
class Block:
    """A DS's result block."""

    version: int
    state: int
    line: int
    cases_passed: int
    cases_failed: int
    cases_left_out: int
    values_right: int
    values_wrong: int
    values_seen: int
    leftovers: int
    lines_unlisted: int
    text: str

    def report(self) -> str:
        if self.state == RUNNING:
            raise RunError(f"the ROM is still at line {self.line} of its trace")
        return self.text


def check_version(version: int) -> None:
    if version not in (TRACE_VERSION, SUITE_VERSION):
        raise RunError(f"the results have version {version}, which this program does not know")


def find_block(memory: bytes) -> Optional[Block]:
    start = memory.find(MAGIC)
    if start < 0:
        return None
    *words, length = struct.unpack_from("<12I", memory, start + len(MAGIC))
    check_version(words[0])
    text = memory[start + HEADER_SIZE:][:length].decode("ascii", "replace")
    return Block(*words, text)  # type: ignore[call-arg]


def block_report(block: Optional[Block]) -> str:
    if not block:
        raise RunError("no result block appeared; is this a ROM from 'ferry rom'?")
    return block.report()


def log_report(log: Iterable[str]) -> str:
    """Reads an emulator's log up to the end of the report."""
    report, reached, last = "", "", ""
    for line in log:
        last = line.strip() or last
        found = re.search(r"ferry-rom: ([ -~]*)", line)
        if not found:
            continue
        if found[1] == "end":
            return report
        if found[1].startswith("version "):
            check_version(int(found[1].split()[1]))
        elif found[1].startswith("running "):
            reached = found[1]
        else:
            report += found[1] + "\n"
    raise RunError(f"the emulator ended or ran out of time while {reached}" if reached else
                   f"no report appeared; the emulator's last words: {last or 'none'}")
