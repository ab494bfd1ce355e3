"""Runs an sQLux that the user has built, with no display or sound, in a throwaway folder.

sQLux cannot dump its memory, so the results are read from the running process. That needs Linux.
"""

import os
import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Optional

from fuzz.rom.headless.ql import RAM_SIZE, RESULTS_OFFSET
from fuzz.rom.headless.results import MAGIC, RUNNING, Block, RunError, find_block

MISSING = "SQLUX and SQLUX_SYSROM must name the program and a system ROM (docs/ql-rom.md)"
LARGEST_HEAP = 64 << 20


def is_available() -> bool:
    return bool(os.environ.get("SQLUX") and os.environ.get("SQLUX_SYSROM"))


def block_of(process: int) -> Optional[Block]:
    with open(f"/proc/{process}/mem", "rb", buffering=0) as memory:
        for line in Path(f"/proc/{process}/maps").read_text().splitlines():
            span, access, *_ = line.split()
            start, end = (int(address, 16) for address in span.split("-"))
            if access != "rw-p" or not RAM_SIZE <= end - start <= LARGEST_HEAP:
                continue
            try:
                found = os.pread(memory.fileno(), end - start, start).find(MAGIC)
                if found >= 0:
                    results = os.pread(memory.fileno(), RAM_SIZE - RESULTS_OFFSET, start + found)
                    return find_block(results, big_endian=True)
            except OSError:
                continue  # it has been unmapped since
    return None


def run(rom: Path, seconds: float = 300, seconds_to_start: float = 30) -> Optional[Block]:
    if not is_available():
        raise RunError(MISSING)
    with TemporaryDirectory(prefix="ferry-") as folder:
        shutil.copyfile(rom, Path(folder, "port.rom"))
        shutil.copyfile(os.environ["SQLUX_SYSROM"], Path(folder, "system.rom"))
        log = Path(folder, "log")
        command = [os.path.abspath(os.environ["SQLUX"]), "--romdir", folder,
                   "--sysrom", "system.rom", "--romport", "port.rom", "--speed", "4"]
        settings = {"HOME": folder, "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy",
                    "SDL_RENDER_DRIVER": "software"}
        with log.open("w") as output, subprocess.Popen(
                command, cwd=folder, env=settings, stdin=subprocess.DEVNULL, stdout=output,
                stderr=output) as sqlux:
            try:
                start, block = time.monotonic(), None
                while time.monotonic() - start < (seconds if block else seconds_to_start):
                    time.sleep(2)
                    if sqlux.poll() is not None:
                        raise RunError(f"it ended: {log.read_text(errors='replace').strip()}")
                    block = block_of(sqlux.pid)
                    if block and block.state != RUNNING:
                        break
                return block
            finally:
                sqlux.kill()
