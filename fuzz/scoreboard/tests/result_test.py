"""ferry result: a ROM's results in each form, from any release, whole or not."""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from fuzz.rom.headless import desmume
from fuzz.scoreboard.tests.samples import RUNNING, STOPPED, STORED, block, log, with_code
from tools.testing.project import FERRY, ScratchCase

OLD = with_code("""suite nds-ipc ds 0.9.0 000
case IPC-01/gone pass
case IPC-16/last-word-arm7 fail 5 0 IPCFIFORECV: got 00000000
case IPC-17/gone blocked 3 0 IPCFIFORECV: got 00000001
case IPC-90/gone fail 2 7 IPCSYNC: got 0001
case IPC-91/gone pass
rule IPC-01 pass
rule IPC-04 unsettled
rule IPC-16 broken
rule IPC-17 blocked IPC-90
rule IPC-18 blocked
rule IPC-30 broken
rule IPC-90 broken
rule IPC-91 pass
values 9
""")
TRACE_REPORT = ("ferry nds-ipc: a.trace\n{}\ncases: 1 pass, {} fail, 0 left out\n"
                "values: 3 right, {} wrong, 0 seen\n")


def rule_lines(text):
    return {words[1]: (words[2], set(words[3:])) for words in map(str.split, text.splitlines())
            if words[0] == "rule"}


def verdicts(device):
    return {rule["rule"]: (rule["verdict"], set(rule["blocked_by"])) for rule in device["rules"]}


def rules(device):
    return {rule["rule"]: rule for rule in device["rules"]}


def in_desmume(without):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([FERRY, "rom", "--suite", "nds-ipc", "--without", without, "-o", folder],
                       check=True, capture_output=True)
        return desmume.run(Path(folder, "nds-ipc.nds"))[0].report()


class ResultCase(ScratchCase):
    sanitized = False  # it is slow to start, so by default it gets only binary input

    def result(self, content, *flags, status):
        arguments = ["result", self.write("input", content), *flags]
        if self.sanitized or isinstance(content, bytes):
            return self.ferry(*arguments, status=status)
        return self.execute(FERRY, *arguments, status=status)

    def device(self, content, *flags, status=1):
        done = self.result(content, "--json", *flags, status=status)
        return json.loads(done.stdout)["devices"][0]

    def assert_refused(self, content, cause):
        done = self.result(content, "--json", "--junit", "out.xml", status=2)
        self.assertRegex(done.stderr, "^ferry: input.*" + cause)
        self.assertEqual((done.stdout, [path.name for path in self.folder.iterdir()]),
                         ("", ["input"]))


