"""Counts the mutants of the scale kinds that a default run finds in a plugin."""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from tools.evidence.build import BUILD
from tools.evidence.catalogue import ranked
from tools.evidence.equivalents import Listing, read_listing, unseen_path
from tools.evidence.history import recall, remember
from tools.evidence.library import Library
from tools.evidence.mutant import SCALE_KINDS, Mutant
from tools.evidence.parts import UsageError, part_of
from tools.evidence.plugin_trial import (FAILED, MISSED, SEARCH, SUITE, Result, build_plugin,
                                         fingerprint, run_stage, try_as_plugin)
from tools.evidence.reach import Reach
from tools.faults.verdicts import find_ferry
from tools.testing.project import DEVICES

# Each mutant's last result, and the fingerprint of that run.
HISTORY = BUILD / "as-plugin.json"
PERCENT_NEEDED = 95


def take(order: list[Mutant], size: int, reach: Reach,
         unseen: Listing) -> tuple[list[Mutant], list[Mutant], int]:
    """Those that count, the listed ones met on the way, and how many were out of reach."""
    counted: list[Mutant] = []
    listed: list[Mutant] = []
    beyond = 0
    for mutant in order:
        if len(counted) == size:
            break
        if mutant in reach:
            (listed if mutant in unseen else counted).append(mutant)
        else:
            beyond += 1
    return counted, listed, beyond


def try_all(library: Library, mutants: list[Mutant], wanted: list[Mutant], ferry: Path,
            stamp: str) -> dict[str, Result]:
    if not wanted:
        return {}
    numbers = {mutant.key: number for number, mutant in enumerate(mutants, 1)}
    with tempfile.TemporaryDirectory(prefix="ferry-") as folder:
        plugin = build_plugin(library, mutants, Path(folder))
        for device in sorted({part_of(mutant.file) for mutant in wanted}):
            if (result := run_stage(ferry, plugin, device, 0, SUITE)).stage != MISSED:
                raise UsageError(f"{device} fails with no mutant to blame: {result.remark}")

        def try_one(mutant: Mutant) -> Result:
            result = try_as_plugin(ferry, plugin, part_of(mutant.file), numbers[mutant.key])
            if result.stage != FAILED:
                remember(HISTORY, {mutant.key: [stamp, asdict(result)]})
            if sys.stderr.isatty():
                print(f"{result.stage}: {mutant.key}", file=sys.stderr)
            return result

        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            return dict(zip((mutant.key for mutant in wanted), pool.map(try_one, wanted)))


def print_table(counted: list[Mutant], results: dict[str, Result]) -> None:
    print(f"{'':14}{'counted':>8}{'by suite':>10}{'by search':>11}{'only disputed':>15}"
          f"{'missed':>8}")
    for name in [*DEVICES, *SCALE_KINDS, "all"]:
        if ours := [results[m.key] for m in counted if name in ("all", m.kind, part_of(m.file))]:
            stages = [result.stage for result in ours]
            print(f"{name:14}{len(ours):8}{stages.count(SUITE):10}{stages.count(SEARCH):11}"
                  f"{sum(result.only_disputed for result in ours):15}"
                  f"{sum(not result.is_found for result in ours):8}")


def print_misses(counted: list[Mutant], results: dict[str, Result]) -> None:
    for device in DEVICES:
        if keys := [m.key for m in counted
                    if part_of(m.file) == device and results[m.key].stage == MISSED]:
            print(f"{device}: missed:", *keys, sep="\n", end="\n\n")
    for key, result in results.items():
        if result.stage == FAILED:
            print(f"not found, as {result.remark}:\n{key}\n")


def measure(library: Library, every: list[Mutant], candidates: list[Mutant],
            arguments: argparse.Namespace) -> int:
    """`candidates` are those of `every` that were asked for, less the equivalent ones."""
    order = ranked([m for m in candidates if m.kind in SCALE_KINDS and part_of(m.file) in DEVICES],
                   arguments.seed)
    unseen = read_listing({part: unseen_path(part) for part in {part_of(m.file) for m in order}},
                          every)
    counted, listed, beyond = take(order, arguments.sample or len(order), Reach(library), unseen)
    if not counted:
        raise UsageError("--as-plugin needs a device's mutants of the scale kinds")
    ferry = find_ferry(arguments.ferry)
    stamp = fingerprint(ferry)
    # The listed ones are tried too, to see that they are rightly listed.
    keys = {mutant.key for mutant in counted + ([] if arguments.survivors else listed)}
    earlier = {key: (then, Result(**result)) for key, (then, result) in recall(HISTORY).items()}
    results = {key: result for key, (then, result) in earlier.items()
               if key in keys and (result.is_found if arguments.survivors else then == stamp)}
    outdated = sum(earlier[key][0] != stamp for key in results)
    recalled = len(results)
    planted = [mutant for mutant in every if mutant.key in keys]
    results |= try_all(library, planted, [m for m in planted if m.key not in results], ferry, stamp)

    print_misses(counted, results)
    stale = unseen.stale({key: f"the {result.stage} finds" for key, result in results.items()
                          if result.is_found})
    for complaint in stale:
        print(complaint, end="\n\n")
    print_table(counted, results)
    found = sum(results[mutant.key].is_found for mutant in counted)
    print(f"not counted: {beyond} out of the interface's reach, {len(listed)} listed as unseen")
    print(f"remembered: {recalled}, of which {outdated} from another build")
    print(f"found: {found} of {len(counted)}, {100 * found / len(counted):.1f}%")
    return 1 if stale or 100 * found < PERCENT_NEEDED * len(counted) else 0
