"""The mutants that nothing can tell from the real code, listed in one file for each part.

A paragraph of such a file is a reason, in lines that start with #, and then keys, one a line."""

from pathlib import Path

from tools.evidence.parts import COMMON, UsageError
from tools.testing.project import device_folder


def equivalents_path(part: str) -> Path:
    folder = Path(__file__).parent if part == COMMON else device_folder(part)
    return folder / "equivalent-mutants.txt"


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
