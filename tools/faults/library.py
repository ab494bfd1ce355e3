"""Builds a plugin of one device with all of its faults, and keeps it by its content."""

import contextlib
import hashlib
import subprocess
import tempfile
import time
from pathlib import Path

from tools.evidence.build import SECONDS_KEPT
from tools.evidence.parts import UsageError, relative
from tools.faults.catalogue import Fault, sources_of
from tools.faults.planting import plant
from tools.testing.project import ROOT, matching

BUILD = ROOT / ".build/faults"
COMPILER = ["clang", "-std=c11", "-O1", "-fPIC", "-fvisibility=hidden", "-I.", "-Iplugin/include",
            "-include", "tools/faults/switches.h", "-fno-caret-diagnostics", "-Wno-everything",
            "-Werror=implicit-function-declaration", "-Werror=int-conversion",
            "-Werror=incompatible-pointer-types", "-Werror=return-type"]


def tree_of(device: str, faults: list[Fault]) -> dict[str, str]:
    wrapper = {relative(path): path.read_text() for path in matching("tools/faults/*.[ch]")}
    return {**plant(device, sources_of(device), faults), **wrapper}


def compile_tree(tree: dict[str, str], library: Path, keep: bool) -> str:
    """Returns the compiler's complaints, if it fails. The library appears whole or not at all."""
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        for file, text in tree.items():
            Path(scratch, file).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, file).write_text(text)
        options = ["-shared", "-Wl,-z,defs", "-o", "built.so"] if keep else ["-fsyntax-only"]
        done = subprocess.run([*COMPILER, *options, *(f for f in tree if f.endswith(".c"))],
                              cwd=scratch, capture_output=True, text=True, errors="replace")
        if done.returncode != 0:
            return "\n".join(dict.fromkeys(done.stderr.splitlines())) or "clang failed"
        if keep:
            Path(scratch, "built.so").replace(library)
        return ""


def blame(device: str, faults: list[Fault], library: Path, errors: str) -> str:
    """Compiles alone each fault on a line that the errors name, and then the others if need be."""
    sources = sources_of(device)

    def is_suspect(fault: Fault) -> bool:
        lines = ((e.file, sources[e.file].count("\n", 0, e.start) + 1) for e in fault.edits)
        return any(f"{file}:{line}:" in errors for file, line in lines)

    for suspected in (True, False):
        complaints = [fault.complaint(f"it does not compile:\n{own}") for fault in faults
                      if is_suspect(fault) == suspected
                      and (own := compile_tree(tree_of(device, [fault]), library, keep=False))]
        if complaints:
            return "\n".join(complaints)
    return f"each fault compiles alone, but the library does not build:\n{errors}"


def forget_old_libraries() -> None:
    for old in BUILD.glob("*.so"):
        with contextlib.suppress(FileNotFoundError):  # another run may be doing the same
            if old.stat().st_mtime < time.time() - SECONDS_KEPT:
                old.unlink()


def build_library(device: str, faults: list[Fault]) -> Path:
    tree = tree_of(device, faults)
    digest = hashlib.sha256(repr((COMPILER, tree)).encode()).hexdigest()
    library = BUILD / f"{device}-{digest[:16]}.so"
    if not library.exists():
        BUILD.mkdir(parents=True, exist_ok=True)
        forget_old_libraries()
        if errors := compile_tree(tree, library, keep=True):
            raise UsageError(blame(device, faults, library, errors))
    library.touch()
    return library
