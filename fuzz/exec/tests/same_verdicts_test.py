"""A device behind --exec is judged exactly as it is behind --plugin."""

import json
import os
import re
import shlex

from fuzz.cli.tests.plugins import (CNT, EXAMPLE, FAULTY, LIBRARY, READ, RECV, SEEDED, SEND, SYNC,
                                    WRITE, PluginCase, record, rules_with)
from tools.evidence.build import plain_objects
from tools.faults.catalogue import read_faults
from tools.faults.judge import rules_of
from tools.faults.library import build_library
from tools.faults.mixes import draw_mix
from tools.testing.project import DEVICES, FERRY, ROOT

HERE = ROOT / "fuzz/exec/tests"


def without_causes(report):
    """A crash's cause is worded by whatever saw it. The line that it is written on stays."""
    for rule in report["rules"]:
        if rule["rule"] == "crash" and "trace" in rule:
            rule["trace"] = [line.partition("    #")[0] for line in rule["trace"].splitlines()]
        for case in rule["cases"]:
            if re.match("the process ended|the program |AddressSanitizer", case["remark"]):
                case["remark"] = "crash"
    return report


class BridgeCase(PluginCase):
    def bridge(self, library):
        program = self.folder / "bridge"
        self.execute("clang", *plain_objects([HERE / "bridge.c"]), library, "-o", program)
        return shlex.quote(str(program))

    def results(self, habit, *arguments, status=1):
        chosen = {name: habit for name in ("FAULT", "HABIT", "FERRY_FAULTS")}
        done = self.execute(FERRY, *arguments, "--json", status=status,
                            env={**os.environ, **chosen})
        return json.loads(done.stdout)

    def through_bridge(self, library, habit, *arguments, status=1):
        return self.results(habit, *arguments, "--exec", self.bridge(library),
                            status=status)["devices"][0]

    def assert_same(self, library, habit, *arguments, status=1):
        """Every verdict, case, remark and trace. Returns the report."""
        loaded = self.results(habit, "test", *arguments, "--plugin", library,
                              status=status)["devices"][0]
        driven = self.through_bridge(library, habit, "test", *arguments, status=status)
        self.assertEqual(without_causes(driven), without_causes(loaded))
        return driven


class FaultyDevices(BridgeCase):
    def test_six_faults_in_each_device(self):
        for device in DEVICES:
            faults, settled = read_faults(device), rules_of(FERRY, device)
            chosen = [each for each in faults if settled.get(each.rule) or each.name == "power-on"]
            mix = draw_mix(chosen, [], seed=1, number=0)
            library = build_library(device, faults)
            with self.subTest(device, faults=mix.names):
                report = self.assert_same(library, ",".join(mix.names), device)
                self.assertGreaterEqual(len(rules_with(report, "broken")), 2)

    def test_a_card_with_no_clock_is_batched_although_it_is_unlike_ferrys(self):
        library = self.build(*FAULTY)
        loaded = self.results("untimed", "test", "nds-card", "--plugin", library, status=0)
        driven = self.results("untimed", "test", "nds-card", "--exec",
                              f"tee -a calls | {self.bridge(library)}", status=0)
        self.assertEqual(driven, loaded)
        self.assertLess((self.folder / "calls").read_bytes().count(b"\n"), 130000)

    def test_a_device_without_the_default_choice(self):
        self.assert_same(self.build(*FAULTY), "one-choice", "nds-ipc", status=0)

    def test_the_python_example(self):
        loaded = self.results("", "test", "--plugin", self.build(EXAMPLE))
        example = shlex.quote(str(ROOT / "examples/python/my_ipc.py"))
        driven = self.results("", "test", "--exec", f"python3 {example}")
        self.assertEqual(rules_with(driven["devices"][0], "broken"), ["IPC-16"])
        self.assertEqual(driven, loaded)
        played = self.ferry("run", "--exec", f"python3 {example}", "findings/IPC-16.trace",
                            status=1)
        self.assertIn("IPCFIFORECV: expected 000000AA, got 00000000", played.stdout)


