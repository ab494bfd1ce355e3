"""Runs a ROM from `ferry rom` in an emulator with no display, and prints its report."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Callable, Optional

from fuzz.rom.headless import desmume, dolphin, melonds, sqlux, unicorn
from fuzz.rom.headless.results import PATIENCE_IN_FRAMES, Block, RunError, block_report, has_failed

# These take `patience` and `keys` too, and give the block and a picture.
DS_EMULATORS: dict[str, Callable[..., tuple[Optional[Block], bytes]]] = {
    "desmume": desmume.run,
    "melonds": partial(melonds.run, with_ferry=False),
    "melonds-ferry": partial(melonds.run, with_ferry=True),
}
# The suffix that each takes, and what gives the report.
OTHER_EMULATORS: dict[str, tuple[str, Callable[[Path], str]]] = {
    "dolphin": (".dol", dolphin.run),
    "dolphin-jit": (".dol", lambda rom: dolphin.run(rom, jit=True)),
    "sqlux": (".rom", lambda rom: block_report(sqlux.run(rom))),
    "unicorn": (".rom", lambda rom: block_report(unicorn.run(rom))),
}
KEYS = ("a", "b", "up", "down", "left", "right")
FRAMES_IN_A_SECOND = 60


def key_list(words: str) -> list[str]:
    keys = words.lower().split(",")
    for key in keys:
        if key not in KEYS:
            raise argparse.ArgumentTypeError(f"'{key}' is none of {', '.join(KEYS)}")
    return keys


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m fuzz.rom.headless", description=__doc__,
        epilog="Exit status: 1 if a settled rule is broken or a trace's case fails, 2 if there is "
               "no report or no verdict, and otherwise 0.")
    parser.add_argument("emulator", choices=[*DS_EMULATORS, *OTHER_EMULATORS])
    parser.add_argument("rom", type=Path)
    parser.add_argument("--screenshot", type=Path, metavar="PNG", help="for a DS only")
    parser.add_argument("--keys", type=key_list, default=[], metavar="KEY,...",
                        help=f"press these in turn before the screenshot: {', '.join(KEYS)}")
    parser.add_argument("--patience", type=int, metavar="SECONDS",
                        help="for a DS only: how many emulated seconds without progress are a "
                             f"hang ({PATIENCE_IN_FRAMES // FRAMES_IN_A_SECOND})")
    options = parser.parse_args()
    is_ds = options.emulator in DS_EMULATORS
    suffix = ".nds" if is_ds else OTHER_EMULATORS[options.emulator][0]
    if options.rom.suffix.lower() != suffix:
        parser.error(f"{options.emulator} takes a {suffix} file")
    if options.screenshot and (not is_ds or options.screenshot.suffix.lower() != ".png"):
        parser.error("--screenshot takes a .png file, and a DS emulator")
    if options.keys and not options.screenshot:
        parser.error("--keys needs --screenshot")
    if options.patience is not None and (not is_ds or options.patience < 1):
        parser.error("--patience takes a number from 1 up, and a DS emulator")
    return options


def play(options: argparse.Namespace) -> str:
    if options.emulator in OTHER_EMULATORS:
        return OTHER_EMULATORS[options.emulator][1](options.rom)
    patience = options.patience * FRAMES_IN_A_SECOND if options.patience else PATIENCE_IN_FRAMES
    block, picture = DS_EMULATORS[options.emulator](options.rom, patience=patience,
                                                    keys=options.keys)
    if options.screenshot:
        options.screenshot.write_bytes(picture)
    return block_report(block)


def main() -> int:
    options = parse_options()
    try:
        report = play(options)
        print(report, end="", flush=True)
        return int(has_failed(report))
    except (RunError, OSError) as error:
        if isinstance(error, RunError):
            print(error.text, end="", flush=True)
        print(f"{options.emulator}: {error}", file=sys.stderr)
        return 2


sys.exit(main())
