"""Separate devices in separate threads, under ThreadSanitizer."""

from tools.portability.building import HERE, PLANTED, PLAYBACK_SOURCES, build
from tools.portability.sanitized import FIXED_ADDRESS, run_sanitized
from tools.testing.project import DEVICES, ScratchCase, matching


class ThreadsTest(ScratchCase):
    def test_devices_share_nothing_and_a_planted_counter_is_reported(self):
        program = build(self.folder / "threads", [HERE / "threads.c", *PLANTED, *PLAYBACK_SOURCES],
                        "-gline-tables-only", "-fsanitize=thread", "-pthread", FIXED_ADDRESS)
        traces = matching("corpus/*/*.trace")
        self.assertLessEqual(set(DEVICES), {trace.parent.name for trace in traces})

        done = run_sanitized(program, *traces)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertEqual(done.stdout, f"{len(traces)} traces played\n")

        done = run_sanitized("env", "PLANTED_FAULT=shared-counter", program,
                             *matching("plugin/compat/states/*.trace"))
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(done.stderr, "(?s)ThreadSanitizer: data race.*planted_counter")
