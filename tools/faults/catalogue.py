"""Reads a device's file of faults. README.md gives the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Optional

from tools.evidence.parts import UsageError, part_of, library_files
from tools.testing.project import ROOT, device_folder

POWER_ON = "power-on"
HEADING = re.compile(r"(\S+) +([\w.+-]+): *(.+)")


@dataclass(frozen=True)
class Edit:
    file: str
    start: int
    end: int
    form: str  # instead, before or after
    code: str

    def replaces(self, other: "Edit") -> bool:
        return (self.form == "instead" == other.form and self.file == other.file
                and self.start <= other.start and other.end <= self.end)


@dataclass
class Fault:
    rule: str
    name: str
    sentence: str
    place: str
    edits: list[Edit] = field(default_factory=list)

    def complaint(self, text: str) -> str:
        return f"{self.place}: fault {self.name}: {text}"


def sources_of(device: str) -> dict[str, str]:
    """The device's own files, the common ones, and every public header."""
    return {file: (ROOT / file).read_text() for file in library_files()
            if part_of(file) == device or file.startswith(("plugin/common/", "plugin/include/"))}


def logical_lines(path: Path) -> Iterator[tuple[str, str, str]]:
    """Each line's place, first word and remainder, with its continuations."""
    lines: list[tuple[int, str]] = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if line.startswith("#") or not line.strip():
            continue
        if line[0].isspace() and lines:
            lines[-1] = lines[-1][0], f"{lines[-1][1]} {line.strip()}"
        else:
            lines.append((number, line.strip()))
    for number, line in lines:
        word, _, rest = line.partition(" ")
        yield f"{path}:{number}", word, rest.strip()


def locate(source: str, word: str, text: str) -> tuple[int, int]:
    spans = [match.span() for match in re.finditer(re.escape(text), source)] if text else []
    which = int(word[3:] or 1)
    if len(spans) < which or (word == "at" and len(spans) > 1):
        raise UsageError(f"`{word} {text}`: the text occurs {len(spans)} times")
    return spans[which - 1]


def read_edits(lines: list[tuple[str, str]], sources: dict[str, str]) -> list[Edit]:
    edits, file, span, unused = [], "", None, False
    for word, rest in lines:
        if word == "in" and not unused:
            if rest not in sources:
                raise UsageError(f"{rest} is not one of this device's files")
            file, span = rest, None
        elif re.fullmatch(r"at(#[1-9]\d*)?", word) and file and not unused:
            span, unused = locate(sources[file], word, rest), True
        elif word in ("instead", "before", "after") and span and rest:
            edits.append(Edit(file, *span, word, rest))
            unused = False
        else:
            raise UsageError(f"`{word} {rest}` is out of place")
    if unused or not edits:
        raise UsageError("it must end with `instead`, `before` or `after`")
    return edits


def read_faults(device: str, folder: Optional[Path] = None, held_out: bool = False) -> list[Fault]:
    own = device_folder(device) / ("held-out-faults.txt" if held_out else "faults.txt")
    path = folder / f"{device}.txt" if folder else own
    if not path.is_file():
        raise UsageError(f"there is no {path}")
    entries: list[tuple[Fault, list[tuple[str, str]]]] = []
    for place, word, rest in logical_lines(path):
        if word == "fault" and (heading := HEADING.fullmatch(rest)):
            entries.append((Fault(heading[1], heading[2], heading[3], place), []))
        elif word == "fault" or not entries:
            raise UsageError(f"{place}: expected `fault RULE NAME: SENTENCE`")
        else:
            entries[-1][1].append((word, rest))
    sources, complaints = sources_of(device), []
    taken = set(clocks_of(device))
    for fault, lines in entries:
        try:
            if fault.name in taken:
                raise UsageError("its name is taken")
            taken.add(fault.name)
            fault.edits = read_edits(lines, sources)
        except UsageError as error:
            complaints.append(fault.complaint(str(error)))
    if complaints:
        raise UsageError("\n".join(complaints))
    return [fault for fault, _ in entries]


def clocks_of(device: str) -> list[str]:
    """The wrong clocks of clock.c that suit the device."""
    code = "".join(sources_of(device).values())
    if ".advance =" not in code:
        return []
    # A device behind a link runs by itself, and never finishes all of its work.
    return ["clock-slow", "clock-crawl", "clock-fast"] + ["clock-instant"] * (".link =" not in code)
