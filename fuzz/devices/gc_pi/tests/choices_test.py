"""ferry fuzz accuses no gc-pi device for its choice on a disputed rule."""

from fuzz.cli.tests.plugins import OPTION, SEEDED, SET, WRITE, PluginCase, findings_of, record
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library

MODEL, RAM_SIZE, LEGACY_MODEL, BURST_INPUT = 0, 1, 2, 2
FIFO_END, FIFO_ABORT, GATHER_PIPE = 0x0C003010, 0x0C003018, 0x0C008000


def write(address, value):
    return record(WRITE, 0, 2, address, value)


def burst(word):
    return record(SET, BURST_INPUT, 1, word)


LEGACY = record(OPTION, MODEL, a=LEGACY_MODEL)
RING = write(FIFO_END, 0x200)
ABORT = write(FIFO_ABORT, 1)

# If the abort rewinds the ring, the second burst lands on the first.
OVERWRITES = {
    "burst": RING + burst(1) + ABORT + burst(2),
    "above-end": LEGACY + burst(1) + ABORT + burst(2),
    "pipe": RING + write(GATHER_PIPE, 1) * 8 + ABORT + burst(2),
}
# The oracle drops the second burst (PI-16b), and such a device does not.
PAST_RAM = record(OPTION, RAM_SIZE, a=32) + RING + burst(1) + ABORT + burst(2)

# It shows abort-keeps-pipe, and leaves PI-20 to the search.
SHORT_SUITE = """
case PI-20b/discards: an abort discards the waiting bytes
device gc-pi
w32 0C008000 1
w32 0C003018 1
get pipe-bytes = 0

case PI-01/mask: MASK reads back
device gc-pi
w32 0C003004 1
r32 0C003004 = 1
"""


class Abort(PluginCase):
    @classmethod
    def setUpClass(cls):
        cls.library = build_library("gc-pi", read_faults("gc-pi"))

    def search(self, faults, inputs, status=0):
        for name, records in inputs.items():
            self.write(f"corpus/gc-pi/inputs/{name}", records)
        return findings_of(self.report(faults, "fuzz", "gc-pi", *SEEDED, "10", "--corpus", "corpus",
                                       status=status))

    def test_a_rewind_that_the_suite_shows_is_kept_clear_of(self):
        self.assertEqual(self.search("abort-rewinds-ring", {**OVERWRITES, "past-ram": PAST_RAM}),
                         [("PI-20b", "unsettled")])

    def test_ram_is_in_doubt_only_after_a_burst_that_may_have_strayed(self):
        """This is what spares a rewind that the suite misses. A search for one shrinks slowly."""
        start = "device gc-pi\nw32 0C003010 200\nset burst 1\nw32 0C003018 1\n"
        for steps, status, counts in [
            ("set burst 2\n", 0, " 0 wrong, 1 unsettled"),
            ("", 1, " 1 wrong, 0 unsettled"),
            ("w32 0C003014 20\nset burst 2\n", 1, " 1 wrong, 0 unsettled"),
        ]:
            with self.subTest(steps):
                name = self.write("a.trace", start + steps + "get ram 0 = 2\n")
                self.assertIn(counts, self.ferry("check", name, status=status).stdout)

    def test_another_choice_hides_no_fault_of_the_abort_itself(self):
        self.use_suite(SHORT_SUITE, "gc-pi")
        self.assertCountEqual(
            self.search("abort-keeps-pipe,abort-is-an-edge", {"twice": ABORT * 2}, status=1),
            [("PI-20", "broken"), ("PI-20b", "unsettled")])
