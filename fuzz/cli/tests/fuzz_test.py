"""ferry fuzz, show and merge. Runs are seeded, and end by count and not by the clock."""

import json
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from tools.testing.project import (DEVICES, FERRY, FERRY_SANITIZED, INCLUDES, PLUGIN_SOURCES, ROOT,
                                   ScratchCase)

SEEDED = ["--seed", "1", "--time", "300", "--sequences"]


class OwnDevices(ScratchCase):
    def test_every_device_is_clean_and_the_corpus_is_left_alone(self):
        before = sorted(ROOT.glob("corpus/**/*"))
        lines = self.execute(FERRY, "fuzz", *SEEDED, "3000").stdout.splitlines()
        table = lines[-len(DEVICES) - 1:]
        self.assertEqual(table[0].split(),
                         ["device", "sequences", "operations", "rules", "exercised", "findings"])
        self.assertEqual(sorted((row.split()[0], row.split()[-1]) for row in table[1:]),
                         [(device, "0") for device in DEVICES])
        self.assertEqual(sorted(ROOT.glob("corpus/**/*")), before)

    def test_inputs_show_as_traces_that_run_and_check(self):
        for device in DEVICES:
            inputs = sorted(ROOT.glob(f"corpus/{device}/inputs/*"))[:25]
            self.assertTrue(inputs, device)
            shown = [self.execute(FERRY, "show", path).stdout for path in inputs]
            name = self.write("shown.trace", "".join(t for t in shown if "are refused" not in t))
            self.ferry("run", name)
            self.assertIn(" 0 wrong, 0 unsettled", self.ferry("check", name).stdout)

    def test_the_input_format_keeps_its_meaning(self):
        def record(kind, unit=0, size=0, repeats=0, a=0, b=0, c=0):
            fields = b"".join(field.to_bytes(4, "little") for field in (a, b, c))
            return bytes([kind, unit, size, repeats]) + fields

        name = self.write("input", b"".join([
            record(1, 1, 1, a=0x04000184, b=0x8000), record(0, a=1),
            record(1, 1, 0x82, 1, a=0x04000188, b=7, c=3), record(15), record(11),
            record(2, 0, 0, 2, a=0x04000185), record(12, a=2), record(2, 0, 2, a=8), record(10),
            record(13, a=61), record(13, a=5), b"odd bytes"]))
        self.assertEqual(self.ferry("show", name, "--device", "nds-ipc").stdout.splitlines(), [
            "device nds-ipc disabled-read=last", "arm7 w16 04000184 8000", "wait 3",
            "arm7 w32 04000188 00000007", "wait 3", "arm7 w32 04000188 00000008", "reload",
            "repeat 3 arm9 r8 04000185 = 00", "rewind 2", "stray arm9 r32 00008 = 00000000",
            "reset", "wait 2010838920", "wait 33513982"])
        self.assertIn("give --device", self.ferry("show", name, status=2).stderr)

    def test_an_interrupted_run_reports_resumes_and_merges(self):
        kept = self.folder / "my out/inputs/nds-ipc"
        with subprocess.Popen([FERRY_SANITIZED, "fuzz", "nds-ipc", "--time", "600", "--jobs", "2",
                               "--empty", "--out", "my out", "--json"], cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                              start_new_session=True) as run:
            while run.poll() is None and len(list(kept.parent.glob("*/*"))) < 30:
                time.sleep(0.05)
            os.killpg(run.pid, signal.SIGINT)
            report = json.loads(run.communicate(timeout=60)[0])
        self.assertEqual((run.returncode, report["interrupted"]), (0, True))
        self.assertGreater(report["devices"][0]["sequences"], 0)
        count = len(list(kept.iterdir()))
        self.assertGreaterEqual(count, 30)

        self.write("my corpus/nds-ipc/inputs/named-by-hand", b"")
        resumed = self.ferry("fuzz", "nds-ipc", "--out", "my out", "--corpus", "my corpus",
                             *SEEDED, "100")
        self.assertIn(f"from {count + 1} inputs", resumed.stderr)

        def merge(*flags):
            done = self.ferry("merge", "--from", "my out", "--into", "my corpus", "--json", *flags)
            return json.loads(done.stdout)["devices"][0]["after"]

        merged = merge()
        self.assertGreater(merged, 5)
        self.assertEqual(merge(), merged)
        useless = self.folder / self.write("my corpus/nds-ipc/inputs/" + "0" * 40, b"x")
        self.assertLessEqual(merge("--prune"), merged + 1)
        self.assertFalse(useless.exists())
        self.assertTrue((useless.parent / "named-by-hand").exists())
        self.assertEqual(os.listdir(useless.parent.parent), ["inputs"])

    def test_bad_usage(self):
        self.write("file", "")
        for arguments, cause in [
            (["fuzz", "nds"], "unknown device 'nds'; ferry has: nds-ipc"),
            (["fuzz", "--time", "0"], "--time takes a whole number"),
            (["fuzz", "--jobs", "two"], "--jobs takes a whole number"),
            (["fuzz", "--time"], "needs a value"),
            (["fuzz", "--fast"], "unknown option '--fast'"),
            (["fuzz", "--out", "file/x"], "cannot write in the folder"),
            (["fuzz", "--corpus", "absent"], "no such folder"),
            (["merge"], "nothing to merge"),
            (["run"], "usage: ferry run"),
            (["walk"], "unknown command 'walk'"),
        ]:
            with self.subTest(arguments):
                self.assertIn(cause, self.ferry(*arguments, status=2).stderr)

    def test_help_and_list(self):
        for command in ["fuzz", "run", "check", "show", "rom", "list", "merge"]:
            self.assertIn(f"  {command} ", self.ferry("--help").stdout)
            self.assertIn(f"usage: ferry {command}", self.ferry(command, "--help").stdout)
        self.assertRegex(self.ferry("list", "nds-ipc").stdout, r"IPCFIFORECV +04100000")
        listed = json.loads(self.ferry("list", "--json").stdout)["devices"]
        self.assertEqual(sorted(device["name"] for device in listed), DEVICES)


