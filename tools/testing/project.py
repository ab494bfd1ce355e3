"""What the Python tests and tools share: where things are, and a case with a folder of its own."""

import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Union

ROOT = Path(__file__).resolve().parents[2]
DEVICES = sorted(page.stem for page in ROOT.glob("docs/spec/*-*.md"))

# tools/ferry builds these.
FERRY = ROOT / ".build/bin/ferry"
FERRY_SANITIZED = ROOT / ".build/libexec/ferry-sanitized"

PLUGIN_SOURCES = [ROOT / "plugin/builtin.c", *sorted(ROOT.glob("plugin/*/*.c"))]
INCLUDES = [f"-I{ROOT}", f"-I{ROOT}/plugin/include"]

Argument = Union[str, Path]


class ScratchCase(unittest.TestCase):
    """Each test works in a new folder, `self.folder`."""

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

    def ferry(self, *arguments: Argument, status: int = 0,
              **options: Any) -> "subprocess.CompletedProcess[str]":
        """Runs the sanitized program, whose own faults would otherwise pass for status 1."""
        done = self.execute(FERRY_SANITIZED, *arguments, status=status, **options)
        if "--plugin" not in arguments:
            self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        return done
