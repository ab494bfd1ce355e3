"""A sample of the measure, and proof that it can fail."""

import os
import sys
from pathlib import Path

from tools.faults.catalogue import POWER_ON, Edit, Fault, read_faults
from tools.faults.judge import Case, Report, Ruling, rules_of
from tools.faults.mixes import Mix, draw_mix
from tools.faults.score import Score
from tools.testing.project import DEVICES, FERRY, ROOT, ScratchCase

COMMAND = Path(os.environ.get("FERRY") or FERRY)
EMPTY_READ = "in plugin/include/ferry/nds_ipc.h\nat return own->last;\nbefore "
TRIALS = f"""fault IPC-16 right: an empty read gives 0
{EMPTY_READ}return 0;
fault IPC-04 mislabelled: an empty read gives 0
{EMPTY_READ}return 0;
fault IPC-20 not-disputed: an empty read gives 0
{EMPTY_READ}return 0;
fault IPC-16 idle: nothing changes
{EMPTY_READ}FAULT_STATE[0]++;
"""


def fault(rule, *edits):
    return Fault(rule, rule, "", "", list(edits))


def broken(timed):
    return Ruling("broken", failures=[Case("case", "", timed, "fail")])


class VerdictsTest(ScratchCase):
    def verdicts(self, *arguments, status=0):
        return self.execute(sys.executable, "-m", "tools.faults.verdicts", "--ferry", COMMAND,
                            *arguments, status=status, cwd=ROOT)

    def try_only(self, name, status):
        self.write("nds-ipc.txt", TRIALS)
        return self.verdicts("nds-ipc", "--faults", self.folder, "--only", name,
                             status=status).stdout

    def test_a_sample_gets_the_right_verdicts(self):
        printed = self.verdicts("--sample", "2", "--mixes", "2").stdout
        for device in DEVICES:
            self.assertIn(f"| {device} | 1 of 1 |", printed)

    def test_every_settled_rule_has_a_fault(self):
        for device in DEVICES:
            with self.subTest(device):
                faults = read_faults(device)
                settled = {rule for rule, known in rules_of(COMMAND, device).items() if known}
                self.assertEqual(settled - {each.rule for each in faults}, set())
                self.assertIn(POWER_ON, [each.name for each in faults])

    def test_the_held_out_faults_still_fit_the_source(self):
        for device in DEVICES:
            self.assertTrue(read_faults(device, held_out=True))

    def test_the_measure_can_fail(self):
        self.assertNotIn("missed:", self.try_only("right", status=0))
        self.assertRegex(self.try_only("mislabelled", status=1),
                         "missed: IPC-04 is pass\n  wrong name: IPC-16 is broken, in IPC-16/")
        self.assertIn("wrong name: IPC-16", self.try_only("not-disputed", status=1))
        self.assertIn("missed: IPC-16 is pass", self.try_only("idle", status=1))
        self.try_only("misspelt", status=2)

    def test_a_bad_fault_is_named_and_stops_no_other_device(self):
        self.write("gc-pi.txt", "fault PI-01 adrift: x\nin plugin/gc_pi/ring.c\nat no\nafter ;\n")
        self.write("ql-ipc.txt", "fault QL-01 bare: x\n")
        self.write("nds-ipc.txt", TRIALS)
        done = self.verdicts("gc-pi", "ql-ipc", "nds-ipc", "--faults", self.folder, "--library",
                             status=2)
        self.assertRegex(done.stderr, "(?s)fault adrift: .* occurs .*fault bare: ")
        self.assertTrue(Path(done.stdout.strip()).is_file())

        self.write("nds-ipc.txt", f"{TRIALS}fault IPC-16 typo: x\n{EMPTY_READ}return nonesuch;\n")
        done = self.verdicts("nds-ipc", "--faults", self.folder, "--library", status=2)
        self.assertIn("fault typo: it does not compile", done.stderr)
        self.assertEqual(done.stderr.count("does not compile"), 1)

    def test_a_mix_is_scored_by_what_is_in_it(self):
        score = Score()
        score.add_mix(Mix(list(map(fault, "ABCDE")), fault("P"), "clock-slow"), Report(1, {
            "A": broken(timed=False), "B": Ruling("blocked", ["P"]), "C": Ruling("blocked", ["T"]),
            "D": Ruling("blocked", ["W"]), "E": Ruling("pass"), "P": broken(timed=False),
            "T": broken(timed=True), "U": broken(timed=False), "W": broken(timed=True),
        }), by_clock=["T", "U"])
        self.assertEqual(score.counts, {"named": 1, "blocked": 2, "missed": 2})
        self.assertEqual(score.wrong_in_mixes, [2])

    def test_the_limits_of_a_good_score(self):
        def is_good(missed, wrong):
            score = Score(wrong_in_mixes=[0, wrong])
            score.counts.update(named=90, blocked=5, missed=missed)
            return score.is_good

        self.assertEqual([is_good(5, 1), is_good(6, 1), is_good(5, 2)], [True, False, False])

    def test_a_wrong_clock_must_fail_timed_cases_alone(self):
        for ruling, good in (broken(True), True), (broken(False), False), (Ruling("pass"), False):
            score = Score()
            score.add_clock("clock-slow", Report(1, {"A": ruling}))
            self.assertEqual(score.is_good, good)

    def test_a_mix_has_no_fault_that_another_replaces(self):
        faults = [Fault("P", POWER_ON, "", ""), Fault("P", "of-the-same-rule", "", ""),
                  fault("X", Edit("file", 0, 9, "instead", "")),
                  fault("Y", Edit("file", 2, 4, "instead", "")), *map(fault, "ABCD")]
        drawn = {"".join(sorted(each.rule for each in draw_mix(faults, [], 1, number).faults))
                 for number in range(20)}
        self.assertEqual(drawn, {"ABCDX", "ABCDY"})
