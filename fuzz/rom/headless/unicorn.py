"""Runs a QL's ROM under Unicorn, on the bare machine of unicorn_ql.c."""

import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Iterable, Optional

from fuzz.rom.headless.ql import RAM_SIZE, block_in
from fuzz.rom.headless.results import Block, RunError
from tools.testing.project import INCLUDES, ROOT, matching, sources

EMULATED_SECONDS = 600

# When in milliseconds, the row, the bit, and 1 for down.
KeyEvent = tuple[int, int, int, int]


def build(program: Path, plugin: Optional[Path] = None) -> Path:
    """Makes the machine, with a plugin's ql-ipc or else ferry's."""
    device = [plugin.resolve()] if plugin else [*sources("library"), ROOT / "plugin/entry.c"]
    files = [Path(__file__).with_name("unicorn_ql.c"), *matching("adapters/unicorn/*.c"), *device]
    done = subprocess.run(["cc", *INCLUDES, *files, "-lunicorn", "-o", program],
                          capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise RunError(f"cannot build the machine, which needs libunicorn-dev:\n{done.stderr}")
    return program


def play(program: Path, rom: Path, keys: Iterable[KeyEvent] = (), faults: str = "",
         seconds: int = EMULATED_SECONDS) -> tuple[bytes, bytes]:
    """Gives the RAM, and the code that was run. `faults` is for a plugin of tools/faults."""
    events = [str(number) for event in keys for number in event]
    done = subprocess.run([program, rom, str(seconds), *events], capture_output=True,
                          env={**os.environ, "FERRY_FAULTS": faults})
    if done.returncode != 0:
        raise RunError(done.stderr.decode(errors="replace").strip()
                       or f"the machine ended with {done.returncode}")
    return done.stdout[:RAM_SIZE], done.stdout[RAM_SIZE:]


def run(rom: Path) -> Optional[Block]:
    with TemporaryDirectory(prefix="ferry-") as folder:
        return block_in(play(build(Path(folder, "unicorn-ql")), rom)[0])