class ThisRelease(ResultCase):
    """DeSmuME gives every verdict."""

    @classmethod
    def setUpClass(cls):
        cls.text = in_desmume(without="IPC-34")

    def test_the_verdicts_are_the_roms_and_those_that_the_host_would_give(self):
        self.sanitized = True
        device = self.device(self.text, "--junit", "out.xml")
        given = rule_lines(self.text)
        self.assertEqual({verdict for verdict, _ in given.values()},
                         {"pass", "broken", "unsettled", "blocked", "untested"})
        self.assertEqual(verdicts(device), {**given, "reset": ("untested", set()),
                                            "saved-state": ("untested", set())})
        rom = device["rom"]
        self.assertEqual((rom["same_suite"], rom["cases_unlisted"], rom["in_doubt"]), (True, 0, []))
        self.assertEqual(rules(device)["IPC-02"]["lacks"],
                         ["a guest starts too late to see power-on"])
        self.assertIn("--without", str(rules(device)["IPC-34"]["lacks"]))
        self.assertEqual(
            {case.get("name").split(":")[0] for case in ElementTree.parse(self.folder / "out.xml")
             .iter("testcase") if case.find("failure") is not None},
            {rule for rule, (verdict, _) in given.items() if verdict == "broken"})

        traces = [rule["file"] for rule in device["rules"] if "file" in rule]
        self.assertEqual(len(traces),
                         device["verdicts"]["broken"] + device["verdicts"]["unsettled"])
        self.execute(FERRY, "run", *traces)
        self.assertRegex(rules(device)["IPC-16"]["trace"],
                         r"r32 04100000 = \w+    # IPCFIFORECV: got 00000000\n$")

    def test_a_verdict_that_the_host_would_not_give_is_in_doubt(self):
        text = self.text.replace("rule IPC-17 blocked IPC-16", "rule IPC-17 blocked IPC-31")
        text = re.sub(r"(?m)^(case IPC-05b/\S+) fail", r"\1 blocked", text)
        text = with_code(text.replace("rule IPC-05b broken", "rule IPC-05b blocked"))
        self.assertIn("the same cases otherwise: IPC-05b, IPC-17\n",
                      self.result(text, status=1).stdout)

    def test_a_rule_that_was_left_out_blocks_others(self):
        text = re.sub(r"(?m)^case IPC-16/.*\n", "", self.text)
        out = self.result(with_code(re.sub("rule IPC-16 .*", "rule IPC-16 untested", text)),
                          status=1).stdout
        self.assertIn("blocked by IPC-16: IPC-17", out)
        self.assertNotRegex(out, "in doubt|not listed")

    def test_a_rule_that_a_leftover_spoilt_is_untested_though_cases_pass(self):
        text = re.sub(r"(?m)^(case IPC-15/\S+) pass",
                      r"\1 skipped an earlier case left this register changed", self.text, count=1)
        device = self.device(text.replace("rule IPC-15 pass", "rule IPC-15 untested"))
        self.assertEqual((verdicts(device)["IPC-15"][0], device["rom"]["in_doubt"]),
                         ("untested", []))

    def test_every_form_gives_the_same(self):
        def printed(*arguments, **options):
            return self.execute(FERRY, "result", "--json", *arguments, status=1, **options).stdout

        expected = printed(self.write("input", self.text))
        near_a_seam = b"ferry-rom-result\0" + bytes((2 << 20) - 40)
        for name, content in {
                "dump": near_a_seam + block(self.text) + b"\xff" * 99,
                "mirrored": b"x" + block(self.text, ">") * 2,
                "log": log(self.text),
                "second run": log(self.text[:900], end="") + log(self.text),
                "UTF-16 log": log(self.text).encode("utf-16"),
                "a comment": "# from a friend\n\n" + self.text,
                "web page": log(self.text).replace(" ", "\xa0"),
                "Notepad": self.text.replace("\n", " \r\n").encode("utf-8-sig")}.items():
            with self.subTest(name):
                self.assertEqual(printed(self.write("input", content)), expected)
        self.assertEqual(printed("-", input=log(self.text)), expected)

    def test_accepted_rules_do_not_fail_the_run(self):
        broken = re.findall(r"(?m)^rule (\S+) broken", self.text)
        out = self.result(self.text, "--accept", self.write("accepted", "\n".join(broken)),
                          status=0).stdout
        (total,), counts = (re.findall(pattern, out)
                            for pattern in (r"(\d+) of \d+ cases skipped", r"(?m)^ +(\d+)  "))
        self.assertEqual(sum(map(int, counts)), int(total))
        self.assertIn("nds-ipc: accepted: " + ", ".join(broken), out)
        out = self.result(self.text, "--accept", self.write("accepted", "\n".join(broken[1:])),
                          "-o", "kept", status=1).stdout
        self.assertTrue(out.startswith(f"nds-ipc breaks {broken[0]} "), out)
        self.assertIn(f"replay: ferry rom kept/{broken[0]}.trace -o {broken[0]}.nds\n", out)

    def test_a_rom_that_was_short_of_room_keeps_its_verdicts(self):
        text = re.sub(r"(?m)^case IPC-(16|15)/.*\n", "", self.text)
        device = self.device(text)
        self.assertLessEqual(rule_lines(text).items(), verdicts(device).items())
        self.assertEqual(device["rom"]["cases_unlisted"], self.text.count("\n") - text.count("\n"))
        self.assertEqual(rules(device)["IPC-16"]["file"], "")

    def test_what_only_this_releases_suite_shows_to_be_damage(self):
        first = re.search(r"(?m)^case .*\n", self.text)[0]
        self.assert_refused(self.text.replace(first, first * 2), "twice")
        self.assert_refused(self.text.replace("rule IPC-02 untested\n", ""), "both have IPC-02")


