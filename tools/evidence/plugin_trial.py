"""Builds mutants into a plugin, and runs ferry on it as a user would."""

import hashlib
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tools.evidence.build import compile_units, run
from tools.evidence.library import Library
from tools.evidence.mutant import Mutant
from tools.evidence.parts import library_files
from tools.evidence.planting import RUNTIME, plant
from tools.testing.project import ROOT, matching

FLAGS = ["-O1", "-w", "-fPIC", "-fvisibility=hidden"]
SUITE, SEARCH, MISSED, FAILED = "suite", "search", "missed", "failed"
STAGES = {SUITE: "test", SEARCH: "fuzz"}


@dataclass
class Result:
    stage: str  # the one that found it, or MISSED, or FAILED if ferry gave no report
    only_disputed: bool = False
    remark: str = ""

    @property
    def is_found(self) -> bool:
        return self.stage in STAGES


def build_plugin(library: Library, mutants: list[Mutant], folder: Path) -> Path:
    plant(library, mutants, folder / "planted")
    files = [file for file in library_files() if file.endswith(".c")]
    objects = compile_units([(file, FLAGS, folder / "planted")
                             for file in [*files, RUNTIME, "tools/evidence/as_plugin.c"]])
    run(["clang", "-shared", "-Wl,-z,defs", *map(str, objects), "-o", str(folder / "planted.so")])
    return folder / "planted.so"


def fingerprint(ferry: Path) -> str:
    """Of all that a result depends on, but for chance and the machine's speed."""
    home = ferry.resolve().parent.parent
    paths = [ferry, *(ROOT / file for file in library_files()),
             *matching("tools/evidence/*.py", "tools/evidence/*.[ch]")]
    for folder in (home / "libexec", home / "share/ferry", home.parent / "corpus", ROOT / "corpus"):
        paths += sorted(path for path in folder.rglob("*") if path.is_file())
    digest = hashlib.sha256()
    for path in paths:
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def run_stage(ferry: Path, plugin: Path, device: str, number: int, stage: str) -> Result:
    with tempfile.TemporaryDirectory(prefix="ferry-") as scratch:
        done = subprocess.run(
            [ferry, STAGES[stage], device, "--plugin", plugin, "--json", "-o", scratch],
            env={**os.environ, "FERRY_MUTANT": str(number)}, capture_output=True, text=True,
            errors="replace")
    report = json.loads(done.stdout) if done.stdout.startswith("{") else {}
    judged = (report.get("devices") or [{}])[0]
    entries = [entry for entry in judged.get("rules" if stage == SUITE else "findings", [])
               if entry["verdict"] in ("broken", "unsettled")]
    if entries:
        return Result(stage, all(entry["verdict"] == "unsettled" for entry in entries),
                      entries[0]["rule"])
    if done.returncode != 0 or not judged or report["interrupted"]:
        return Result(FAILED, remark=f"`ferry {STAGES[stage]}` ended with status "
                                     f"{done.returncode}: {done.stderr[-300:].strip()}")
    return Result(MISSED)


def try_as_plugin(ferry: Path, plugin: Path, device: str, number: int) -> Result:
    result = run_stage(ferry, plugin, device, number, SUITE)
    return run_stage(ferry, plugin, device, number, SEARCH) if result.stage == MISSED else result