class ForeignDevices(ScratchCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.plain = Path(scratch.name, "plain.so")
        cls.instrumented = Path(scratch.name, "instrumented.so")
        for library, flags in [(cls.plain, []),
                               (cls.instrumented, ["-fsanitize=address,fuzzer-no-link"])]:
            subprocess.run(["clang", "-shared", "-fPIC", "-fvisibility=hidden", *flags, *INCLUDES,
                            ROOT / "fuzz/cli/tests/faulty_plugin.c", *PLUGIN_SOURCES,
                            "-o", library], check=True)

    def with_fault(self, fault, *arguments, status, library=None):
        return self.ferry(*arguments, "--plugin", library or self.plain, status=status,
                          env={**os.environ, "FAULT": fault})

    def findings(self, fault, *flags, device="nds-ipc", status=1, sequences="15000", library=None):
        done = self.with_fault(fault, "fuzz", device, "--empty", "--json", *SEEDED, sequences,
                               *flags, status=status, library=library)
        self.report = json.loads(done.stdout)["devices"][0]
        for finding in self.report["findings"]:
            self.assertTrue(finding["confirmed"], finding)
            self.assertLessEqual(finding["lines"], 12, finding)
        return [(finding["rule"], finding["verdict"]) for finding in self.report["findings"]]

    def test_the_example_has_its_one_bug(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, ROOT / "examples/plugin/my_ipc.c",
                     "-o", "mine.so")
        out = self.execute(FERRY, "fuzz", "--plugin", "mine.so", *SEEDED, "5000", status=1).stdout
        self.assertTrue(out.startswith("nds-ipc breaks IPC-16 (hardware test)"), out)
        self.assertEqual(out.count("replay: "), 1)
        self.assertIn("replay: ferry run --plugin mine.so findings/IPC-16.trace", out)
        self.assertIn("not tested: saving, reset, disabled-read", out)
        replay = self.execute(FERRY, "run", "--plugin", "mine.so", "findings/IPC-16.trace",
                              status=1)
        self.assertIn("IPCFIFORECV: expected 00000001, got 00000000", replay.stdout)
        self.ferry("run", "findings/IPC-16.trace")

    def test_a_faultless_plugin_is_clean(self):
        self.assertEqual(self.findings("", status=0), [])

    def test_one_fault_with_many_symptoms_is_one_finding(self):
        self.assertEqual(len(self.findings("shallow")), 1)
        self.assertTrue(self.report["findings"][0]["may_explain"])

    def test_several_faults_come_sorted_by_evidence(self):
        self.assertEqual(self.findings("no-cnt-bytes empty-zero forgetful"),
                         [("saved-state", "broken"), ("IPC-16", "broken"), ("IPC-30", "unsettled")])

    def test_an_unsettled_difference_does_not_fail_the_run(self):
        self.assertEqual(self.findings("no-cnt-bytes", status=0), [("IPC-30", "unsettled")])

    def test_accepted_differences_gate(self):
        name = self.write("accepted", "# known\r\nipc-16\r\nnds-ipc IPC-25\r\nPI-13\r\n")
        self.assertEqual(self.findings("empty-zero", "--accept", name, status=0),
                         [("IPC-16", "accepted")])
        self.assertEqual(self.report["accepted_but_not_seen"], ["IPC-25"])
        self.assertIn(("saved-state", "broken"),
                      self.findings("empty-zero forgetful", "--accept", name))
        self.write(name, "IPC-16\nIPC-99\n")
        self.assertIn("accepted:2: this is no rule",
                      self.with_fault("", "fuzz", "--accept", name, status=2).stderr)

    def test_a_crash_or_hang_is_a_finding_and_fuzzing_goes_on(self):
        for fault, rule, remark, library in [
            ("abort", "crash", "ABRT", None), ("exit", "crash", "the process ended", None),
            ("spin", "hang", "never returns", None),
            ("overrun", "crash", "heap-buffer-overflow", self.instrumented),
        ]:
            with self.subTest(fault):
                self.assertEqual(
                    self.findings(fault + " empty-zero", library=library, sequences="3000"),
                    [(rule, "broken"), ("IPC-16", "broken")])
                self.assertRegex(self.report["findings"][0]["trace"], "w32 04000188 .*" + remark)

    def test_a_plugin_that_exits_does_not_pass(self):
        name = self.write("a.trace", "device nds-ipc\narm9 w16 04000184 8000\n"
                          "repeat 17 arm9 w32 04000188 1\n")
        self.assertIn("a.trace:3: the plugin ended the program",
                      self.with_fault("quit", "run", name, status=1).stderr)

    def test_a_late_next_event_is_a_finding(self):
        self.assertEqual(self.findings("late", device="nds-card", sequences="1500"),
                         [("next-event", "broken")])

    def test_a_needless_odd_width_does_not_take_the_blame(self):
        found = self.findings("no-flash-id", device="nds-card", sequences="2000")
        self.assertEqual(found, [("CARD-59", "broken")])

    def test_a_device_without_timing_is_compared_at_rest(self):
        self.assertEqual(self.findings("untimed", device="nds-card", status=0, sequences="1500"),
                         [])
        self.assertGreater(self.report["rules_exercised"], 30)

    def test_what_is_no_usable_plugin_is_refused(self):
        self.write("empty.c", "int other;")
        self.execute("cc", "-shared", "empty.c", "-o", "other.so")
        for fault, library, cause in [
            ("future", None, "has version 2 of the device interface"),
            ("no-read", None, "needs init, read and write"),
            ("misspelt", None, "has the output 'arm7.iqr'"),
            ("never-starts", None, "it never starts: no BIOS"),
            ("", "other.so", "is not a ferry plugin"),
            ("", "empty.c", "cannot load the plugin"),
            ("", "absent.so", "No such file"),
        ]:
            with self.subTest(cause):
                done = self.with_fault(fault, "fuzz", "nds-ipc", *SEEDED, "10", status=2,
                                       library=library)
                self.assertIn(cause, done.stderr)
        self.assertIn("the plugin has no gc-pi",
                      self.with_fault("", "fuzz", "gc-pi", status=2).stderr)