class OtherReleases(ResultCase):
    def test_the_first_stored_result_opens_whole(self):
        text = STORED.read_text()
        result = json.loads(self.result(text, "--json", "--emulator", "é \"x\"", status=1).stdout)
        self.assertEqual([result[key] for key in ("emulator", "version", "command")],
                         ["é \"x\"", *re.findall(r"(?m)^(?:version|command) (.*)", text)])
        device, = result["devices"]
        self.assertLessEqual(rule_lines(text).items(), verdicts(device).items())
        self.assertEqual(rules(device)["IPC-16"]["note"], "An empty queue reads as 0.")
        listed = {case["name"]: case["result"]
                  for rule in device["rules"] for case in rule["cases"]}
        self.assertLessEqual(set(re.findall(r"(?m)^case (\S+) (\w+)", text)), listed.items())

    def test_unknown_rules_and_cases_are_kept_and_no_trace_is_invented(self):
        self.sanitized = True
        device = self.device(OLD)
        self.assertLessEqual(rule_lines(OLD).items(), verdicts(device).items())
        self.assertEqual(verdicts(device)["IPC-15"][0], "untested")
        self.assertEqual((device["rom"]["same_suite"], device["settled_passed"]), (False, 1))
        self.assertEqual([rules(device)[rule]["evidence"]
                          for rule in ("IPC-04", "IPC-30", "IPC-90")],
                         ["disputed", "unknown", "unknown"])
        self.assertEqual(rules(device)["IPC-16"]["trace"],
                         "# IPC-16/last-word-arm7, step 5: IPCFIFORECV: got 00000000\n")
        out = self.execute(FERRY, "result", "input", status=1).stdout
        for words in ("breaks IPC-90 (unknown)", "IPCSYNC: got 0001, in round 7", "another suite",
                      "blocked by IPC-90: IPC-17\n", "nds-ipc: blocked: IPC-18\n"):
            self.assertIn(words, out)
        self.assertFalse((self.folder / "findings").exists())

    def test_a_note_may_quote_a_log(self):
        device = self.device("command x | grep ferry-rom: end\nnote IPC-16 ferry-rom: version 2\n"
                             "note IPC-16 and\x1b[2Jmore\n" + OLD)
        self.assertEqual(rules(device)["IPC-16"]["note"], "ferry-rom: version 2 and [2Jmore")

    def test_what_needs_a_later_release_says_so(self):
        self.assert_refused(block(OLD, version=3), "version 3")
        self.assert_refused(log(OLD, version=3), "version 3")
        self.assert_refused(OLD.replace("nds-ipc", "gba-dma"), "gba-dma, a device that")

    def test_a_run_that_judged_nothing_is_no_pass(self):
        text = with_code("suite nds-ipc ds 0.9.0 000\nrule IPC-01 untested\nvalues 4\n")
        self.assertIn("nothing was compared", self.result(text, status=2).stderr)


class NoVerdicts(ResultCase):
    def test_a_run_that_did_not_finish_names_its_case(self):
        begun = OLD[:OLD.index("case IPC-16")]
        advice = ".*ferry rom --suite nds-ipc --without IPC-16 -o"
        self.assert_refused(block(begun, state=RUNNING, past="running IPC-16/a\n"),
                            "still in IPC-16/a" + advice)
        self.assert_refused(log(begun, end="running IPC-16/a\n"), "still in IPC-16/a" + advice)
        self.assert_refused(block(begun + "stopped IPC-16/a no ARM7\n", state=STOPPED),
                            "stopped in IPC-16/a: no ARM7" + advice)
        for content in begun + "case IPC-16/a fa", log(OLD, end=""), block(OLD, state=RUNNING):
            self.assert_refused(content, r"cut short, some time after IPC-\d+/gone.*--without")

    def test_damage_is_refused(self):
        for content, cause in (
                (OLD.replace("IPC-30 broken", "IPC-30 pass"), "disagree on IPC-30"),
                (OLD.replace("rule IPC-30 broken\n", ""), "code has a rule"),
                (OLD.replace("rule IPC-91 pass\n", ""), "no 'rule' line"),
                (with_code(OLD.replace("IPC-16 broken", "IPC-16 pass")), "cannot follow"),
                (OLD.replace("IPC-17 blocked IPC-90", "IPC-17 pass"), "cannot follow"),
                (OLD.replace("IPC-91 pass", "../x pass"), r"line 14 .*\.\./x"),
                (OLD[:-2], "checksum"),
                (OLD.replace(" 000\n", " 001\n"), "another suite"),
                (OLD + OLD, "line 17 is not expected"),
                ("note IPC-77 a slip\n" + OLD, "names IPC-77"),
                (block(OLD)[:-9], "cut short or damaged"),
                (block(OLD).replace(b"case IPC-01", b"#ase IPC-01"), "counts other cases"),
                (block(OLD) + block(OLD.replace("values 9", "values 8")), "different result block"),
                (log(OLD).replace("version 2", ""), "lacks the start"),
                (bytes(100000), "must be uncompressed"),
                (("emulator é\n" + OLD).encode("cp1252"), "line 1 is not UTF-8"),
                ("", "no result block"),
                ("{}", "'ferry report' takes")):
            with self.subTest(cause):
                self.assert_refused(content, cause)


class TraceRoms(ResultCase):
    def test_the_report_is_printed_with_its_status(self):
        passed, failed = TRACE_REPORT.format("PASS", 0, 0), TRACE_REPORT.format("FAIL", 1, 1)
        for content, report, status in (
                (block(passed, version=1), passed, 0),
                (block(failed, ">", version=1), failed, 1),
                (log("running line 1\n" + passed, version=1), passed, 0),
                (failed, failed, 1),
                *((text, text, 2) for text in (TRACE_REPORT.format("STOPPED", 0, 0),
                                               TRACE_REPORT.format("PASS", 1, 1)))):
            self.assertEqual(self.result(content, status=status).stdout, report)
        self.assert_refused(passed, "no verdicts on rules")
        self.assertIn("reached line 12", self.result(
            block("", state=RUNNING, version=1, line=12), status=2).stderr)
