"""Runs the linters, the Bazel tests and every *_test.py, and counts the cases."""

import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree

from tools.testing.project import ROOT

# These start first, in this order, so that none is left to run alone at the end.
LONGEST = ["platforms", "builds", "standalone", "libraries", "release", "evidence", "oss_fuzz",
           "same_verdicts", "search", "bench"]


@dataclass
class Tally:
    passed: int = 0
    failed: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    log: str = ""


def run_command(name: str, command: list[str]) -> Tally:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace")
    if done.returncode != 0:
        return Tally(failed=[name], log=done.stdout)
    return Tally(passed=1, log=done.stdout)


def lint() -> Tally:
    """At a low priority, so that it fills the time that the other steps leave idle."""
    tally = run_command("lint", ["nice", "tools/lint"])
    if not tally.failed:
        tally.skipped = [line for line in tally.log.splitlines() if " skipped " in line]
        tally.log = ""
    return tally


def count_report(report: Path, tally: Tally) -> None:
    for case in ElementTree.parse(report).iter("testcase"):
        name = f"{case.get('classname')}.{case.get('name')}"
        skipped = case.find("skipped")
        if case.find("failure") is not None or case.find("error") is not None:
            tally.failed.append(name)
        elif skipped is not None:
            tally.skipped.append(f"{name}: {skipped.get('message')}")
        else:
            tally.passed += 1


def bazel_test(*arguments: str) -> Tally:
    with tempfile.NamedTemporaryFile("r") as events:
        ran = run_command("bazel test " + " ".join(arguments), [
            "tools/bzl", "test", "--keep_going", "--noshow_progress",
            f"--build_event_json_file={events.name}", *arguments])
        tally = Tally(log=ran.log if ran.failed else "")
        for event in map(json.loads, events):
            for output in event.get("testResult", {}).get("testActionOutput", []):
                if output["name"] == "test.xml":
                    count_report(Path(unquote(urlparse(output["uri"]).path)), tally)
    if not tally.failed:
        # A build error, or a sanitizer's report after the last case.
        tally.failed = ran.failed
    return tally


def build_programs() -> Tally:
    return run_command("build", ["tools/ferry", "--version"])


def melonds() -> Tally:
    if not (os.environ.get("MELONDS_SOURCE") and os.environ.get("MELONDS_BUILD")):
        return Tally(skipped=["the melonDS tests: MELONDS_SOURCE and MELONDS_BUILD are not set"])
    return bazel_test("//adapters/melonds:tests")


def python_tests(path: str) -> Tally:
    result = unittest.TestResult()
    module = path.removesuffix(".py").replace("/", ".")
    unittest.defaultTestLoader.loadTestsFromName(module).run(result)
    problems = result.failures + result.errors
    # Several subtests of one case may fail.
    failed = sorted({getattr(case, "test_case", case).id() for case, _ in problems})
    skipped = [f"{case.id()}: {reason}" for case, reason in result.skipped]
    if not (result.testsRun or failed or skipped):
        failed = [f"{path} has no tests"]
    return Tally(passed=max(0, result.testsRun - len(failed) - len(skipped)),
                 failed=failed, skipped=skipped,
                 log="".join(f"{case.id()}\n{details}\n" for case, details in problems))


def python_files() -> list[str]:
    def rank(path: Path) -> tuple[int, Path]:
        name = path.name.removesuffix("_test.py")
        return LONGEST.index(name) if name in LONGEST else len(LONGEST), path

    paths = sorted(ROOT.glob("[a-z]*/**/*_test.py"), key=rank)
    return [str(path.relative_to(ROOT)) for path in paths]


def timed(name: str, step: Callable[..., Tally], *arguments: str) -> Tally:
    start = time.monotonic()
    tally = step(*arguments)
    print(f"{tally.log}{'FAIL' if tally.failed else 'ok  ' if tally.passed else 'skip'} {name}: "
          f"{tally.passed} of {tally.passed + len(tally.failed)}, "
          f"{time.monotonic() - start:.0f} s", flush=True)
    return tally


def main(wanted: list[str]) -> int:
    def is_wanted(name: str) -> bool:
        return not wanted or any(part in name for part in wanted)

    tallies = []
    files = list(filter(is_wanted, python_files()))
    # One more than the cores, as tests also sleep, and wait for Bazel.
    with ProcessPoolExecutor(len(os.sched_getaffinity(0)) + 1) as pool:
        jobs = [pool.submit(timed, "lint", lint)] if is_wanted("lint") else []
        if is_wanted("bazel"):
            tallies.append(timed("bazel", bazel_test, "--config=asan", "//..."))
        if is_wanted("melonds"):
            tallies.append(timed("melonds", melonds))
        if files:
            tallies.append(timed("tools/ferry", build_programs))
        jobs += [pool.submit(timed, path, python_tests, path) for path in files]
        tallies += [job.result() for job in jobs]
    if not tallies:
        print(f"no step has a name that holds {' or '.join(wanted)}", file=sys.stderr)
        return 2

    failed = [name for tally in tallies for name in tally.failed]
    for reason in (reason for tally in tallies for reason in tally.skipped):
        print(f"skipped: {reason}")
    for name in failed:
        print(f"failed: {name}")
    print(f"{sum(tally.passed for tally in tallies)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
