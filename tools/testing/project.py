"""What the Python tests and tools share: where things are, and a case with a folder of its own."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Optional, Union

ROOT = Path(__file__).resolve().parents[2]
DEVICES = sorted(folder.replace("_", "-") for folder in re.findall(
    r"^DEVICE\((\w+),", (ROOT / "fuzz/devices/list.h").read_text(), re.MULTILINE))

# tools/ferry builds these.
FERRY = ROOT / ".build/bin/ferry"
FERRY_SANITIZED = ROOT / ".build/libexec/ferry-sanitized"

INCLUDES = [f"-I{ROOT}", f"-I{ROOT}/plugin/include"]

Argument = Union[str, Path]

# For a test that would take CI past its twenty minutes, and that few changes can break.
long_test = unittest.skipUnless(os.environ.get("FERRY_LONG_TESTS"),
                                "it is long; name its step, or set FERRY_LONG_TESTS=1")


def device_folder(device: str) -> Path:
    return ROOT / "fuzz/devices" / device.replace("-", "_")


def matching(*patterns: str) -> list[Path]:
    return [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def sources(*groups: str) -> list[Path]:
    """The files of these groups in fuzz/sources.txt."""
    lines = (ROOT / "fuzz/sources.txt").read_text().splitlines()
    patterns = {words[0]: words[1:] for words in map(str.split, lines) if words}
    found = matching(*(pattern for group in groups for pattern in patterns[group]))
    return [path for path in found if path.name != "main.c"]


class ScratchCase(unittest.TestCase):
    """Each test works in a new folder, `self.folder`."""

    ferry_program = FERRY_SANITIZED

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="ferry-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, content: Union[str, bytes]) -> str:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def execute(self, *command: Argument, status: int = 0,
                **options: Any) -> "subprocess.CompletedProcess[str]":
        """Runs a command in the folder, and fails the test unless it ends with `status`."""
        options = {"cwd": self.folder, "timeout": 600, **options}
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", **options)
        self.assertEqual(done.returncode, status,
                         f"{command}\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
        return done

    def use_suite(self, content: Optional[str], device: str = "nds-ipc") -> None:
        """From now on `ferry` runs a copy of the command, with this suite for a device, or none."""
        if self.ferry_program == FERRY_SANITIZED:
            self.ferry_program = self.folder / "bin/ferry"
            self.ferry_program.parent.mkdir()
            shutil.copy(FERRY_SANITIZED, self.ferry_program)
        if content is not None:
            self.write(f"share/ferry/corpus/{device}/suite/index.suite", content)

    def ferry(self, *arguments: Argument, status: int = 0,
              **options: Any) -> "subprocess.CompletedProcess[str]":
        """Runs the sanitized program, whose own faults would otherwise pass for status 1."""
        done = self.execute(self.ferry_program, *arguments, status=status, **options)
        if "--plugin" not in arguments:
            self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        return done