class FailuresInABatch(BridgeCase):
    @classmethod
    def setUpClass(cls):
        cls.library = cls.build(HERE / "moody_plugin.c", *LIBRARY)

    def broken(self, habit, status=1):
        report = self.through_bridge(self.library, habit, "test", "nds-ipc", status=status)
        self.assertEqual((self.folder / "has-misbehaved").exists(), "once" in habit)
        return rules_with(report, "broken")

    def test_a_crash_is_put_on_its_line(self):
        self.assertIn("crash", rules_with(self.assert_same(self.library, "abort", "nds-ipc"),
                                          "broken"))

    def test_a_hang_is_put_on_its_line(self):
        self.assertIn("hang", rules_with(self.assert_same(self.library, "sleep", "nds-ipc"),
                                         "broken"))

    def test_a_call_that_only_a_wrong_guess_led_to_is_no_evidence(self):
        for habit in "liar abort", "liar sleep":
            with self.subTest(habit):
                report = self.assert_same(self.library, habit, "nds-ipc")
                self.assertFalse({"crash", "hang"} & set(rules_with(report, "broken")))

    def test_a_crash_that_does_not_come_again_still_counts(self):
        self.assertIn("crash", self.broken("once abort"))

    def test_a_hang_that_does_not_come_again_still_counts(self):
        self.assertIn("hang", self.broken("once sleep"))

    def test_a_slow_call_is_no_hang(self):
        self.assertEqual(self.broken("once nap", status=0), [])

    def test_answers_that_change_with_each_attempt_get_a_verdict(self):
        self.assertNotEqual(self.broken("restless"), [])


class Search(BridgeCase):
    def search(self, library, fault, device, *inputs, status=1):
        """Its corpus has these inputs alone."""
        (self.folder / "corpus" / device / "inputs").mkdir(parents=True, exist_ok=True)
        for number, each in enumerate(inputs):
            self.write(f"corpus/{device}/inputs/{number}", each)
        return self.through_bridge(library, fault, "fuzz", device, "--corpus", "corpus", *SEEDED,
                                   "100", status=status)

    def test_ferrys_own_card_passes(self):
        library = self.build(ROOT / "plugin/entry.c", *LIBRARY)
        report = self.search(library, "", "nds-card", status=0)
        self.assertEqual(report["suite"]["settled_passed"], report["suite"]["settled_rules"])
        self.assertGreater(report["values_compared"], 1000)

    def test_what_the_suite_misses_is_found_and_shrunk(self):
        library = self.build(*FAULTY)
        rare = b"".join([record(WRITE, 1, 1, CNT, 0x8000), record(WRITE, 0, 1, SYNC, 0x0900),
                         record(WRITE, 0, 1, CNT, 0x8400), record(READ, 0, 1, CNT) * 5,
                         record(WRITE, 0, 2, SEND, 1) * 3, record(READ, 1, 2, RECV) * 9])
        for fault, rule in ("rare garble", "IPC-"), ("rare abort", "crash"):
            with self.subTest(fault):
                found = self.search(library, fault, "nds-ipc", rare)["findings"]
                self.assertEqual([each["rule"][:len(rule)] for each in found], [rule])
                self.assertTrue(found[0]["confirmed"])
                self.assertNotIn("r16", found[0]["trace"])

    def test_the_memory_that_a_sequence_wrote_is_compared(self):
        library = self.build(HERE / "moody_plugin.c", *LIBRARY)
        burst = record(WRITE, size=2, a=0x0C008000, b=0x2A513AD5) * 8
        found = self.search(library, "forgetful", "gc-pi", burst)["findings"]
        self.assertRegex(found[0]["trace"], r"get ram \w+ = 2A513AD5 +# got 00000000")
