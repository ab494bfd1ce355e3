"""Runs ferry on a planted library, and reads what it says."""

import json
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

from tools.evidence.build import run
from tools.evidence.parts import UsageError
from tools.faults.catalogue import clocks_of


@dataclass
class Case:
    name: str
    sentence: str
    timed: bool
    result: str


@dataclass
class Ruling:
    verdict: str
    blocked_by: list[str] = field(default_factory=list)
    failures: list[Case] = field(default_factory=list)  # the blocked cases too

    @property
    def own_failures(self) -> list[Case]:
        return [case for case in self.failures if case.result == "fail"]

    def __str__(self) -> str:
        text = self.verdict + (f" by {', '.join(self.blocked_by)}" if self.blocked_by else "")
        cases = self.own_failures or self.failures
        if cases:
            text += f", in {cases[0].name}" + f" and {len(cases) - 1} more" * (len(cases) > 1)
            text += f": {cases[0].sentence}"
        return text


@dataclass
class Report:
    status: int
    rulings: dict[str, Ruling]

    def of(self, rule: str) -> Ruling:
        return self.rulings.get(rule, Ruling("not reported"))

    @property
    def broken(self) -> list[str]:
        return [rule for rule, ruling in self.rulings.items() if ruling.verdict == "broken"]


def read_ruling(entry: dict[str, Any]) -> Ruling:
    failures = [Case(case["name"], case["sentence"], case["timed"], case["result"])
                for case in entry.get("cases", []) if case["result"] in ("fail", "blocked")]
    return Ruling(entry["verdict"], entry.get("blocked_by", []), failures)


def rules_of(ferry: Path, device: str) -> dict[str, bool]:
    """Whether each rule is settled, the interface's included."""
    listed = json.loads(run([str(ferry), "list", device, "--json"]))["devices"][0]["rules"]
    interface = ["reset", "saved-state"] + ["next-event"] * bool(clocks_of(device))
    return {**{rule["name"]: rule["evidence"] != "disputed" for rule in listed},
            **dict.fromkeys(interface, True)}


@dataclass
class Judge:
    ferry: Path
    device: str
    library: Path
    sequences: Optional[int] = None  # fuzz for so long, instead of playing the suite

    def report(self, names: list[str]) -> Report:
        command = ["fuzz", "--seed", "1", "--sequences", str(self.sequences), "--time", "600"]
        with tempfile.TemporaryDirectory(prefix="ferry-") as scratch:
            done = subprocess.run(
                [str(self.ferry), *(command if self.sequences else ["test"]), self.device,
                 "--plugin", str(self.library), "--json", "-o", scratch],
                env={**os.environ, "FERRY_FAULTS": ",".join(names)}, capture_output=True,
                text=True, errors="replace")
        if done.returncode not in (0, 1) or not done.stdout.startswith("{"):
            raise UsageError(f"with FERRY_FAULTS={','.join(names)}, ferry ended with status "
                             f"{done.returncode}:\n{done.stderr[-3000:].rstrip()}")
        entries = json.loads(done.stdout)["devices"][0]["findings" if self.sequences else "rules"]
        return Report(done.returncode, {entry["rule"]: read_ruling(entry) for entry in entries})

    def reports(self, runs: list[list[str]]) -> list[Report]:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(self.report, runs))
