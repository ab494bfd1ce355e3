"""The mutants that nothing can tell from the real code, listed in one file for each part.

A paragraph of such a file is a reason, in lines that start with #, and then entries, one a line.
An entry is a key. One for a cut also covers the wider cuts of its variable, and in one for the
scale kinds, * stands for any text."""

import re
from collections import defaultdict
from pathlib import Path

from tools.evidence.mutant import SCALE_KINDS, Mutant
from tools.evidence.parts import COMMON, UsageError, part_of
from tools.testing.project import device_folder


def equivalents_path(part: str) -> Path:
    folder = Path(__file__).parent if part == COMMON else device_folder(part)
    return folder / "equivalent-mutants.txt"


def unseen_path(device: str) -> Path:
    """A list of the same form, of those that no plugin can show."""
    return device_folder(device) / "unseen-in-plugins.txt"


def read_equivalents(path: Path) -> set[str]:
    keys = set()
    has_reason = False
    for number, line in enumerate(path.read_text().splitlines() if path.exists() else [], 1):
        if not line.strip() or line.startswith("#"):
            has_reason = bool(line.strip("# "))
        elif has_reason:
            keys.add(line.strip())
        else:
            raise UsageError(f"{path}:{number}: a reason must come first, after a #")
    return keys


class Listing:
    """The mutants that some entries cover. A part's entries cover only its own."""

    def __init__(self, entries: dict[str, set[str]], mutants: list[Mutant]) -> None:
        self.matches: list[tuple[str, list[str]]] = []
        for part, ours in sorted(entries.items()):
            named: dict[str, list[Mutant]] = defaultdict(list)
            for mutant in (m for m in mutants if part_of(m.file) == part):
                for name in (mutant.key, *mutant.narrower_keys):
                    named[name].append(mutant)
            scale = [name for name, covered in named.items() if covered[0].kind in SCALE_KINDS]
            for entry in sorted(ours):
                names = [entry]
                if "*" in entry:
                    pattern = re.compile(".*".join(map(re.escape, entry.split("*"))))
                    names += filter(pattern.fullmatch, scale)
                keys = dict.fromkeys(m.key for name in names for m in named.get(name, []))
                self.matches.append((entry, list(keys)))
        self.keys = {key for _, keys in self.matches for key in keys}

    def __contains__(self, mutant: Mutant) -> bool:
        return mutant.key in self.keys

    def stale(self, shown: dict[str, str]) -> list[str]:
        """`shown` says, by key, what showed a mutant up: "FILE kills"."""
        lines = []
        for entry, keys in self.matches:
            if not keys:
                lines.append(f"stale, as there is no such mutant:\n{entry}")
            lines += [f"stale, as {shown[key]} {'it' if key == entry else f'`{key}`'}:\n{entry}"
                      for key in keys if key in shown]
        return lines


def read_listing(paths: dict[str, Path], mutants: list[Mutant]) -> Listing:
    return Listing({part: read_equivalents(path) for part, path in paths.items()}, mutants)
