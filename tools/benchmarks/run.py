"""Measures ferry beside its floors, and prints each ratio with its target.

The melonDS rows run when MELONDS_SOURCE and MELONDS_BUILD are set. docs/performance.md has the
method. A missed target is reported, and is not a failure: the exit status is 0, or 2 if something
could not be measured or its work went wrong.
"""

import argparse
import os
import platform
import re
import sys
from pathlib import Path
from typing import Iterator

from tools.benchmarks.commands import BenchError, build, output_of
from tools.benchmarks.fuzzing import fuzz_rate
from tools.benchmarks.pairs import run_pairs
from tools.benchmarks.scale import scale_table
from tools.benchmarks.tables import fuzz_row, fuzz_table, pairs_table, table
from tools.testing.project import DEVICES, FERRY, ROOT

PAGE = ROOT / "docs/performance.md"
FIGURES = re.compile(r"(?<=<!-- tools/bench --write -->\n).*(?=<!-- end -->)", re.DOTALL)
NO_MELONDS = "MELONDS_SOURCE and MELONDS_BUILD are not set"
REPETITION_SECONDS = 0.002  # short enough that some repetitions run undisturbed


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", metavar="WORD",
                        help="only the rows whose names hold one of these, such as IPC, melonDS, "
                        "Sizes, Fuzzing, Scale or gc-pi")
    parser.add_argument("--repetitions", type=int, default=100, metavar="N",
                        help="of each side of each pair (default 100)")
    parser.add_argument("--fuzz-time", type=int, default=20, metavar="SECONDS",
                        help="for each fuzz target (default 20)")
    parser.add_argument("--before", type=Path, metavar="FERRY",
                        help="the bin/ferry of an earlier build, to fuzz beside this one")
    parser.add_argument("--write", action="store_true",
                        help="also put the figures into docs/performance.md")
    options = parser.parse_args()
    if options.repetitions < 1 or options.fuzz_time < 1:
        parser.error("--repetitions and --fuzz-time must be at least 1")
    if options.before and not (options.before.is_file() and os.access(options.before, os.X_OK)):
        parser.error(f"--before {options.before}: that is not a program")
    if options.write and (options.words or not has_melonds()):
        parser.error("--write replaces every row, so all must run, but "
                     + ("a WORD leaves some out" if options.words else NO_MELONDS))
    return options


def has_melonds() -> bool:
    return bool(os.environ.get("MELONDS_SOURCE") and os.environ.get("MELONDS_BUILD"))


def machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return (f"Measured on {model[1] if model else 'an unnamed processor'} ({platform.machine()}, "
            f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}), with "
            f"{output_of('clang', '--version').splitlines()[0]} at -O2.")


def sizes() -> str:
    built = build("//tools/benchmarks:sizes", "//plugin")
    rows = map(str.split, output_of(built / "tools/benchmarks/sizes").splitlines())
    sections = output_of("llvm-size", "-A", built / "plugin/libplugin.a")
    code, constants = (sum(map(int, re.findall(rf"^\.(?:{names})\S*\s+(\d+)", sections, re.M)))
                       for names in ("text", r"rodata|data\.rel\.ro"))
    return (table(["Sizes in bytes", "Struct", "Saved state, at most"], list(rows))
            + f"\n\nThe whole library has {code} bytes of code and {constants} of constants.")


def measure(options: argparse.Namespace) -> Iterator[str]:
    def is_wanted(name: str) -> bool:
        return not options.words or any(word in name for word in options.words)

    folders = ["tools/benchmarks"] + ["adapters/melonds"] * has_melonds()
    built = build(*(f"//{folder}:bench" for folder in folders))
    pairs = [pair for folder in folders for pair in run_pairs(
        built / folder / "bench", options.words, options.repetitions, REPETITION_SECONDS)]
    devices = [device for device in DEVICES if is_wanted(f"Fuzzing {device}")]
    skips_melonds = is_wanted("melonDS") and not has_melonds()
    if not (pairs or devices or skips_melonds or is_wanted("Sizes") or is_wanted("Scale")):
        raise BenchError(f"no row has a name that holds {' or '.join(options.words)}")

    yield machine()
    if pairs:
        yield pairs_table(pairs)
    if skips_melonds:
        yield f"The melonDS rows were skipped: {NO_MELONDS}."
    if is_wanted("Sizes"):
        yield sizes()
    before = options.before and options.before.absolute()
    if devices or is_wanted("Scale"):
        output_of(ROOT / "tools/ferry", "--version")
    if devices:
        yield fuzz_table([fuzz_row(device, fuzz_rate(FERRY, device, options.fuzz_time),
                                   before and fuzz_rate(before, device, options.fuzz_time))
                          for device in devices], bool(before))
    if is_wanted("Scale"):
        yield scale_table(options.fuzz_time, before)


def write_figures(page: Path, parts: list[str]) -> None:
    figures = "".join(f"\n{part}\n" for part in parts) + "\n"
    text, found = FIGURES.subn(lambda _: figures, page.read_text("utf-8"))
    if not found:
        raise BenchError(f"{page} has lost the two comments that mark the place for the figures")
    draft = page.with_suffix(".new")
    draft.write_text(text, "utf-8")
    draft.replace(page)


def main() -> int:
    options = parse_arguments()
    print("ferry: building and measuring", file=sys.stderr)
    try:
        parts = []
        for part in measure(options):
            print(part, end="\n\n", flush=True)
            parts.append(part)
        if options.write:
            write_figures(PAGE, parts)
    except BenchError as error:
        print(f"ferry: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
