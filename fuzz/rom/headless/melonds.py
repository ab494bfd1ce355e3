"""Runs the headless melonDS of adapters/melonds, on a core that the user has built."""

import os
import struct
import subprocess
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Optional

from fuzz.rom.headless.results import RUNNING, Block, RunError, find_block
from tools.testing.project import ROOT

MISSING = "MELONDS_SOURCE and MELONDS_BUILD are not set"
BLOCK_WORDS = "02120000:8400"


def is_available() -> bool:
    return bool(os.environ.get("MELONDS_SOURCE") and os.environ.get("MELONDS_BUILD"))


def output_of(*command: str) -> str:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise RunError(done.stderr.strip() or f"{command[0]} ended with {done.returncode}")
    return done.stdout


@lru_cache(maxsize=None)
def runner() -> str:
    if not is_available():
        raise RunError(f"{MISSING} (docs/melonds.md)")
    output_of("tools/bzl", "build", "//adapters/melonds:melonds-run")
    return output_of("tools/bzl", "info", "bazel-bin").strip() + "/adapters/melonds/melonds-run"


def run(rom: Path, with_ferry: bool) -> tuple[Optional[Block], bytes]:
    """Gives the result block, and both screens as a PNG."""
    with TemporaryDirectory(prefix="ferry-") as folder:
        picture = Path(folder, "screen.png")
        for frames in (90, 600, 3600):
            lines = output_of(runner(), str(rom.resolve()), "--frames", str(frames),
                              "--ferry", "both" if with_ferry else "none", "--print", BLOCK_WORDS,
                              "--frames", "2", "--screenshot", str(picture)).splitlines()
            block = find_block(b"".join(struct.pack("<I", int(line[-8:], 16)) for line in lines))
            if not block or block.state != RUNNING:
                break
        return block, picture.read_bytes()
