"""Lays the figures out as Markdown, which reads well enough in a terminal too."""

from typing import Optional

from tools.benchmarks.pairs import Pair

FUZZ_AIMS = {"nds-ipc": 3e6, "gc-pi": 3e6}


def table(heading: list[str], rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(heading, *rows)]
    lines = [heading, ["-" * width for width in widths], *rows]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def duration(nanoseconds: float) -> str:
    for unit, size in ("ms", 1e6), ("µs", 1e3):
        if nanoseconds >= size:
            return f"{nanoseconds / size:.2f} {unit}"
    return f"{nanoseconds:.2f} ns"


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"


def pairs_table(pairs: list[Pair]) -> str:
    return table(
        ["Work", "ferry", "Beside", "Ratio", "Of medians", "Target"],
        [[pair.work, duration(min(pair.ferry)), f"{pair.floor_name}, {duration(min(pair.floor))}",
          f"{pair.ratio:.3f}", f"{pair.median_ratio:.3f}",
          verdict(f"at most {pair.target:g}", pair.ratio <= pair.target)] for pair in pairs])


def fuzz_row(device: str, rate: Optional[float], before: Optional[float]) -> list[str]:
    aim = FUZZ_AIMS.get(device)
    rates = [f"{value / 1e6:.2f} million" if value else "not run" for value in (rate, before)]
    return [device, *rates, f"{rate / before:.2f}" if rate and before else "",
            verdict(f"{aim / 1e6:g} million", rate >= aim) if rate and aim else ""]


def fuzz_table(rows: list[list[str]], with_before: bool) -> str:
    heading = ["Fuzzing under ASan+UBSan", "Operations a CPU-second", "Before", "Ratio", "Aim"]
    heading, *rows = (row if with_before else [*row[:2], row[-1]] for row in [heading, *rows])
    return table(heading, rows)
