"""Compares what ferry said with what was planted."""

from collections import Counter
from dataclasses import dataclass, field

from tools.faults.catalogue import Fault
from tools.faults.judge import Report
from tools.faults.mixes import Mix

LEAST_PERCENT_IN_MIXES = 95
MOST_WRONG_NAMES_IN_A_MIX = 1


@dataclass
class Score:
    counts: Counter[str] = field(default_factory=Counter)
    wrong_in_mixes: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note(self, title: str, lines: list[str]) -> None:
        if lines:
            self.notes.append("\n  ".join([title, *lines]))

    def count(self, kind: str, good: bool) -> None:
        self.counts[kind] += 1
        self.counts[f"good {kind}"] += good

    def add_clean(self, report: Report) -> None:
        lines = [f"{rule} is {ruling}" for rule, ruling in report.rulings.items()
                 if ruling.verdict != "pass"]
        self.count("clean", not lines and report.status == 0)
        self.note("with no fault", lines)

    def add_settled(self, fault: Fault, report: Report) -> None:
        named = fault.rule in report.broken
        wrong = [rule for rule in report.broken if rule != fault.rule]
        self.count("settled", named)
        self.counts["wrong names"] += len(wrong)
        self.note(f"{fault.name} ({fault.rule}): {fault.sentence}",
                  [f"missed: {fault.rule} is {report.of(fault.rule)}"] * (not named)
                  + wrong_names(wrong, report))

    def add_disputed(self, fault: Fault, report: Report) -> None:
        shown = report.of(fault.rule).verdict == "unsettled"
        self.count("disputed", report.status == 0 and not report.broken)
        self.counts["unsettled"] += shown
        self.note(f"{fault.name} ({fault.rule}, disputed): {fault.sentence}",
                  [f"not shown: {fault.rule} is {report.of(fault.rule)}"] * (not shown)
                  + wrong_names(report.broken, report))

    def add_clock(self, clock: str, report: Report) -> None:
        failures = [case for ruling in report.rulings.values() for case in ruling.failures]
        lines = [f"not timed, yet it fails: {case.name}: {case.sentence}"
                 for case in failures if not case.timed]
        lines += ["missed: no case fails"] * (not failures)
        self.count("clocks", not lines)
        self.note(clock, lines)

    def add_mix(self, mix: Mix, report: Report, by_clock: list[str]) -> None:
        """`by_clock` has the rules that the mix's clock breaks when it is alone."""
        planted = {fault.rule for fault in (*mix.faults, mix.power_on)}
        lines = []
        for fault in mix.faults:
            ruling = report.of(fault.rule)
            others = {*planted, *by_clock} - {fault.rule}
            if ruling.verdict == "broken":
                self.counts["named"] += 1
            elif ruling.verdict == "blocked" and others.intersection(ruling.blocked_by):
                self.counts["blocked"] += 1
            else:
                self.counts["missed"] += 1
                lines.append(f"missed {fault.name}: {fault.rule} is {ruling}")
        wrong = [rule for rule in report.broken if rule not in planted and not (
            rule in by_clock and all(case.timed for case in report.of(rule).own_failures))]
        self.wrong_in_mixes.append(len(wrong))
        self.note(f"mix {','.join(mix.names)}", lines + wrong_names(wrong, report))

    @property
    def in_mixes(self) -> int:
        return self.counts["named"] + self.counts["blocked"] + self.counts["missed"]

    @property
    def is_good(self) -> bool:
        return (all(self.counts[kind] == self.counts[f"good {kind}"]
                    for kind in ("clean", "settled", "disputed", "clocks"))
                and 100 * self.counts["missed"] <= (100 - LEAST_PERCENT_IN_MIXES) * self.in_mixes
                and max(self.wrong_in_mixes, default=0) <= MOST_WRONG_NAMES_IN_A_MIX)

    def cells(self) -> dict[str, object]:
        def share(kind: str) -> str:
            total = self.counts[kind]
            return f"{self.counts[f'good {kind}']} of {total}" if total else "-"

        seen = self.in_mixes - self.counts["missed"]
        return {
            "Passes with no fault": share("clean"),
            "Named singly": share("settled"),
            "Wrong names": self.counts["wrong names"],
            "Disputed, not accused": share("disputed"),
            "Shown unsettled": self.counts["unsettled"],
            "Clocks, timed cases only": share("clocks"),
            "Mixes": len(self.wrong_in_mixes),
            "Named": self.counts["named"],
            "Blocked": self.counts["blocked"],
            "Missed": self.counts["missed"],
            "Named or blocked": f"{seen / self.in_mixes:.1%}" if self.in_mixes else "-",
            "Wrong names in mixes": sum(self.wrong_in_mixes),
            "Most in one": max(self.wrong_in_mixes, default=0),
        }


def wrong_names(rules: list[str], report: Report) -> list[str]:
    return [f"wrong name: {rule} is {report.of(rule)}" for rule in rules]


def table(scores: dict[str, Score]) -> str:
    titles = ["Device", *Score().cells()]
    rows = [[device, *map(str, score.cells().values())] for device, score in scores.items()]
    return "\n".join(f"| {' | '.join(row)} |" for row in (titles, ["---"] * len(titles), *rows))
