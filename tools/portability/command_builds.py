"""Builds the command with CMake, and runs it under Wine.

The builds are strict, and are made from a copy of the checkout whose path has a space and an
accent. They are kept under .build/, and several processes may ask for one at once.
"""

import fcntl
import filecmp
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional
from unittest import SkipTest

from tools.portability.building import ToolError
from tools.testing.project import ROOT, Argument

FOLDER = ROOT / ".build/command builds"
CHECKOUT = FOLDER / "café checkout"
COPIED = [".bazelignore", ".bazelrc", "BUILD", "CMakeLists.txt", "LICENSE", "MODULE.bazel",
          "README.md", "WORKSPACE", "adapters", "corpus", "docs", "examples", "fuzz", "plugin",
          "results", "tools"]
MINGW = "x86_64-w64-mingw32-gcc"
WINE = Path("/usr/lib/wine/wine64")


@contextmanager
def locked(name: str) -> Iterator[None]:
    FOLDER.mkdir(parents=True, exist_ok=True)
    with open(FOLDER / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def path_of_only(folder: Path, *programs: str) -> str:
    """Fills `folder` with links, for a PATH on which no other program is found."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in programs:
        found = shutil.which(name)
        if not found:
            raise SkipTest(f"{name} is not installed")
        if not (folder / name).is_symlink():
            (folder / name).symlink_to(found)
    return str(folder)


def copied_files(top: Path) -> set[Path]:
    found = [path for name in COPIED for path in [top / name, *(top / name).rglob("*")]]
    return {path.relative_to(top) for path in found
            if path.is_file() and "__pycache__" not in path.parts}


def copy_checkout() -> Path:
    """Writes only the files that have changed, so that only those are compiled again."""
    with locked("checkout"):
        wanted, present = copied_files(ROOT), copied_files(CHECKOUT)
        for name in present - wanted:
            (CHECKOUT / name).unlink()
        for name in wanted:
            if name not in present or not filecmp.cmp(ROOT / name, CHECKOUT / name):
                (CHECKOUT / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, CHECKOUT / name)
    return CHECKOUT


def cmake(*arguments: Argument, env: Optional[dict[str, str]] = None) -> str:
    done = subprocess.run(["cmake", *arguments], env=env, text=True, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=1800)
    if done.returncode != 0 or "CMake Warning" in done.stdout:
        raise ToolError(f"cmake {arguments}:\n{done.stdout[-6000:]}")
    return done.stdout


def build_command(name: str, compiler: str, *options: str,
                  env: Optional[dict[str, str]] = None) -> Path:
    """Returns the build folder. Without optimisation, unless `options` has CMAKE_C_FLAGS."""
    if not shutil.which(compiler):
        raise SkipTest(f"{compiler} is not installed")
    folder = copy_checkout() / ".build" / name
    with locked(name):
        cmake("-S", CHECKOUT, "-B", folder, "-GNinja", f"-DCMAKE_C_COMPILER={compiler}",
              "-DFERRY_STRICT=ON", "-DCMAKE_BUILD_TYPE=None", *options, env=env)
        cmake("--build", folder, env=env)
    return folder


def build_for_windows() -> Path:
    """Returns the build folder, which is also that of tools/package --windows."""
    return build_command("windows", MINGW, "-DCMAKE_SYSTEM_NAME=Windows", "-DCMAKE_C_FLAGS=-Og",
                         "-DFERRY_GUEST_COMPILER=clang")


@contextmanager
def wine_environment() -> Iterator[dict[str, str]]:
    """A Wine of the caller's own. Leaving it ends whatever still runs there."""
    if not WINE.exists():
        raise SkipTest("Wine is not installed")
    with tempfile.TemporaryDirectory(prefix="ferry-wine-") as prefix:
        # A console program needs no Windows folder, which would be 700 MB and offer downloads.
        env = {**os.environ, "WINEPREFIX": prefix, "WINEDEBUG": "-all", "WINEBOOTSTRAPMODE": "1",
               "WINEDLLOVERRIDES": "wineboot.exe,mscoree,mshtml=", "LC_ALL": "C.UTF-8",
               "WINETMP": "Z:" + prefix.replace("/", "\\")}
        server = WINE.with_name("wineserver")
        # Started here, it holds no pipe of a test's open, and stays up between programs.
        subprocess.run([server, "-p"], env=env, check=True, stdin=subprocess.DEVNULL,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            yield env
        finally:
            subprocess.run([server, "-k"], env=env)


@dataclass
class WindowsCommand:
    """Run it as `subprocess.run([*ferry.command, "test"], env=ferry.env)`."""

    program: Path
    env: dict[str, str]

    @property
    def command(self) -> list[Path]:
        return [WINE, self.program]


@contextmanager
def windows_command() -> Iterator[WindowsCommand]:
    """ferry.exe, for `cls.enterClassContext`. It skips the test without MinGW or Wine."""
    program = build_for_windows() / "bin/ferry.exe"
    with wine_environment() as env:
        yield WindowsCommand(program, env)
