"""Runs the headless melonDS of adapters/melonds, on a core that the user has built."""

import os
import struct
import subprocess
from contextlib import closing
from functools import lru_cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Generator, Iterable, Optional, Sequence

from fuzz.rom.headless.results import (BLOCK_ROOM, FRAMES_BETWEEN_LOOKS, FRAMES_TO_DRAW_A_PAGE,
                                       PATIENCE_IN_FRAMES, Block, RunError, find_block, watch)
from tools.testing.project import ROOT

MISSING = "MELONDS_SOURCE and MELONDS_BUILD are not set"
BLOCK_ADDRESS = "02120000"
# Enough to fill the runner's output buffer, so that each look arrives at once.
WORDS_OF_A_LOOK = 256
MOST_LOOKS = 5400  # half an emulated hour


def is_available() -> bool:
    return bool(os.environ.get("MELONDS_SOURCE") and os.environ.get("MELONDS_BUILD"))


def output_of(*command: str) -> str:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise RunError(done.stderr.strip() or f"{command[0]} ended with {done.returncode}")
    return done.stdout


@lru_cache(maxsize=None)
def built(target: str) -> str:
    if not is_available():
        raise RunError(f"{MISSING} (docs/melonds.md)")
    output_of("tools/bzl", "build", f"//adapters/melonds:{target}")
    return output_of("tools/bzl", "info", "bazel-bin").strip() + f"/adapters/melonds/{target}"


def runner() -> str:
    """MELONDS_RUN names one that is built already."""
    given = os.environ.get("MELONDS_RUN")
    return os.path.abspath(given) if given else built("melonds-run")


def memory_of(lines: Iterable[str]) -> bytes:
    return b"".join(struct.pack("<I", int(line.split()[1], 16)) for line in lines)


def looks(boot: list[str]) -> Generator[Optional[Block], None, None]:
    look = ["--frames", str(FRAMES_BETWEEN_LOOKS), "--print", f"{BLOCK_ADDRESS}:{WORDS_OF_A_LOOK}"]
    with subprocess.Popen(boot + look * MOST_LOOKS, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True) as process:
        try:
            while True:
                lines = list(islice(process.stdout or [], WORDS_OF_A_LOOK))
                if len(lines) < WORDS_OF_A_LOOK:
                    return  # the second run will say why
                yield find_block(memory_of(lines))
        finally:
            process.kill()


def run(rom: Path, with_ferry: bool, patience: int = PATIENCE_IN_FRAMES, keys: Sequence[str] = (),
        flags: Sequence[str] = ()) -> tuple[Optional[Block], bytes]:
    """Gives the result block, and both screens as a PNG after the keys. The runner takes all its
    steps in advance, so a first run finds the frame at which the ROM ends."""
    boot = [runner(), str(rom.resolve()), "--ferry", "both" if with_ferry else "none", *flags]
    with closing(looks(boot)) as blocks:
        frames = watch(blocks, patience)[1]
    presses = [word for key in keys
               for word in ("--press", key, "--frames", str(FRAMES_TO_DRAW_A_PAGE))]
    with TemporaryDirectory(prefix="ferry-") as folder:
        picture = Path(folder, "screen.png")
        lines = output_of(*boot, "--frames", str(frames + 2), "--print",
                          f"{BLOCK_ADDRESS}:{BLOCK_ROOM // 4}", *presses,
                          "--screenshot", str(picture))
        return find_block(memory_of(lines.splitlines())), picture.read_bytes()
