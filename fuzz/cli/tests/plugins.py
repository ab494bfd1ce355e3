"""What the tests of other people's plugins share."""

import json
import os
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Optional

from tools.evidence.build import plain_objects
from tools.testing.project import INCLUDES, ROOT, Argument, ScratchCase, sources

SEEDED = ["--seed", "1", "--time", "300", "--sequences"]
EXAMPLE = ROOT / "examples/plugin/my_ipc.c"
LIBRARY = sources("library")
FAULTY = [ROOT / "fuzz/cli/tests/faulty_plugin.c", *LIBRARY]

# The kinds in fuzz/engine/record.h, and some registers.
OPTION, WRITE, READ, WAIT, SET, LARGE_OPTION, BLOCK, JUMP = 0, 1, 2, 4, 6, 0x0E, 0x1E, 0x2E
SYNC, CNT, SEND, RECV, AUXSPICNT = 0x04000180, 0x04000184, 0x04000188, 0x04100000, 0x040001A0
AUXSPIDATA, ROMCTRL = 0x040001A2, 0x040001A4


def record(kind: int, unit: int = 0, size: int = 0, a: int = 0, b: int = 0, c: int = 0) -> bytes:
    """One step of a fuzzer input."""
    return struct.pack("<4B3I", kind, unit, size, 0, a, b, c)


class PluginCase(ScratchCase):
    """`library` is the plugin that a test gets unless it names another."""

    library: Path

    @classmethod
    def build(cls, *arguments: Argument, compiler: str = "clang") -> Path:
        """The flags do not reach the files of ferry's library, which are compiled only once."""
        own = [argument for argument in arguments if argument not in LIBRARY]
        objects = plain_objects(LIBRARY) if len(own) < len(arguments) else []
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        built = Path(scratch.name, "plugin.so")
        subprocess.run([compiler, "-shared", "-fPIC", *INCLUDES, *own, *objects, "-o", built],
                       check=True)
        return built

    def judge(self, fault: str, *arguments: Argument, status: int, library: Optional[Path] = None,
              **options: Any) -> "subprocess.CompletedProcess[str]":
        """Runs a command on the plugin, with the faults or the habit that `fault` names."""
        chosen = {name: fault for name in ("FAULT", "HABIT", "FERRY_FAULTS")}
        return self.ferry(*arguments, "--plugin", library or self.library, status=status,
                          env={**os.environ, **chosen}, **options)

    def report(self, fault: str, *arguments: Argument, status: int = 1, **options: Any) -> Any:
        """The JSON for the first device."""
        done = self.judge(fault, *arguments, "--json", status=status, **options)
        return json.loads(done.stdout)["devices"][0]


def rules_with(report: Any, verdict: str) -> list[str]:
    """Of a report from `test`."""
    return [rule["rule"] for rule in report["rules"] if rule["verdict"] == verdict]


def findings_of(report: Any) -> list[tuple[str, str]]:
    """Of a report from `fuzz`."""
    return [(finding["rule"], finding["verdict"]) for finding in report["findings"]]
