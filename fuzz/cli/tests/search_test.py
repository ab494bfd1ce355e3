"""ferry fuzz on other people's devices: one finding a fault, and none hidden by another. A fault
called `rare` is one that the rule suite misses."""

from fuzz.cli.tests.plugins import (AUXSPICNT, AUXSPIDATA, CNT, EXAMPLE, FAULTY, READ, ROMCTRL,
                                    SEEDED, SEND, SET, SYNC, WAIT, WRITE, PluginCase, findings_of,
                                    record)
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library
from tools.testing.project import FERRY, INCLUDES


class SearchCase(PluginCase):
    def findings(self, fault, *flags, device="nds-ipc", sequences="15000", **options):
        self.found = self.report(fault, "fuzz", device, *SEEDED, sequences, *flags, **options)
        self.assertGreater(self.found["new_sequences"], 0)
        for finding in self.found["findings"]:
            self.assertTrue(finding["confirmed"], finding)
        return findings_of(self.found)


class OneFindingAFault(SearchCase):
    @classmethod
    def setUpClass(cls):
        cls.library = cls.build("-O1", *FAULTY)

    def test_the_example_has_its_one_bug(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, EXAMPLE, "-o", "mine.so")
        out = self.execute(FERRY, "fuzz", "--plugin", "mine.so", *SEEDED, "5000", status=1).stdout
        self.assertTrue(out.startswith("nds-ipc breaks IPC-16 (hardware test)"), out)
        self.assertEqual(out.count("replay: "), 1)
        self.assertIn("the search kept clear of: ", out)

    def test_a_faultless_plugin_is_clean(self):
        self.assertEqual(self.findings("", status=0), [])

    def test_a_fault_with_many_symptoms(self):
        self.assertEqual(self.findings("shallow"), [("IPC-01", "broken")])

    def test_a_fault_that_only_the_search_finds(self):
        self.report("rare drop", "test", "nds-ipc", status=0)
        self.assertEqual(len(self.findings("rare drop")), 1)
        self.assertLessEqual(self.found["findings"][0]["lines"], 16)
        self.ferry("check", self.found["findings"][0]["file"])

    def test_several_faults_come_sorted_by_evidence(self):
        self.assertEqual(self.findings("no-cnt-bytes empty-zero forgetful"),
                         [("saved-state", "broken"), ("IPC-16", "broken"), ("IPC-30", "unsettled")])

    def test_an_unsettled_difference_does_not_fail_the_run(self):
        self.assertEqual(self.findings("no-cnt-bytes", status=0), [("IPC-30", "unsettled")])

    def test_accepted_rules_hide_nothing_else(self):
        name = self.write("accepted", "# known\r\nipc-16\r\nnds-ipc IPC-25\r\nPI-13\r\nIPC-02\r\n")
        known = [("IPC-16", "accepted"), ("IPC-02", "accepted")]
        self.assertEqual(self.findings("empty-zero starts-on", "--accept", name, status=0), known)
        self.assertEqual(self.found["accepted_but_not_seen"], ["IPC-25"])
        self.assertCountEqual(self.findings("empty-zero starts-on rare garble", "--accept", name),
                              [*known, ("IPC-15", "broken")])

    def test_a_difference_outlives_a_slow_shrink(self):
        report = self.report("rare garble tires", "fuzz", "nds-ipc", "--seed", "1", "--time", "15")
        self.assertEqual([(finding["unshrunk"], finding["confirmed"], finding["verdict"])
                          for finding in report["findings"]], [(True, True, "broken")])

    def test_a_difference_that_never_comes_again_is_kept(self):
        report = self.report("rare garble once", "fuzz", "nds-ipc", *SEEDED, "15000")
        self.assertEqual([finding["verdict"] for finding in report["findings"]], ["broken"])

    def test_a_crash_or_hang_is_a_finding_and_the_search_goes_on(self):
        instrumented = self.build("-fsanitize=address,fuzzer-no-link", *FAULTY)
        # Each death costs a process, and a hang its seconds. So the search must reach one of these
        # faults by itself, and is handed a short way to the others.
        self.write("corpus/nds-ipc/inputs/rare", b"".join([
            record(WRITE, 0, 1, SYNC, 0x0900), record(WRITE, 1, 1, CNT, 0x8000),
            record(WRITE, 0, 1, CNT, 0x8400), *[record(WRITE, 0, 2, SEND)] * 3]))
        handed = ["--corpus", "corpus"]
        for fault, rule, remark, library, flags in [
            ("exit", "crash", "the process ended", None, handed),
            ("spin", "hang", "never returns", None, handed),
            ("overrun", "crash", "heap-buffer-overflow", instrumented, handed),
            ("abort", "crash", "ABRT", None, []),
        ]:
            with self.subTest(fault):
                found = self.findings("rare " + fault, *flags, "--out", fault, library=library,
                                      sequences="20" if flags else "6000")
                self.assertEqual(found, [(rule, "broken")])
                self.assertRegex(self.found["findings"][0]["trace"], "04000188 .*" + remark)
                self.ferry("run", self.found["findings"][0]["file"])

    def test_a_late_next_event(self):
        self.assertEqual(self.findings("late", device="nds-card", sequences="1500"),
                         [("next-event", "broken")])

    def test_a_device_without_timing_is_compared_at_rest(self):
        self.assertEqual(self.findings("untimed", device="nds-card", status=0, sequences="1500"),
                         [])
        self.assertGreater(self.found["rules_exercised"], 30)


class ApproximateCards(SearchCase):
    @classmethod
    def setUpClass(cls):
        cls.library = build_library("nds-card", read_faults("nds-card"))

    def card_findings(self, faults, *flags, status=1):
        return self.findings(faults, *flags, device="nds-card", sequences="2500", status=status)

    def test_a_wrong_clock_breaks_timing_rules_alone(self):
        for clock in "clock-slow", "clock-fast", "clock-instant":
            with self.subTest(clock):
                found = self.card_findings(clock)
                self.assertEqual({rule for rule, verdict in found if verdict == "broken"},
                                 {"CARD-19", "CARD-55"})
        self.assertEqual(self.card_findings("clock-crawl", "--untimed", status=0), [])

    def test_a_slow_card_is_given_time_for_a_dma_that_moved_its_clock_on(self):
        self.write("corpus/nds-card/inputs/dma", b"".join([
            record(WRITE, 0, 2, ROMCTRL, 0x85000000), record(SET, 2, 2, 0, 0x1000),
            record(WAIT, a=40000), record(WRITE, 0, 1, AUXSPICNT, 0xA000),
            record(WRITE, 0, 0, AUXSPIDATA, 1), record(READ, 0, 1, AUXSPICNT)]))
        self.assertEqual(self.findings("clock-crawl", "--untimed", "--corpus", "corpus",
                                       device="nds-card", sequences="20", status=0), [])

    def test_a_card_that_is_a_word_behind_is_given_time_for_it(self):
        self.assertEqual(self.card_findings("buffer-of-one"), [("CARD-22", "broken")])

    def test_accepting_a_power_on_value_accepts_that_alone(self):
        accept = ["--accept", self.write("accepted", "CARD-01b\n")]
        self.assertEqual(self.card_findings("power-on", *accept, status=0),
                         [("CARD-01b", "accepted")])
        self.assertEqual(self.card_findings("power-on,program-replaces", *accept),
                         [("CARD-62", "broken"), ("CARD-01b", "accepted")])
