"""Builds the replay with plugin/ instrumented, or rewritten. Bazel would rebuild the oracles and
the engine for each such configuration; here they are compiled once, and kept by their content."""

import contextlib
import hashlib
import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Optional

from tools.evidence.parts import COMMON, UsageError, is_foreign, relative
from tools.testing.project import ROOT, sources

BUILD = ROOT / ".build/evidence"
INCLUDE = re.compile(r'^#include "([^"]+)"', re.MULTILINE)
SECONDS_KEPT = 7 * 24 * 3600
# The replay's sources. The library's inline functions are compiled into the hooks too.
INSTRUMENTED = ["library", "hooks"]
PLAIN = ["trace", "engine", "oracles", "subjects", "replay"]
PLAIN_FLAGS = ["-O2", "-fPIC"]


def run(command: list[str], folder: Path = ROOT) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise UsageError(f"{' '.join(command[:12])} failed:\n{done.stderr[-3000:]}")
    return done.stdout


def with_includes(file: str, roots: list[Path], found: dict[Path, str]) -> dict[Path, str]:
    places = (root / folder / file for root in roots for folder in ("", "plugin/include"))
    path = next((place for place in places if place.is_file()), None)
    if path and path not in found:
        found[path] = path.read_text()
        for included in INCLUDE.findall(found[path]):
            with_includes(included, roots, found)
    return found


def compile_unit(file: str, flags: list[str], overlay: Optional[Path] = None) -> Path:
    """A file in `overlay` stands in for the checkout's."""
    roots = [overlay, ROOT] if overlay else [ROOT]
    texts = with_includes(file, roots, {})
    digest = hashlib.sha256(repr((str(ROOT), file, flags, list(texts.values()))).encode())
    target = BUILD / "objects" / f"{digest.hexdigest()[:24]}.o"
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        includes = [f"-I{root / folder}" for root in roots for folder in ("", "plugin/include")]
        partial = target.with_suffix(f".{os.getpid()}.part")
        run(["clang", "-std=c11", *flags, *includes, "-c", str(next(iter(texts))), "-o",
             str(partial)])
        partial.rename(target)
    target.touch()
    return target


def compile_units(units: list[tuple[str, list[str], Optional[Path]]]) -> list[Path]:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        objects = list(pool.map(lambda unit: compile_unit(*unit), units))
    for old in (BUILD / "objects").iterdir():
        with contextlib.suppress(FileNotFoundError):  # another run may have moved it
            if old.stat().st_mtime < time.time() - SECONDS_KEPT:
                old.unlink()
    return objects


def plain_objects(paths: list[Path]) -> list[Path]:
    """Optimised and not instrumented. Every test that wants them so gets the same ones."""
    return compile_units([(relative(path), PLAIN_FLAGS, None) for path in paths])


def build_program(program: Path, own: list[str], flags: list[str], overlay: Optional[Path] = None,
                  part: str = COMMON) -> Path:
    """If `part` is a device, the other devices need only link, and are built the quickest way."""
    units: list[tuple[str, list[str], Optional[Path]]] = [
        *((relative(path), PLAIN_FLAGS, None) for path in sources(*PLAIN)),
        *((file, ["-O2", "-D_DEFAULT_SOURCE"], None) for file in own),
        *((relative(path), flags, overlay) for path in sources(*INSTRUMENTED))]
    objects = compile_units([(unit[0], ["-O0"], None) if is_foreign(unit[0], part) else unit
                             for unit in units])
    run(["clang", "-fuse-ld=lld", *flags, *map(str, objects), "-o", str(program)])
    return program
