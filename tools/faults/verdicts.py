"""Plants an emulator's mistakes in a copy of plugin/, singly and in mixes, and counts those that
`ferry test` names under the right rule."""

import argparse
import os
import shutil
import sys
from pathlib import Path

from tools.evidence.build import run
from tools.evidence.parts import UsageError
from tools.faults.catalogue import POWER_ON, clocks_of, read_faults
from tools.faults.judge import Judge, rules_of
from tools.faults.library import build_library
from tools.faults.mixes import draw_mix, shuffled
from tools.faults.score import LEAST_PERCENT_IN_MIXES, Score, table
from tools.testing.project import DEVICES, FERRY, ROOT


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/verdicts", description=__doc__,
        epilog="Status 1 unless, on each device, every single fault gets the right verdict, "
               f"{LEAST_PERCENT_IN_MIXES}% of those in mixes are named or blocked, and no mix has "
               "more than one wrong name. Status 2 if a device could not be measured. "
               "See tools/faults/README.md.")
    add = parser.add_argument
    add("devices", nargs="*", metavar="DEVICE", help=f"of {', '.join(DEVICES)}; all if none")
    add("--only", type=lambda names: names.split(","), metavar="NAME,NAME",
        help="try only these faults or clocks singly")
    add("--mixes", type=int, metavar="N", help="for each device; 100 if none, or 0 with --only")
    add("--seed", type=int, default=1, metavar="S", help="of the mixes and the sample; 1 if none")
    add("--sample", type=int, metavar="N",
        help="try only N faults and N clocks of a device singly")
    add("--library", action="store_true",
        help="only print the library's path; FERRY_FAULTS=NAME,NAME switches its faults on")
    add("--fuzz", type=int, metavar="SEQUENCES", help="measure `ferry fuzz` instead")
    add("--ferry", default=os.environ.get("FERRY"), metavar="PATH",
        help="run this ferry, and build none; the default is $FERRY, or else .build/bin/ferry, "
             "built first")
    add("--faults", type=Path, metavar="DIR", help="read DIR/DEVICE.txt instead")
    add("--held-out", action="store_true", help="take the faults that no case was written for")
    arguments = parser.parse_args()
    for device in set(arguments.devices) - set(DEVICES):
        parser.error(f"{device} is not one of {', '.join(DEVICES)}")
    for option, least in ("mixes", 0), ("sample", 1), ("fuzz", 1):
        if getattr(arguments, option) is not None and getattr(arguments, option) < least:
            parser.error(f"--{option} must be at least {least}")
    if arguments.mixes is None:
        arguments.mixes = 0 if arguments.only else 100
    return arguments


def find_ferry(given: str) -> Path:
    if not given:
        run([str(ROOT / "tools/ferry"), "--version"])
        return FERRY
    found = shutil.which(given)
    if not found:
        raise UsageError(f"{given} is not a program")
    return Path(found).absolute()


def measure(device: str, ferry: Path, arguments: argparse.Namespace, tried: set[str]) -> Score:
    """Adds to `tried` the names that it tries singly."""
    faults = read_faults(device, arguments.faults, arguments.held_out)
    settled = rules_of(ferry, device)
    if unknown := [fault for fault in faults if fault.rule not in settled]:
        raise UsageError("\n".join(f.complaint(f"there is no rule {f.rule}") for f in unknown))
    judge = Judge(ferry, device, build_library(device, faults), arguments.fuzz)
    mixable = [fault for fault in faults if settled[fault.rule] or fault.name == POWER_ON]
    mixes = [draw_mix(mixable, clocks_of(device), arguments.seed, number)
             for number in range(arguments.mixes)]

    def is_wanted(name: str) -> bool:
        return not arguments.only or name in arguments.only

    score = Score()
    if not arguments.only:
        score.add_clean(judge.report([]))
    wanted = [fault for fault in faults if is_wanted(fault.name)]
    sample = shuffled(wanted, str(arguments.seed))[:arguments.sample]
    singles = [fault for fault in wanted if fault in sample]
    for fault, report in zip(singles, judge.reports([[fault.name] for fault in singles])):
        (score.add_settled if settled[fault.rule] else score.add_disputed)(fault, report)
    # The fuzzer has no timed cases, so there a clock is run only to learn what it breaks.
    judged = [] if arguments.fuzz else [*filter(is_wanted, clocks_of(device))][:arguments.sample]
    clocks = sorted({*judged, *(mix.clock for mix in mixes if mix.clock)})
    alone = dict(zip(clocks, judge.reports([[clock] for clock in clocks])))
    for clock in judged:
        score.add_clock(clock, alone[clock])
    for mix, report in zip(mixes, judge.reports([mix.names for mix in mixes])):
        score.add_mix(mix, report, alone[mix.clock].broken if mix.clock else [])
    tried.update(judged, (fault.name for fault in wanted))
    return score


def main() -> int:
    arguments = parse_arguments()
    ferry = FERRY if arguments.library else find_ferry(arguments.ferry)
    scores: dict[str, Score] = {}
    tried: set[str] = set()
    failed = False
    for device in arguments.devices or DEVICES:
        try:
            if arguments.library:
                faults = read_faults(device, arguments.faults, arguments.held_out)
                print(build_library(device, faults))
                continue
            scores[device] = measure(device, ferry, arguments, tried)
            for note in scores[device].notes:
                print(f"{device}: {note}", flush=True)
        except UsageError as error:
            print(f"verdicts: {device}: {error}", file=sys.stderr)
            failed = True
    if scores:
        print(f"\n{table(scores)}")
        if unknown := set(arguments.only or []) - tried:
            raise UsageError(f"--only: {', '.join(sorted(unknown))} could not be tried")
    return 2 if failed else 0 if all(score.is_good for score in scores.values()) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UsageError as error:
        print(f"verdicts: {error}", file=sys.stderr)
        sys.exit(2)
