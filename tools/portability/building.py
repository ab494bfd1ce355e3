"""Builds programs. One compiler call is far cheaper than a new Bazel configuration."""

import subprocess
from pathlib import Path
from typing import Iterable

from tools.testing.project import INCLUDES, ROOT, Argument, sources

HERE = ROOT / "tools/portability"
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


class ToolError(Exception):
    """A command failed; the message holds what it said."""


# For a program that calls fuzz/engine/playback.h.
PLAYBACK_SOURCES = sources("library", "trace", "engine")

# For a program in which the variable PLANTED_FAULT can turn a fault on.
PLANTED: list[Argument] = [HERE / "planted/faults.c", "-Wl,--wrap=ferry_state_number"]


def output_of(*command: Argument, given: bytes = b"") -> bytes:
    done = subprocess.run(command, input=given, capture_output=True, cwd=ROOT, timeout=1800)
    if done.returncode != 0:
        said = (done.stdout + done.stderr).decode(errors="replace")[-4000:]
        raise ToolError(f"{command[0]} ended with status {done.returncode}:\n{said}")
    return done.stdout


def build(output: Path, inputs: Iterable[Argument], *flags: Argument,
          compiler: str = "clang") -> Path:
    output_of(compiler, "-std=c11", *WARNINGS, *INCLUDES, *inputs, *flags, "-o", output)
    return output


def build_with_bazel(output: Path, target_file: str, *options: str) -> Path:
    """As tools/ferry does, so that the objects which it has built are used again."""
    output_of("bash", "-ec", 'source tools/common.sh; build_into "$@"', "bash", output, target_file,
              *options)
    return output
