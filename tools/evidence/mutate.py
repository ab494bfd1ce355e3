"""Plants small faults in plugin/, one at a time, and counts those that the corpus replay finds."""

import argparse
import hashlib
import json
import sys
from collections import Counter
from pathlib import Path

from tools.evidence.build import BUILD
from tools.evidence.equivalents import equivalents_path, read_equivalents
from tools.evidence.faults import Mutant, find_mutants
from tools.evidence.parts import PARTS, UsageError, device_options, part_of, library_files
from tools.evidence.trial import Trial, Verdict
from tools.testing.project import DEVICES, ROOT

# Each mutant's killer in earlier runs, or "" if it survived.
HISTORY = BUILD / "killers.json"

Tried = list[tuple[Mutant, Verdict]]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/mutate", description=__doc__,
        epilog="Fails if a survivor is not listed in equivalent-mutants.txt, or if an entry "
               "there names no mutant, or one that is killed.")
    parser.add_argument("target", nargs="?", metavar="PART|FILE",
                        help=f"one of {', '.join(PARTS)}, or a file in plugin/")
    parser.add_argument("--sample", type=int, metavar="N", help="only N mutants of each part")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="of the sample; 1 if none")
    parser.add_argument("--survivors", action="store_true",
                        help="leave out those that an earlier run killed, and the listed ones")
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


def sample(mutants: list[Mutant], size: int, seed: int) -> list[Mutant]:
    """By a hash of the key, so that an edit elsewhere hardly changes the choice, and a small
    sample lies within a larger one."""
    ranked = sorted(mutants, key=lambda m: hashlib.sha256(f"{seed} {m.key}".encode()).digest())
    keys = {mutant.key for part in PARTS
            for mutant in [m for m in ranked if part_of(m.file) == part][:size]}
    return [mutant for mutant in mutants if mutant.key in keys]


def judge_of(item: str) -> str:
    if item in DEVICES:
        return "API tests"
    if "/inputs/" in item:
        folder = item.split("/")[1]
        return "device inputs" if folder in DEVICES else f"{folder} inputs"
    return "pinned limits" if item.endswith(".limits") else "traces"


def print_counts(title: str, counts: Counter[str]) -> None:
    print(f"{title}: {', '.join(f'{name} {count}' for name, count in counts.most_common())}")


def print_summary(found: list[Mutant], tried: Tried, listed: set[str]) -> None:
    print(f"{'':10}{'possible':>10}{'tried':>8}{'killed':>8}{'equivalent':>12}{'unexplained':>13}")
    parts = [part for part in PARTS if any(part_of(mutant.file) == part for mutant in found)]
    for name in parts + ["all"] * (len(parts) > 1):
        ours = [(m, verdict) for m, verdict in tried if name in ("all", part_of(m.file))]
        alive = [m.key in listed for m, verdict in ours if not verdict.item]
        print(f"{name:10}{sum(name in ('all', part_of(m.file)) for m in found):10}{len(ours):8}"
              f"{len(ours) - len(alive):8}{sum(alive):12}{alive.count(False):13}")
    killed = [verdict for _, verdict in tried if verdict.item]
    print_counts("faults", Counter(mutant.kind for mutant, _ in tried))
    print_counts("deaths", Counter(verdict.outcome for verdict in killed))
    print_counts("first killers", Counter(judge_of(verdict.item) for verdict in killed))


def complaints(found: list[Mutant], tried: Tried, listed: set[str]) -> list[str]:
    lines = [f"stale, as there is no such mutant:\n{key}"
             for key in sorted(listed - {mutant.key for mutant in found})]
    for mutant, verdict in tried:
        if verdict.item and mutant.key in listed:
            lines.append(f"stale, as {verdict.item} kills it:\n{mutant.key}")
        elif not verdict.item and mutant.key not in listed:
            lines.append(f"survived, at line {mutant.line}:\n{mutant.key}")
    return lines


def main() -> int:
    arguments = parse_arguments()
    files = chosen_files(arguments.target or "")
    parts = sorted({part_of(file) for file in files})
    listed = {key for part in parts for key in read_equivalents(equivalents_path(part))
              if len(files) > 1 or key.split()[0] in files}
    found = find_mutants(ROOT, files)
    planted = sample(found, arguments.sample, arguments.seed) if arguments.sample else found
    history: dict[str, str] = json.loads(HISTORY.read_text()) if HISTORY.exists() else {}
    wanted = [mutant for mutant in planted
              if not (arguments.survivors and (history.get(mutant.key) or mutant.key in listed))]
    trial = Trial(planted, device_options(parts[0]) if len(parts) == 1 else [])
    tried = []
    try:
        for mutant in wanted:
            verdict = trial.verdict(mutant, history.get(mutant.key, ""))
            history[mutant.key] = verdict.item
            tried.append((mutant, verdict))
            if sys.stderr.isatty():
                print(f"{len(tried)} of {len(wanted)}", end="\r", file=sys.stderr)
    finally:
        HISTORY.with_suffix(".part").write_text(json.dumps(history, indent=0))
        HISTORY.with_suffix(".part").rename(HISTORY)
    trial.close()
    problems = complaints(found, tried, listed)
    for problem in problems:
        print(problem)
    print_summary(found, tried, listed)
    return 1 if problems else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UsageError as error:
        print(f"mutate: {error}", file=sys.stderr)
        sys.exit(2)
