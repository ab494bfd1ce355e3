"""ferry test: its verdicts, and the forms that they come in."""

import json
from xml.etree import ElementTree

from fuzz.cli.tests.plugins import EXAMPLE, FAULTY, PluginCase, rules_with
from tools.testing.project import DEVICES, FERRY, INCLUDES, ScratchCase

OVERFILL = ("device nds-ipc\narm9 w16 04000184 8000\nrepeat 17 arm9 w32 04000188 1\n"
            "arm9 r16 04000184 = 4000/4000\n")
OVERFILLS_TWICE = (f"case IPC-14b/a: x\n{OVERFILL}case IPC-14b/b: x\n{OVERFILL}"
                   "case IPC-30/c: x\ndevice nds-ipc\narm9 w8 04000185 80\n"
                   "arm9 r16 04000184 = 8000/8000\n")


class OwnDevices(ScratchCase):
    def test_every_rule_has_cases_and_passes(self):
        listed = json.loads(self.ferry("list", "--json").stdout)["devices"]
        tested = json.loads(self.ferry("test", "--json").stdout)["devices"]
        self.assertEqual(sorted(device["name"] for device in tested), DEVICES)
        for described, device in zip(listed, tested):
            names = [rule["name"] for rule in described["rules"]]
            self.assertLessEqual({*names, "reset", "saved-state"}, set(rules_with(device, "pass")))
            self.assertEqual({case["result"] for rule in device["rules"] for case in rule["cases"]},
                             {"pass"})
        self.assertEqual(list(self.folder.iterdir()), [])


class Verdicts(PluginCase):
    @classmethod
    def setUpClass(cls):
        cls.library = cls.build("-O1", *FAULTY)

    def test_the_example_has_its_one_bug(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, EXAMPLE, "-o", "mine.so")
        out = self.execute(FERRY, "test", "--plugin", "mine.so", status=1).stdout
        self.assertTrue(out.startswith("nds-ipc breaks IPC-16 (hardware test)"), out)
        self.assertEqual(out.count("replay: "), 1)
        self.assertIn("replay: ferry run --plugin mine.so findings/IPC-16.trace", out)
        self.assertRegex(out, "blocked by IPC-16: .*IPC-17")
        self.assertIn("untested: saved-state, reset", out)
        self.assertRegex(out, r"cases skipped, for lack of: .*option disabled-read")
        played = self.execute(FERRY, "run", "--plugin", "mine.so", "findings/IPC-16.trace",
                              status=1)
        self.assertRegex(played.stdout, "IPCFIFORECV: expected .*, got 00000000")
        self.ferry("run", "findings/IPC-16.trace")
        self.ferry("check", "findings/IPC-16.trace")

    def test_each_verdict_in_json_and_junit(self):
        accept = ["--accept", self.write("accepted", "IPC-16\n")]
        report = self.report("empty-zero no-cnt-bytes forgetful", "test", "nds-ipc", *accept,
                             "--junit", "out.xml")
        self.assertEqual([rules_with(report, verdict)
                          for verdict in ("broken", "unsettled", "accepted", "untested")],
                         [["saved-state"], ["IPC-30"], ["IPC-16"], []])
        rules = {rule["rule"]: rule for rule in report["rules"]}
        self.assertEqual((rules["IPC-17"]["verdict"], rules["IPC-17"]["blocked_by"]),
                         ("blocked", ["IPC-16"]))
        for rule in "saved-state", "IPC-30", "IPC-16":
            self.assertTrue(rules[rule]["confirmed"])
            self.assertTrue((self.folder / rules[rule]["file"]).read_text().endswith(
                rules[rule]["trace"]))

        elements = {"pass": [], "broken": ["failure"]}
        suite = ElementTree.parse(self.folder / "out.xml").find("testsuite")
        self.assertEqual({case.get("name").split(":")[0]: [child.tag for child in case]
                          for case in suite},
                         {name: elements.get(rule["verdict"], ["skipped"])
                          for name, rule in rules.items()})
        self.assertEqual((suite.get("tests"), suite.get("failures")), (str(len(rules)), "1"))

    def test_junit_can_have_standard_output(self):
        done = self.judge("", "test", "nds-ipc", "--junit", "-", status=0)
        self.assertEqual(ElementTree.fromstring(done.stdout).tag, "testsuites")
        self.assertIn("settled rules passed", done.stderr)

    def test_a_piped_accept_file_reaches_every_device(self):
        faults = "empty-zero no-flash-id"
        self.judge(faults, "test", "--accept", "-", input="IPC-16\n", status=1)
        self.judge(faults, "test", "--accept", "-", input="IPC-16\nCARD-59\n", status=0)
        self.assertIn("<stdin>:2: this is no rule",
                      self.judge("", "test", "--accept", "-", input="\nIPC-99", status=2).stderr)

    def test_timing_is_left_out_when_asked_or_absent(self):
        for fault, flags in ("late", ["--untimed"]), ("untimed", []):
            report = self.report(fault, "test", "nds-card", *flags, status=0)
            rules = {rule["rule"]: rule for rule in report["rules"]}
            self.assertEqual(rules["CARD-19"]["verdict"], "untested")
            self.assertIn("timing", rules["CARD-19"]["lacks"])
            self.assertEqual(rules["CARD-49"]["verdict"], "pass")

    def test_a_plugin_without_the_default_choice_is_still_judged(self):
        self.assertEqual(rules_with(self.report("one-choice", "test", "nds-ipc", status=0),
                                    "untested"), [])
        self.report("one-choice empty-zero", "test", "nds-ipc")
        self.judge("one-choice empty-zero", "run", "findings/IPC-16.trace", status=1)

    def test_a_crash_or_hang_blocks_its_rule_and_the_rest_is_judged(self):
        for fault, rule in [("abort", "crash"), ("exit", "crash"), ("spin", "hang"),
                            ("sleep", "hang")]:
            if rule == "hang":  # many cases of the real suite would each be waited for
                self.use_suite(OVERFILLS_TWICE)
            with self.subTest(fault):
                report = self.report(fault + " no-cnt-bytes", "test", "nds-ipc")
                self.assertEqual(rules_with(report, "broken"), [rule])
                self.assertEqual(rules_with(report, "unsettled"), ["IPC-30"])
                self.assertIn("IPC-14b", rules_with(report, "blocked"))
                self.assertTrue(next(each for each in report["rules"]
                                     if each["rule"] == rule)["confirmed"])

    def test_an_unwritable_finding_is_still_shown(self):
        (self.folder / "findings/IPC-16.trace").mkdir(parents=True)
        done = self.judge("empty-zero", "test", "nds-ipc", status=2)
        self.assertIn("breaks IPC-16", done.stdout)
        self.assertIn("could not be written", done.stdout)
        self.assertNotIn("did not fail", done.stdout)

    def test_run_skips_and_counts_what_a_plugin_lacks(self):
        lacking = ("device nds-card\nreset\narm9 r16 040001A0 = 1\n"
                   "device nds-card\nget arm9.irq = 1\ndevice gc-pi\nr32 0C003000 = 1\n")
        done = self.judge("untimed", "run", self.write("a.trace", lacking), status=2)
        self.assertRegex(done.stderr, "(?s)a.trace:2: case skipped: the plugin has no reset.*"
                         "no output arm9.irq.*no gc-pi.*nothing was compared")
        self.write("a.trace", lacking + "device nds-card\narm9 r16 040001A0 = 8000\n")
        self.assertEqual(self.judge("untimed", "run", "a.trace", status=0).stdout,
                         "4 cases, 3 skipped, 1 value compared, 0 mismatches\n")


