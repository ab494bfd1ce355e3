"""Runs the programs that the measurements need."""

import functools
import subprocess
from pathlib import Path

from tools.testing.project import ROOT, Argument


class BenchError(Exception):
    """A measurement that could not be made, or whose work went wrong."""


def output_of(*command: Argument) -> str:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise BenchError(f"{' '.join(map(str, command))} ended with status {done.returncode}\n"
                         f"{done.stdout[-2000:]}{done.stderr[-4000:]}")
    return done.stdout


@functools.cache
def build(*arguments: str) -> Path:
    """Takes labels and Bazel's options, and returns the folder that has the results."""
    options = [argument for argument in arguments if argument.startswith("-")]
    output_of(ROOT / "tools/bzl", "build", *arguments)
    return Path(output_of(ROOT / "tools/bzl", "info", *options, "bazel-bin").strip())
