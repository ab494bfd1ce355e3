"""Runs a program of pairs (pair.hh), and reduces its repetitions to a row a pair."""

import json
import re
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools.benchmarks.commands import BenchError, output_of

NANOSECONDS = {"ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9}
SIDE = re.compile(r"(.*)/(ferry|floor)(/.*)?")


@dataclass
class Pair:
    work: str
    floor_name: str
    target: float
    ferry: list[float]  # CPU nanoseconds an iteration, for each repetition
    floor: list[float]

    @property
    def ratio(self) -> float:
        """Other load on the machine only ever adds time, so the least is the best estimate."""
        return min(self.ferry) / min(self.floor)

    @property
    def median_ratio(self) -> float:
        return statistics.median(self.ferry) / statistics.median(self.floor)


def read_pairs(report: dict[str, Any]) -> list[Pair]:
    """Google Benchmark's JSON, as pairs in the order of their source."""
    context = report["context"]
    pairs: dict[str, Pair] = {}
    for run in sorted(report["benchmarks"], key=lambda run: int(run["family_index"])):
        side = SIDE.fullmatch(run["run_name"])
        if not side:
            raise BenchError(f"{run['run_name']} is not half of a pair")
        if run.get("error_occurred"):
            raise BenchError(f"{run['run_name']}: {run['error_message']}")
        if run["run_type"] == "iteration":
            work = side[1]
            pair = pairs.setdefault(work, Pair(work, context[f"floor of {work}"],
                                               float(context[f"target of {work}"]), [], []))
            times = pair.ferry if side[2] == "ferry" else pair.floor
            times.append(run["cpu_time"] * NANOSECONDS[run["time_unit"]])
    return list(pairs.values())


def run_pairs(program: Path, words: list[str], repetitions: int, seconds: float) -> list[Pair]:
    """Runs the pairs whose work holds any of `words`, or with no words all of them."""
    wanted = "|".join(re.sub(r"[][\\.*+?(){}|^$]", r"\\\g<0>", word) for word in words)
    report = output_of(program, f"--benchmark_filter=({wanted or '.'}).*/(ferry|floor)",
                       f"--benchmark_repetitions={repetitions}", f"--benchmark_min_time={seconds}",
                       "--benchmark_enable_random_interleaving=true", "--benchmark_format=json")
    return read_pairs(json.loads(report)) if report else []