class SuiteFiles(ScratchCase):
    """A copy of the command reads the suite that is installed beside it."""

    READ = "device nds-ipc\narm9 r16 04000180 = {}\n"

    def try_suite(self, content, *flags, status):
        self.use_suite(content)
        return self.ferry("test", "nds-ipc", *flags, status=status)

    def test_steps_and_loops_expand(self):
        self.write("share/ferry/corpus/nds-ipc/suite/steps.suite",
                   "step put CPU N\n{CPU} w16 04000180 {N+1<<8&F00}\nend\n")
        self.try_suite("include steps.suite\ncase IPC-04/a: x\ndevice nds-ipc\n"
                       "for CPU in arm9 arm7\nfor N from 0 to 10 by 8\nput {CPU} {N}\nend\nend\n"
                       "arm9 r16 04000180 = 0\n", status=1)
        self.assertEqual((self.folder / "findings/IPC-04.trace").read_text().splitlines()[3:-1],
                         [f"{cpu} w16 04000180 {value}" for cpu in ("arm9", "arm7")
                          for value in ("100", "900", "100")])

    def test_a_failure_is_blocked_by_any_beneath_it_and_a_pass_is_not(self):
        wrong, right = self.READ.format(1), self.READ.format(0)
        done = self.try_suite(f"case IPC-03/c: x\nrests IPC-02/b\n{wrong}"
                              f"case IPC-02/b: x\nrests IPC-01\n{right}"
                              f"case IPC-01/a: x\n{wrong}case IPC-04/d: x\n{wrong}",
                              "--json", status=1)
        rules = json.loads(done.stdout)["devices"][0]["rules"][:5]
        self.assertEqual([(rule["verdict"], rule["blocked_by"]) for rule in rules],
                         [("broken", []), ("pass", []), ("blocked", ["IPC-01"]), ("broken", []),
                          ("untested", [])])

    def test_a_rule_that_describes_a_broken_reset_does_not_pass(self):
        for value, status, verdict in (0, 0, "pass"), (1, 1, "blocked"):
            done = self.try_suite(f"describes-reset IPC-02\ncase IPC-02/a: x\n{self.READ.format(0)}"
                                  f"case reset/b: x\n{self.READ.format(value)}", "--json",
                                  status=status)
            self.assertEqual(json.loads(done.stdout)["devices"][0]["rules"][1]["verdict"], verdict)

    def test_a_suite_that_cannot_judge_is_refused(self):
        case = "case IPC-01/a: x\n"
        for content, cause in [
            (None, "cannot read .*index.suite"),
            ("", "has no cases"),
            ("case IPC-99/a: x\n", "index.suite:1: there is no rule IPC-99"),
            (case + "device nds-ipc\narm9 r16 04000180\n", "IPC-01/a .* compares nothing"),
            (case + self.READ.format("0/0"), "compares nothing"),
            (case + self.READ.format("oops"), "not a hexadecimal number"),
            (case + self.READ.format("{N}"), "index.suite:3: 'N' is no hexadecimal number"),
            (case + "rests IPC-02\n" + self.READ.format(0), "there is no such case"),
            (case + "rests IPC-02\ndevice nds-ipc\n"
             "case IPC-02/b: x\nrests IPC-01\ndevice nds-ipc\n",
             "rest on each other: IPC-0[12]/., IPC-0[12]/."),
            ("step again\nagain\nend\nagain\n", "nest too deeply"),
            ("for N in 1\n", "has no 'end'"),
        ]:
            with self.subTest(cause):
                self.assertRegex(self.try_suite(content, status=2).stderr, cause)
        done = self.try_suite(case + "timed\n" + self.READ.format(0), "--untimed", status=2)
        self.assertIn("nothing was compared", done.stderr)
