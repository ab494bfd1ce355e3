"""The part of the walk that CI runs, and faults that it must find."""

import os
import tempfile
from pathlib import Path

from tools.evidence.build import plain_objects
from tools.portability.building import build
from tools.testing.project import ScratchCase, matching, sources

SOURCES = matching("fuzz/devices/nds_ipc/walk/**/*.c")
USED = [*sources("library", "trace", "engine"),
        *matching("fuzz/oracle/*.c", "fuzz/devices/nds_ipc/oracle/*.c")]
FLAG_COMBINATIONS = 2 ** 10


class WalkTest(ScratchCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.walk = build(folder / "walk", [*SOURCES, *plain_objects(USED)], "-O2",
                         "-Wl,--wrap=ferry_nds_ipc_write")

    def test_every_state_with_queues_at_or_next_to_their_limits(self):
        states = 4 * 4 * FLAG_COMBINATIONS
        self.assertEqual(self.execute(self.walk, "1", "15", "16").stdout.splitlines(), [
            f"# disabled-read={choice}: {states} states, 292 moves from each, no difference"
            for choice in ("oldest", "last")])

    def test_planted_faults_become_traces(self):
        for fault, arguments, symptom in (
                ("keeps-last", ["16"], "r32 04100000 = 00000000    # got"),
                ("drops-word", ["9"], "r32 04100000"),
                ("loses-request", ["--hold-requests", "0"], "get arm")):
            with self.subTest(fault):
                trace = self.execute(self.walk, *arguments, status=1,
                                     env={**os.environ, "PLANTED_FAULT": fault}).stdout
                self.assertRegex(trace, r"^# nds-ipc breaks IPC-\d+")
                self.assertIn(symptom, trace.splitlines()[-1])
                # The real device gives what the trace expects.
                self.ferry("run", self.write("found.trace", trace))

    def test_bad_arguments_are_refused(self):
        for argument in "17", "-1", "1x", "", "--all":
            self.assertIn("neither an option nor a depth",
                          self.execute(self.walk, argument, status=2).stderr)
