"""Runs sanitized programs on kernels with more address randomisation than clang 14 allows for.

With vm.mmap_rnd_bits above 28, the kernel often maps something where a sanitizer wants its shadow
memory, and the program dies before main.
"""

import functools
import re
import signal
import subprocess
from typing import Any

from tools.testing.project import Argument

# Keeps the program itself out of the way. Its libraries may still land badly.
FIXED_ADDRESS = "-no-pie"
# At 32 bits, ThreadSanitizer starts about one time in ten.
ATTEMPTS = 300
BAD_LAYOUT = re.compile("unexpected memory mapping|can not mmap the shadow memory|"
                        "Shadow memory range interleaves|is out of application range")


@functools.cache
def without_randomisation() -> list[str]:
    """A prefix for a command, or none where a container forbids it."""
    allowed = subprocess.run(["setarch", "-R", "true"], capture_output=True).returncode == 0
    return ["setarch", "-R"] if allowed else []


def never_started(done: "subprocess.CompletedProcess[str]") -> bool:
    # A sanitizer that has started reports a SIGSEGV itself.
    silent_crash = done.returncode == -signal.SIGSEGV and not done.stdout and not done.stderr
    return silent_crash or (done.returncode != 0 and bool(BAD_LAYOUT.search(done.stderr)))


def run_sanitized(*command: Argument, **options: Any) -> "subprocess.CompletedProcess[str]":
    for _ in range(ATTEMPTS):
        done = subprocess.run([*without_randomisation(), *command], capture_output=True, text=True,
                              errors="replace", timeout=900, **options)
        if not never_started(done):
            break
    return done
