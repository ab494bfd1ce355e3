"""Builds mutants into the replay, and tries each against the files that reach it."""

import os
import shutil
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from tools.evidence.build import BUILD, build_program
from tools.evidence.faults import Mutant, read_source
from tools.evidence.parts import UsageError, corpus_files
from tools.evidence.planting import plant
from tools.testing.project import DEVICES, ROOT

FLAGS = ["-O1", "-w", "-fsanitize=address,shift,bounds,integer-divide-by-zero",
         "-fsanitize-trap=undefined"]
# Status 1 is the replay's own, and a report would take longer than the run.
ASAN_OPTIONS = ("exitcode=3:symbolize=0:detect_leaks=0:quarantine_size_mb=1:malloc_context_size=0:"
                "handle_segv=0:handle_sigfpe=0:print_legend=0:print_summary=0")
# A mutant hangs if a file takes it this many times as long, and this much more.
HANG_FACTOR = 10
HANG_MICROSECONDS = 200_000


@dataclass
class Verdict:
    outcome: str  # survived, difference, crash or hang
    item: str = ""  # what killed it


def build_judge(mutants: list[Mutant]) -> Path:
    overlay = BUILD / "planted"
    shutil.rmtree(overlay, ignore_errors=True)
    for file in {mutant.file for mutant in mutants}:
        edits = [(number, edit) for number, mutant in enumerate(mutants, 1) if mutant.file == file
                 for edit in mutant.edits]
        (overlay / file).parent.mkdir(parents=True, exist_ok=True)
        (overlay / file).write_bytes(plant(read_source(ROOT / file), edits).encode("latin-1"))
    return build_program("judge", "tools/evidence/judge.c", FLAGS, overlay)


class Trial:
    """First replays everything with no mutant alive, which must pass, to see what reaches each."""

    def __init__(self, mutants: list[Mutant], options: list[str]) -> None:
        self.numbers = {mutant.key: number for number, mutant in enumerate(mutants, 1)}
        self.judge = subprocess.Popen(
            [build_judge(mutants), *options], cwd=ROOT, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, text=True, env={**os.environ, "ASAN_OPTIONS": ASAN_OPTIONS})
        self.costs: dict[str, int] = {}
        self.reaching: dict[int, list[str]] = defaultdict(list)
        self.kills: dict[tuple[str, str], int] = defaultdict(int)
        for item in [*DEVICES, *corpus_files()]:
            self.costs[item], *reached = map(int, self.ask("survey", item))
            for number in reached:
                self.reaching[number].append(item)

    def close(self) -> None:
        self.judge.communicate()

    def ask(self, *words: str) -> list[str]:
        assert self.judge.stdin and self.judge.stdout
        print(*words, sep="\t", file=self.judge.stdin, flush=True)
        answer = self.judge.stdout.readline().split()
        if not answer:
            self.close()
            raise UsageError(f"the replay stopped with no mutant to blame, at: {words[1]}")
        return answer

    def verdict(self, mutant: Mutant, last_killer: str = "") -> Verdict:
        """Likely killers go first: its last, then cheap ones that have killed in its file."""
        number = self.numbers[mutant.key]
        items = sorted(self.reaching[number], key=lambda item: (
            item != last_killer, self.costs[item] / (1 + 8 * self.kills[mutant.file, item])))
        limited = [word for item in items
                   for word in (str(HANG_FACTOR * self.costs[item] + HANG_MICROSECONDS), item)]
        outcome, passed = self.ask("try", str(number), *limited)
        if outcome == "survived":
            return Verdict(outcome)
        self.kills[mutant.file, items[int(passed)]] += 1
        return Verdict(outcome, items[int(passed)])
