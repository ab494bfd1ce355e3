"""Measures which lines and branches of plugin/ the corpus replay reaches."""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from tools.evidence.build import BUILD, build_program, run
from tools.evidence.parts import (PARTS, UsageError, corpus_files, device_options, part_of,
                                  library_files, relative)
from tools.testing.project import ROOT

BRANCH_FLOOR_PERCENT = 98
FLAGS = ["-O1", "-fprofile-instr-generate", "-fcoverage-mapping"]
REPORT = ROOT / ".build/coverage"
PROFILE = BUILD / "replay.profdata"

Line = tuple[str, int]
Branch = tuple[str, int, int, int, int, str]  # the condition's file and extent, and the way taken


@dataclass
class Coverage:
    """How often each was reached. An inline function counts once, whoever includes it."""
    lines: Counter[Line] = field(default_factory=Counter)
    branches: Counter[Branch] = field(default_factory=Counter)

    def of(self, parts: list[str]) -> "Coverage":
        return Coverage(Counter({k: n for k, n in self.lines.items() if part_of(k[0]) in parts}),
                        Counter({k: n for k, n in self.branches.items() if part_of(k[0]) in parts}))

    def missed_lines(self) -> list[Line]:
        return sorted(line for line, count in self.lines.items() if count == 0)

    def missed_branches(self) -> list[Branch]:
        return sorted(branch for branch, count in self.branches.items() if count == 0)

    def meets_floor(self) -> bool:
        missed_percent = 100 * len(self.missed_branches()) / max(1, len(self.branches))
        return (bool(self.lines) and not self.missed_lines()
                and missed_percent <= 100 - BRANCH_FLOOR_PERCENT)


def build_replay() -> Path:
    return build_program(BUILD / "replay", ["fuzz/replay/main.c"], FLAGS)


def replay(program: Path, options: list[str]) -> "subprocess.CompletedProcess[str]":
    raw = PROFILE.with_suffix(".profraw")
    done = subprocess.run([program, *options], cwd=ROOT, input="\n".join(corpus_files()), text=True,
                          capture_output=True, env={**os.environ, "LLVM_PROFILE_FILE": str(raw)})
    if done.returncode == 0:
        run(["llvm-profdata", "merge", str(raw), "-o", str(PROFILE)])
    return done


def llvm_cov(command: str, program: Path, *options: str) -> str:
    return run(["llvm-cov", command, str(program), f"-instr-profile={PROFILE}", *options,
                *(str(ROOT / file) for file in library_files())])


def macro_lines(file: str) -> set[int]:
    """llvm-cov counts a macro's definition if anything uses it, even the replay's own hooks."""
    lines: set[int] = set()
    continued = False
    for number, line in enumerate((ROOT / file).read_text().splitlines(), 1):
        if continued or line.startswith("#define"):
            lines.add(number)
            continued = line.endswith("\\")
    return lines


def measure(program: Path) -> Coverage:
    """What the latest replay reached."""
    coverage = Coverage()
    file, defining = "", set[int]()
    for entry in llvm_cov("export", program, "-format=lcov").splitlines():
        if entry.startswith("SF:"):
            file = relative(Path(entry[3:]))
            defining = macro_lines(file)
        elif entry.startswith("DA:"):
            number, count = entry[3:].split(",")[:2]
            if int(number) not in defining:
                coverage.lines[file, int(number)] += int(count)
    ours = {str(ROOT / file): file for file in library_files()}
    for function in json.loads(llvm_cov("export", program))["data"][0]["functions"]:
        for line, column, end_line, end_column, true, false, index, *_ in function["branches"]:
            if function["filenames"][index] in ours:
                file = ours[function["filenames"][index]]
                for way, times in ("true", true), ("false", false):
                    coverage.branches[file, line, column, end_line, end_column, way] += times
    return coverage


def misses(coverage: Coverage) -> list[str]:
    def source(file: str, line: int) -> str:
        return (ROOT / file).read_text().splitlines()[line - 1]

    found = [f"{file}:{line}: never run: {source(file, line).strip()}"
             for file, line in coverage.missed_lines()]
    for file, line, column, end_line, end_column, way in coverage.missed_branches():
        condition = source(file, line)[column - 1:end_column - 1 if end_line == line else None]
        found.append(f"{file}:{line}:{column}: never {way}: {condition}")
    return found


def row(name: str, coverage: Coverage) -> str:
    def share(missed: int, total: int) -> str:
        return f"{total - missed:5} of {total:<5}{100 * (total - missed) / max(1, total):6.1f}%"

    return (f"{name:10}lines {share(len(coverage.missed_lines()), len(coverage.lines))}    "
            f"branches {share(len(coverage.missed_branches()), len(coverage.branches))}")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/coverage", description=__doc__,
        epilog=f"Fails unless every line and {BRANCH_FLOOR_PERCENT}% of the branches are reached.")
    parser.add_argument("part", nargs="?", choices=PARTS, help="only this device, or the rest")
    parser.add_argument("--rules", action="store_true", help="also list the rules not exercised")
    parser.add_argument("--files-only", action="store_true", help="leave out the API tests")
    parser.add_argument("--pin", action="store_true", help="first write states.limits afresh")
    arguments = parser.parse_args()
    parts = [arguments.part] if arguments.part else PARTS
    program = build_replay()
    done = replay(program, [*device_options(arguments.part), *["--rules"] * arguments.rules,
                            *["--files-only"] * arguments.files_only, *["--pin"] * arguments.pin])
    if done.returncode != 0:
        print(done.stderr or f"the replay ended with status {done.returncode}", file=sys.stderr)
        return 1
    coverage = measure(program).of(parts)
    llvm_cov("show", program, "-format=html", "-show-branches=count", "-show-instantiations=false",
             f"-output-dir={REPORT}")
    replayed = [line for line in done.stdout.splitlines() if not line.endswith("\texercised")]
    rows = [row(part, coverage.of([part])) for part in parts]
    rows += [] if arguments.part else [row("all", coverage)]
    print(*misses(coverage), *replayed, *rows, f"report: {REPORT}/index.html", sep="\n")
    return 0 if coverage.meets_floor() else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UsageError as error:
        print(f"coverage: {error}", file=sys.stderr)
        sys.exit(2)
