"""What the tests of trace ROMs in emulators share."""

import re
from pathlib import Path
from typing import Callable

from tools.testing.project import ScratchCase

# Runs a ROM, and gives its report.
Player = Callable[[Path], str]


def cases_of(trace: str) -> list[str]:
    """Each case, with the comment above it."""
    return [part.strip() + "\n" for part in trace.split("\n\n") if re.search("(?m)^device", part)]


def findings(cases: list[str], report: str) -> dict[str, list[tuple[int, str]]]:
    """For each case, the report's lines about it, numbered from its own start."""
    lines = [(int(line), rest) for line, rest in re.findall(r"(?m)^(\d+): (.*)", report)]
    found, start = {}, 0
    for case in cases:
        size = case.count("\n")
        found[case] = [(line - start, rest) for line, rest in lines if 0 < line - start <= size]
        start += size
    return found


class RomCase(ScratchCase):
    def export(self, trace: str, *flags: str) -> Path:
        self.exported = self.ferry("rom", self.write("a.trace", trace), "-o", "rom", *flags).stdout
        return self.folder / "rom"

    def rules_by_outcome(self, trace: str, play: Player) -> tuple[set[str], set[str]]:
        """The rules that head cases which pass, and those that head cases which fail."""
        cases = cases_of(trace)
        found = findings(cases, play(self.export("".join(cases), "--skip")))
        left_out = findings(cases, re.sub(r"(?m)^a.trace:", "", self.exported))
        passing, failing = set[str](), set[str]()
        for case in cases:
            if not left_out[case]:
                wrong = any(", not " in rest for _, rest in found[case])
                heading = case[:case.index("device ")]
                (failing if wrong else passing).update(re.findall(r"[A-Z]+-\d+b?", heading))
        return passing, failing

    def assert_order_is_immaterial(self, cases: list[str], play: Player) -> None:
        forward, backward = [findings(order, play(self.export("".join(order), "--skip")))
                             for order in (cases, cases[::-1])]
        self.assertEqual(forward, backward)
        self.assertTrue(any(forward.values()))
        self.assertNotIn("left ", str(list(forward.values())))
