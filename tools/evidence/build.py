"""Builds the replay with plugin/ instrumented, or rewritten. Bazel would rebuild the oracles and
the engine for each such configuration; here they are compiled once, and kept by their content."""

import hashlib
import re
import subprocess
import time
from pathlib import Path
from typing import Optional

from tools.evidence.parts import UsageError, relative
from tools.testing.project import ROOT, sources

BUILD = ROOT / ".build/evidence"
INCLUDE = re.compile(r'^#include "([^"]+)"', re.MULTILINE)
SECONDS_KEPT = 7 * 24 * 3600
# The replay's sources. The library's inline functions are compiled into the hooks too.
INSTRUMENTED = ["library", "hooks"]
PLAIN = ["trace", "engine", "oracles", "subjects", "replay"]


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
        partial = target.with_suffix(".part")
        run(["clang", "-std=c11", *flags, *includes, "-c", str(next(iter(texts))), "-o",
             str(partial)])
        partial.rename(target)
    target.touch()
    return target


def build_program(name: str, main: str, flags: list[str], overlay: Optional[Path] = None) -> Path:
    objects = [compile_unit(relative(path), ["-O2"]) for path in sources(*PLAIN)]
    objects.append(compile_unit(main, ["-O2", "-D_DEFAULT_SOURCE"]))
    objects += [compile_unit(relative(path), flags, overlay) for path in sources(*INSTRUMENTED)]
    for old in (BUILD / "objects").iterdir():
        if old.stat().st_mtime < time.time() - SECONDS_KEPT:
            old.unlink()
    program = BUILD / name
    run(["clang", "-fuse-ld=lld", *flags, *map(str, objects), "-o", str(program)])
    return program
