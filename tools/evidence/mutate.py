"""Plants small faults in plugin/, one at a time, and counts those that the corpus replay finds."""

import argparse
import os
import sys
from pathlib import Path

from tools.evidence import as_plugin
from tools.evidence.build import BUILD
from tools.evidence.catalogue import find_mutants, read_library, sample
from tools.evidence.equivalents import Listing, equivalents_path, read_listing
from tools.evidence.history import recall, remember
from tools.evidence.library import Library
from tools.evidence.mutant import FAMILIES, OPERATOR_KINDS, SCALE_KINDS, Mutant
from tools.evidence.parts import COMMON, PARTS, UsageError, library_files, part_of
from tools.evidence.report import Tried, complaints, print_summary
from tools.evidence.trial import Trial
from tools.testing.project import ROOT

# Each mutant's killer in earlier runs, or "" if it survived.
HISTORY = BUILD / "killers.json"
# What --kind takes.
KINDS = {kind.split()[0]: [kind] for kind in OPERATOR_KINDS + SCALE_KINDS} | FAMILIES


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/mutate", description=__doc__,
        epilog="Fails if a survivor is not listed in equivalent-mutants.txt, or if an entry "
               "there matches no mutant, or one that is killed. An entry for a cut covers the "
               "wider cuts too, and one for the scale kinds may hold * wildcards.")
    add = parser.add_argument
    add("target", nargs="?", metavar="PART|FILE",
        help=f"one of {', '.join(PARTS)}, or a file in plugin/")
    add("--kind", action="append", choices=KINDS, metavar="KIND", type=lambda k: k.split(" ")[0],
        help=f"only this kind, and may be repeated: {', '.join(KINDS)}. scale is cut, unsaved "
             "and swap; operators is the rest")
    add("--sample", type=int, metavar="N",
        help="only N of the operators and N of the scale kinds from each part")
    add("--seed", type=int, default=1, metavar="S", help="of the sample; 1 if none")
    add("--survivors", action="store_true",
        help="leave out those that an earlier run killed or found, and the listed ones")
    add("--as-plugin", action="store_true",
        help="count the mutants of the scale kinds that `ferry test` or a default `ferry fuzz` "
             f"finds in a plugin, and fail below {as_plugin.PERCENT_NEEDED}%%; N is then the "
             "total over all devices")
    add("--ferry", default=os.environ.get("FERRY"), metavar="PATH",
        help="for --as-plugin, run this ferry, and build none; the default is $FERRY, or else "
             ".build/bin/ferry")
    arguments = parser.parse_args()
    if arguments.sample is not None and arguments.sample < 1:
        parser.error("--sample must be at least 1")
    return arguments


def chosen_files(target: str) -> list[str]:
    files = [file for file in library_files()
             if target in ("", part_of(file)) or Path(target).resolve() == ROOT / file]
    if not files:
        raise UsageError(f"{target} is neither a C file in plugin/ nor one of {', '.join(PARTS)}")
    return files


def try_on_replay(library: Library, mutants: list[Mutant], listing: Listing, part: str,
                  only_survivors: bool) -> Tried:
    history = recall(HISTORY)
    wanted = [mutant for mutant in mutants
              if not (only_survivors and (history.get(mutant.key) or mutant in listing))]
    if not wanted:
        return []
    trial = Trial(library, mutants, part)  # all of them, so that the last build's objects serve
    tried: Tried = []
    try:
        for mutant in wanted:
            tried.append((mutant, trial.verdict(mutant, history.get(mutant.key, ""))))
            if sys.stderr.isatty():
                print(f"{len(tried)} of {len(wanted)}", end="\r", file=sys.stderr)
    finally:
        remember(HISTORY, {mutant.key: verdict.item for mutant, verdict in tried})
    trial.close()
    return tried


def main() -> int:
    arguments = parse_arguments()
    files = chosen_files(arguments.target or "")
    parts = sorted({part_of(file) for file in files})
    kinds = {kind for name in arguments.kind or FAMILIES for kind in KINDS[name]}
    library = read_library(parts)
    every = [mutant for mutant in find_mutants(library) if part_of(mutant.file) in parts]
    listing = read_listing({part: equivalents_path(part) for part in parts}, every)
    found = [mutant for mutant in every if mutant.file in files and mutant.kind in kinds]
    if arguments.as_plugin:
        return as_plugin.measure(library, every, [m for m in found if m not in listing], arguments)
    planted = sample(found, arguments.sample, arguments.seed) if arguments.sample else found
    tried = try_on_replay(library, planted, listing, parts[0] if len(parts) == 1 else COMMON,
                          arguments.survivors)
    problems = complaints(tried, listing)
    for problem in problems:
        print(problem, end="\n\n")
    print_summary(found, tried, listing)
    return 1 if problems else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UsageError as error:
        print(f"mutate: {error}", file=sys.stderr)
        sys.exit(2)
