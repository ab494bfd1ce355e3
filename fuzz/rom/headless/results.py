"""A ROM's report, from its result block or from its debug port (docs/roms.md)."""

import re
import struct
from dataclasses import dataclass
from typing import Iterable, Optional

MAGIC = b"ferry-rom-result"
TRACE_VERSION, SUITE_VERSION = 1, 2
HEADER_SIZE = 0x40
BLOCK_ROOM = 0x20000
LONGEST_LINE = 256
RUNNING = 1

FRAMES_BETWEEN_LOOKS = 20
# A ROM has hung if its block stays the same for an emulated minute.
PATIENCE_IN_FRAMES = 3600
# A ROM hears no key while it draws.
FRAMES_TO_DRAW_A_PAGE = 20


class RunError(Exception):
    """The emulator gave no report. `text` is what a suite's ROM had written by then."""

    def __init__(self, cause: str, text: str = "") -> None:
        super().__init__(cause)
        self.text = text


def unfinished_suite(text: str, case: str) -> RunError:
    return RunError(f"the ROM got no further than case {case}; 'ferry rom --suite --without "
                    f"{case.split('/')[0]}' leaves that rule out", f"{text}running {case}\n")


@dataclass
class Block:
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
    running_case: str

    def report(self) -> str:
        if self.state != RUNNING:
            return self.text
        if self.version == TRACE_VERSION:
            raise RunError(f"the ROM is still at line {self.line} of its trace")
        if self.running_case:
            raise unfinished_suite(self.text, self.running_case)
        raise RunError(f"the ROM got no further, after {self.line} cases", self.text)


def check_version(version: int) -> None:
    if version not in (TRACE_VERSION, SUITE_VERSION):
        raise RunError(f"the results have version {version}, which this program does not know")


def find_block(memory: bytes, big_endian: bool = False) -> Optional[Block]:
    start = memory.find(MAGIC)
    if start < 0:
        return None
    *words, length = struct.unpack_from(">12I" if big_endian else "<12I", memory,
                                        start + len(MAGIC))
    check_version(words[0])
    start += HEADER_SIZE
    text = memory[start:start + length + LONGEST_LINE].decode("ascii", "replace")
    running = re.match(r"running (\S+)\n", text[length:])
    return Block(*words, text[:length], running[1] if running else "")  # type: ignore[call-arg]


def watch(looks: Iterable[Optional[Block]],
          patience: int = PATIENCE_IN_FRAMES) -> tuple[Optional[Block], int]:
    """Takes a block every FRAMES_BETWEEN_LOOKS until the ROM ends or hangs. Gives the last one, and
    the frame at which it was first seen."""
    last, since = None, 0
    for count, block in enumerate(looks, 1):
        frame = count * FRAMES_BETWEEN_LOOKS
        if block != last:
            last, since = block, frame
        if not block or block.state != RUNNING or frame - since >= patience:
            break
    return last, since


def block_report(block: Optional[Block]) -> str:
    if not block:
        raise RunError("no result block appeared; is this a ROM from 'ferry rom'?")
    return block.report()


def log_report(log: Iterable[str]) -> str:
    """Reads an emulator's log up to the end of the report."""
    report, reached, last, version = "", "", "", TRACE_VERSION
    for line in log:
        last = line.strip() or last
        found = re.search(r"ferry-rom: ([ -~]*)", line)
        if not found:
            continue
        if found[1] == "end":
            return report
        if found[1].startswith("version "):
            version = int(found[1].split()[1])
            check_version(version)
        elif found[1].startswith("running "):
            reached = found[1]
        else:
            report += found[1] + "\n"
    if reached and version == SUITE_VERSION:
        raise unfinished_suite(report, reached.split()[1])
    raise RunError(f"the emulator ended or ran out of time while {reached}" if reached else
                   f"no report appeared; the emulator's last words: {last or 'none'}")


def has_failed(report: str) -> bool:
    """Whether a trace's case fails, or a settled rule is broken."""
    if not report.startswith("suite "):
        return report.splitlines()[1] in ("FAIL", "STOPPED")
    stop = re.search(r"(?m)^stopped (\S+) (.*)", report)
    if stop:
        raise RunError(f"the ROM stopped in case {stop[1]}: {stop[2]}")
    if not re.search(r"(?m)^values [1-9]", report):
        raise RunError("the ROM compared nothing")
    return bool(re.search(r"(?m)^rule \S+ broken\b", report))
