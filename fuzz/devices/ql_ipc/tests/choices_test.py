"""ferry fuzz calls no settled rule broken in a QL that only takes another side on a disputed one.
Each input leads to where a planted choice parts from the oracle, and on to where that shows."""

from fuzz.cli.tests.plugins import (OPTION, READ, SEEDED, SET, WAIT, WRITE, PluginCase, findings_of,
                                    record)
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library

SEND = 8  # a kind in fuzz/engine/record.h
SCAN = 330
INSTANT = record(OPTION, 2, a=1)
RELEASE, ONE = record(WRITE, a=0x18003, b=0x01), record(WRITE, a=0x18003, b=0x0E)
TYPE_A = record(SET, 4, 3, 4, 4)


def send(nibbles):
    return b"".join(record(SEND, a=int(nibble, 16)) for nibble in nibbles)


def wait(cycles):
    """With a read, after which the outputs are compared."""
    return record(WAIT, a=cycles) + record(READ, a=0x18020)


def press(row, bit):
    return record(SET, 0, 3, row, bit, 1)


def serial(count):
    return record(SET, 1, 1 + count, 1)


class Choices(PluginCase):
    @classmethod
    def setUpClass(cls):
        cls.library = build_library("ql-ipc", read_faults("ql-ipc"))

    def search(self, choices, *steps, sequences=2):
        self.write("corpus/ql-ipc/inputs/handed", b"".join(steps))
        return self.report(choices, "fuzz", "ql-ipc", "--corpus", "corpus", *SEEDED, str(sequences),
                           status=0)

    def assert_unsettled(self, report, *rules):
        self.assertCountEqual(findings_of(report), [(rule, "unsettled") for rule in rules])

    def test_a_start_delay_with_instant_bits(self):
        found = self.search("instant-keeps-delay", INSTANT, RELEASE, TYPE_A, send("0"), wait(SCAN))
        self.assert_unsettled(found, "QL-10c", "QL-12b")

    def test_a_longer_start_delay(self):
        # With QL-08 known too, the bit cannot shrink to an odd one that takes the blame.
        found = self.search("longer-start-delay,bit-2-clocks-again", RELEASE, send("0"), wait(634),
                            TYPE_A, ONE, wait(228))
        self.assert_unsettled(found, "QL-08", "QL-12b")

    def test_a_baud_rate_that_outlasts_a_reset(self):
        found = self.search("reset-keeps-baud", RELEASE, send("D70"), wait(2000), send("2"),
                            serial(20), wait(20000))
        self.assert_unsettled(found, "QL-12b")

    def test_a_shorter_queue(self):
        found = self.search("short-queue", RELEASE, send("0"), serial(100), serial(100))
        self.assert_unsettled(found, "QL-32b")

    def test_scans_before_the_first_write(self):
        found = self.search("runs-from-power-on", press(7, 1), press(7, 2), wait(2 * SCAN),
                            press(0, 7), wait(8 * SCAN))
        self.assert_unsettled(found, "QL-39b")

    def test_ports_that_start_open_do_not_end_every_sequence(self):
        found = self.search("power-on", RELEASE, send("F5A"), sequences=20)
        self.assert_unsettled(found, "QL-07c", "QL-39b")
        self.assertGreater(found["operations"], 0)
