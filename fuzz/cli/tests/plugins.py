"""What the tests of other people's plugins share."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Optional

from tools.testing.project import INCLUDES, ROOT, Argument, ScratchCase, sources

SEEDED = ["--seed", "1", "--time", "300", "--sequences"]
EXAMPLE = ROOT / "examples/plugin/my_ipc.c"
FAULTY = [ROOT / "fuzz/cli/tests/faulty_plugin.c", *sources("library")]


class PluginCase(ScratchCase):
    """`library` is the plugin that a test gets unless it names another."""

    library: Path

    @classmethod
    def build(cls, *arguments: Argument, compiler: str = "clang") -> Path:
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        built = Path(scratch.name, "plugin.so")
        subprocess.run([compiler, "-shared", "-fPIC", *INCLUDES, *arguments, "-o", built],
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
