"""What real sizes cost the fuzzer, and how it does beside an earlier build and on two cores."""

import json
import struct
import tempfile
from pathlib import Path
from typing import Any, Optional

from tools.benchmarks.commands import build, output_of
from tools.benchmarks.fuzzing import children_cpu_seconds
from tools.benchmarks.tables import duration, table, verdict
from tools.portability.sanitized import without_randomisation
from tools.testing.project import FERRY, ROOT

# fuzz/engine/record.h
RECORD = struct.Struct("<4B3I")
OPTION, LARGE_OPTION, MOST_RECORDS = 0x00, 0x0E, 1024
NEW_KINDS = 0x0E

MIB = 1 << 20
TURNS = 3


def corpus_inputs(device: str) -> list[bytes]:
    """Those that every release reads alike."""
    inputs = map(Path.read_bytes, sorted((ROOT / "corpus" / device / "inputs").iterdir()))
    whole = (data[:len(data) - len(data) % RECORD.size] for data in inputs)
    return [data for data in whole if all(kind % 16 != NEW_KINDS for kind in data[::RECORD.size])]


def write_inputs(folder: Path, inputs: list[bytes]) -> list[Path]:
    folder.mkdir(parents=True)
    for number, data in enumerate(inputs):
        (folder / str(number)).write_bytes(data)
    return sorted(folder.iterdir())


def sequence_cost(device: str, options: bytes, seconds: int) -> tuple[float, int]:
    """The time of a corpus input with these options in place of its own, and the memory used."""
    program = build("--config=asan", "//tools/benchmarks:sequences") / "tools/benchmarks/sequences"
    room = MOST_RECORDS * RECORD.size - len(options)
    with tempfile.TemporaryDirectory(prefix="ferry-") as scratch:
        files = write_inputs(Path(scratch, "inputs"),
                             [data[:room] + options for data in corpus_inputs(device)])
        each, memory = output_of(*without_randomisation(), program, device, str(seconds),
                                 *files).split()
    return float(each), int(memory)


def size_row(work: str, beside: str, costs: list[tuple[float, int]], most: int) -> list[str]:
    (large, memory), (small, small_memory) = costs
    return [f"{work}, {duration(large * 1e9)} and {memory // MIB} MiB",
            f"{beside}, {duration(small * 1e9)} and {small_memory // MIB} MiB",
            f"{large / small:.2f}", verdict(f"at most {most}", large / small <= most)]


def size_rows(seconds: int) -> list[list[str]]:
    def banks(size: int) -> bytes:
        return RECORD.pack(OPTION, 1, 0, 0, size, 0, 0) + RECORD.pack(OPTION, 2, 0, 0, 0, 0, 0)

    ram = [sequence_cost("gc-pi", banks(size), seconds) for size in (24 * MIB, 2048)]
    image = [sequence_cost("nds-card", RECORD.pack(LARGE_OPTION, 0, 0, 0, size, 0, 0), seconds)
             for size in (512 * MIB, MIB // 8)]
    return [size_row("A gc-pi sequence with 24 MiB", "with 2 KiB", ram, 3),
            size_row("An nds-card sequence with a 512 MiB image", "with 128 KiB", image, 2)]


def fuzz(ferry: Path, device: str, *flags: str) -> Any:
    with tempfile.TemporaryDirectory(prefix="ferry-") as out:
        return json.loads(output_of(ferry, "fuzz", device, "--json", f"--out={out}",
                                    *flags))["devices"][0]


def joined(inputs: list[bytes]) -> list[bytes]:
    """As few inputs as will hold them, so that reading files is not what is measured."""
    long_ones = [b""]
    for data in inputs:
        if len(long_ones[-1]) + len(data) > MOST_RECORDS * RECORD.size:
            long_ones.append(b"")
        long_ones[-1] += data
    return long_ones


def run_stored(ferry: Path, device: str, corpus: Path) -> tuple[float, int]:
    """The processor time and the operations of a run that makes no new inputs."""
    start = children_cpu_seconds()
    report = fuzz(ferry, device, f"--corpus={corpus}", "--sequences=1", "--time=9999")
    return children_cpu_seconds() - start, report["operations"]


def rates_on_inputs(builds: list[Path], device: str, copies: int) -> list[float]:
    """Operations a CPU-second, from what more copies add, so that start-up does not count. The
    builds take turns, and the least time of each counts."""
    with tempfile.TemporaryDirectory(prefix="ferry-") as scratch:
        few, many = Path(scratch, "few"), Path(scratch, "many")
        for corpus, times in (few, 1), (many, 1 + copies):
            write_inputs(corpus / device / "inputs", joined(corpus_inputs(device)) * times)
        runs = [(ferry, corpus) for ferry in builds for corpus in (few, many)]
        turns = [[run_stored(ferry, device, corpus) for ferry, corpus in runs]
                 for _ in range(TURNS)]
    least = [min(results) for results in zip(*turns)]
    return [(operations - fewer) / max(seconds - less, 0.001)
            for (less, fewer), (seconds, operations) in zip(least[::2], least[1::2])]


def rate_row(work: str, beside: str, rates: list[float], least: float) -> list[str]:
    ratio = rates[0] / rates[1]
    return [f"{work}, {rates[0] / 1e6:.2f} million", f"{beside}, {rates[1] / 1e6:.2f} million",
            f"{ratio:.2f}", verdict(f"at least {least:g}", ratio >= least)]


def scale_table(seconds: int, before: Optional[Path]) -> str:
    rows = size_rows(seconds // 4)
    for device, copies in ("nds-card", 3 * seconds), ("gc-pi", 20 * seconds):
        if before:
            rows.append(rate_row(
                f"{device} operations a CPU-second, same inputs", "the earlier build",
                rates_on_inputs([FERRY, before], device, copies), 2))
    operations = [fuzz(FERRY, "nds-ipc", f"--time={seconds}", f"--jobs={jobs}")["operations"]
                  for jobs in (2, 1)]
    rows.append(rate_row("nds-ipc operations with `--jobs 2`", "`--jobs 1`", operations, 1.8))
    return table(["Fuzzing at scale", "Beside", "Ratio", "Target"], rows)
