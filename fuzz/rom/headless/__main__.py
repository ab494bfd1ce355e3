"""Runs a ROM from `ferry rom` in an emulator with no display, and prints its report."""

import argparse
import sys
from pathlib import Path
from typing import Callable, Optional

from fuzz.rom.headless import desmume, dolphin, melonds
from fuzz.rom.headless.results import Block, RunError, block_report

DS_EMULATORS: dict[str, Callable[[Path], tuple[Optional[Block], bytes]]] = {
    "desmume": desmume.run,
    "melonds": lambda rom: melonds.run(rom, with_ferry=False),
    "melonds-ferry": lambda rom: melonds.run(rom, with_ferry=True),
}


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python3 -m fuzz.rom.headless", description=__doc__,
        epilog="Exit status: 0 no case fails, 1 some case does, 2 no report.")
    parser.add_argument("emulator", choices=[*DS_EMULATORS, "dolphin", "dolphin-jit"])
    parser.add_argument("rom", type=Path)
    parser.add_argument("--screenshot", type=Path, metavar="PNG", help="for a DS only")
    options = parser.parse_args()
    is_ds = options.emulator in DS_EMULATORS
    if options.rom.suffix.lower() != (".nds" if is_ds else ".dol"):
        parser.error(f"{options.emulator} takes a {'.nds' if is_ds else '.dol'} file")
    if options.screenshot and (not is_ds or options.screenshot.suffix.lower() != ".png"):
        parser.error("--screenshot takes a .png file, and a DS emulator")
    try:
        if is_ds:
            block, picture = DS_EMULATORS[options.emulator](options.rom)
            if options.screenshot:
                options.screenshot.write_bytes(picture)
            report = block_report(block)
        else:
            report = dolphin.run(options.rom, jit=options.emulator == "dolphin-jit")
    except (RunError, OSError) as error:
        print(f"{options.emulator}: {error}", file=sys.stderr)
        return 2
    print(report, end="")
    return 1 if report.splitlines()[1] in ("FAIL", "STOPPED") else 0


sys.exit(main())
