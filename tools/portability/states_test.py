"""Every committed saved state still loads, and the device then behaves as recorded."""

import re
import tempfile
from pathlib import Path

from tools.portability import states
from tools.portability.building import ToolError
from tools.testing.project import DEVICES, ScratchCase


def device_line(trace):
    return re.search("^device .*", trace.read_text(), re.MULTILINE)[0]


class StatesTest(ScratchCase):
    @classmethod
    def setUpClass(cls):
        cls.resumer = states.Resumer(Path(cls.enterClassContext(tempfile.TemporaryDirectory())))

    def test_every_device_has_a_trace_that_the_oracle_agrees_with(self):
        traces = states.traces()
        self.assertEqual({device_line(trace).split()[1] for trace in traces}, set(DEVICES))
        for trace in traces:
            self.assertEqual(trace.read_text().splitlines().count("reload"), 1, trace)
        self.assertNotIn("unsettled:", self.ferry("check", *traces).stdout)

    def test_every_version_loads_and_carries_on(self):
        for trace in states.traces():
            self.assertTrue(states.committed(trace), trace)
            for path in states.committed(trace):
                with self.subTest(path.name):
                    self.resumer.load(trace, path.read_bytes())

    def test_the_bytes_change_only_with_the_version(self):
        for trace in states.traces():
            with self.subTest(trace.name):
                state = self.resumer.save(trace)
                path = states.path_for(trace, state)
                self.assertTrue(path.exists(), "a new version: run tools/portability/record")
                self.assertEqual(state, path.read_bytes(),
                                 "other bytes need a new version: docs/saved-states.md")

    def test_a_load_that_lost_the_state_would_be_seen(self):
        for trace in states.traces():
            with self.subTest(trace.name):
                idle = self.folder / self.write("idle.trace", f"{device_line(trace)}\nreload\n")
                with self.assertRaisesRegex(ToolError, "expected .*, but the device gives"):
                    self.resumer.load(trace, self.resumer.save(idle))

    def test_a_format_that_had_grown_or_moved_on_would_be_seen(self):
        for trace in states.traces():
            state = self.resumer.save(trace)
            later = bytearray(state)
            later[states.VERSION_BYTES.start] += 1
            for changed, cause in (state[:-1], "cut short"), (bytes(later), "later release"):
                with self.subTest(trace.name), self.assertRaisesRegex(ToolError, cause):
                    self.resumer.load(trace, changed)
