"""Builds mutants into the replay, and tries each against the files that reach it."""

import os
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from tools.evidence.build import BUILD, build_program
from tools.evidence.library import Library
from tools.evidence.mutant import Mutant
from tools.evidence.parts import UsageError, corpus_files, device_options, is_foreign
from tools.evidence.planting import RUNTIME, first_numbers, plant
from tools.testing.project import DEVICES, ROOT

FLAGS = ["-O1", "-w", "-fsanitize=address,shift,bounds,integer-divide-by-zero",
         "-fsanitize-trap=undefined", "-DFERRY_CHECK_COPIES"]
# Status 1 is the replay's own, and a report would take longer than the run.
ASAN_OPTIONS = ("exitcode=3:symbolize=0:detect_leaks=0:quarantine_size_mb=1:malloc_context_size=0:"
                "handle_segv=0:handle_sigfpe=0:print_legend=0:print_summary=0")
# A mutant hangs if a file takes it this many times as long, and this much more.
HANG_FACTOR = 10
HANG_MICROSECONDS = 200_000
NO_MUTANT = 0


@dataclass
class Verdict:
    outcome: str  # survived, never reached, difference, crash or hang
    item: str = ""  # what killed it
    largest: int = 0  # of the values that a cut variable was seen to hold


def build_judge(library: Library, mutants: list[Mutant], part: str, folder: Path) -> Path:
    plant(library, mutants, folder / "planted")
    return build_program(folder / "judge", ["tools/evidence/judge.c", RUNTIME], FLAGS,
                         folder / "planted", part)


class Trial:
    """First replays everything with no mutant alive, which must pass, to see what reaches each."""

    def __init__(self, library: Library, mutants: list[Mutant], part: str) -> None:
        self.numbers = {mutant.key: number for number, mutant in enumerate(mutants, 1)}
        self.firsts = first_numbers(mutants)
        BUILD.mkdir(parents=True, exist_ok=True)
        self.folder = tempfile.TemporaryDirectory(dir=BUILD)
        self.judge = subprocess.Popen(
            [build_judge(library, mutants, part, Path(self.folder.name)), *device_options(part)],
            cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
            env={**os.environ, "ASAN_OPTIONS": ASAN_OPTIONS})
        self.largest: dict[int, int] = defaultdict(int)
        self.costs: dict[str, int] = {}
        self.reaching: dict[int, list[str]] = defaultdict(list)
        self.kills: dict[tuple[str, str], int] = defaultdict(int)
        for item in [*DEVICES, *corpus_files()]:
            if not is_foreign(item, part):
                self.survey(item)
        self.check_api_tests_repeat()

    def check_api_tests_repeat(self) -> None:
        """They keep statics. One that failed for having run before would kill every mutant."""
        for device in (device for device in DEVICES if device in self.costs):
            if self.try_on(NO_MUTANT, [device])[0] != "survived":
                self.close()
                raise UsageError(f"the API tests of {device} fail when they are run again")

    def try_on(self, number: int, items: list[str]) -> list[str]:
        limited = [word for item in items
                   for word in (str(HANG_FACTOR * self.costs[item] + HANG_MICROSECONDS), item)]
        return self.ask("try", str(number), *limited)

    def survey(self, item: str) -> None:
        cost, *words = self.ask("survey", item)
        self.costs[item] = int(cost)
        for word in words:
            number, _, value = word.partition("=")
            if value:
                self.largest[int(number)] = max(self.largest[int(number)], int(value))
            else:
                self.reaching[int(number)].append(item)

    def close(self) -> None:
        self.judge.communicate()
        self.folder.cleanup()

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
        largest = self.largest[self.firsts[mutant.variable]] if mutant.variable else 0
        if not self.reaching[number]:
            return Verdict("never reached", largest=largest)
        items = sorted(self.reaching[number], key=lambda item: (
            item != last_killer, self.costs[item] / (1 + 8 * self.kills[mutant.file, item])))
        outcome, passed = self.try_on(number, items)
        if outcome == "survived":
            return Verdict(outcome, largest=largest)
        self.kills[mutant.file, items[int(passed)]] += 1
        return Verdict(outcome, items[int(passed)])
