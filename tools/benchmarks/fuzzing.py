"""How many operations `ferry fuzz` checks in a second of CPU time."""

import json
import resource
import tempfile
from pathlib import Path
from typing import Optional

from tools.benchmarks.commands import output_of


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fuzz_rate(ferry: Path, device: str, seconds: int) -> Optional[float]:
    """The time is that of all its processes, start-up included. None if it lacks the device."""
    if device not in output_of(ferry, "list").split():
        return None
    with tempfile.TemporaryDirectory(prefix="ferry-") as out:
        start = children_cpu_seconds()
        report = output_of(ferry, "fuzz", device, f"--time={seconds}", "--jobs=1", "--json",
                           f"--out={out}")
        spent = children_cpu_seconds() - start
    return float(json.loads(report)["devices"][0]["operations"]) / spent
