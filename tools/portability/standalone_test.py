"""The command as CMake builds it, with no libFuzzer or sanitizer: on POSIX, and under Wine."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from fuzz.cli.tests.plugins import EXAMPLE, FAULTY, SEEDED, findings_of, rules_with
from tools.portability import builds_test, command_builds
from tools.testing.project import INCLUDES, ScratchCase, long_test

FILLS_A_QUEUE = ("device nds-ipc\narm9 w16 04000184 8000\narm9 r16 04000180 = 1\n"
                 "repeat 17 arm9 w32 04000188 1\n")
READS_THE_CARD = ("device nds-card image={}\narm9 w16 040001A0 8000\narm9 w8 040001A8 B7\n"
                  "arm9 w8 040001AB 80\narm9 w32 040001A4 A7000000\n"
                  "arm9 until r32 040001A4 = 00800000/00800000\narm9 r32 04100010 = 5A5A5A5A\n")


class OnEachSystem:
    """A subclass gives `command`, `env`, `wild_write` and `build_plugins`'s arguments."""

    @classmethod
    def build_plugins(cls, compiler, suffix):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()), "my 装置 é")
        folder.mkdir()
        cls.example, cls.faulty = folder / f"mine{suffix}", folder / f"faulty{suffix}"
        for library, files in (cls.example, [EXAMPLE]), (cls.faulty, FAULTY):
            subprocess.run([compiler, "-shared", "-fPIC", *INCLUDES, *files, "-o", library],
                           check=True)

    def ferry(self, *arguments, fault="", **options):
        return self.execute(*self.command, *arguments, env={**self.env, "FAULT": fault}, **options)

    def report(self, fault, *arguments, status=1):
        done = self.ferry(*arguments, "nds-ipc", "--plugin", self.faulty, "--json", fault=fault,
                          status=status)
        return json.loads(done.stdout)["devices"][0]

    def test_test_finds_the_examples_fault_and_its_trace_plays(self):
        for _ in "new", "again, over the same files":
            done = self.ferry("test", "--plugin", self.example, "-o", "結果 é/deep", status=1)
        self.assertEqual(re.findall(r"breaks (\S+)", done.stdout), ["IPC-16"])
        self.assertNotIn("warning", done.stdout)
        self.assertEqual(os.listdir(self.folder / "結果 é/deep"), ["IPC-16.trace"])
        played = self.ferry("run", "--plugin", self.example, "結果 é/deep/IPC-16.trace", status=1)
        self.assertIn("IPCFIFORECV: expected 000000AA, got 00000000", played.stdout)

    def test_fuzz_finds_the_examples_fault_and_says_how_it_searched(self):
        done = self.ferry("fuzz", "--plugin", self.example, *SEEDED, "1000", "-j2", status=1)
        self.assertEqual(re.findall(r"breaks (\S+)", done.stdout), ["IPC-16"])
        self.assertIn("no libFuzzer, so the search used ferry's own mutator", done.stdout)

    def test_the_mutator_finds_what_the_suite_misses_from_no_inputs(self):
        self.report("rare drop", "test", status=0)
        report = self.report("rare drop", "fuzz", "--empty", *SEEDED, "15000")
        self.assertEqual([(f["verdict"], f["confirmed"]) for f in report["findings"]],
                         [("broken", True)])
        self.assertFalse(report["libfuzzer"])

    def test_the_mutator_accuses_none_of_ferrys_own_devices(self):
        report = json.loads(self.ferry("fuzz", "gc-pi", "--json", *SEEDED, "1500").stdout)
        self.assertEqual(findings_of(report["devices"][0]), [])
        self.assertGreater(report["devices"][0]["new_sequences"], 1000)

    def test_a_crash_in_the_suite_is_a_finding_and_the_rest_is_judged(self):
        report = self.report("wild empty-zero", "test")
        self.assertCountEqual(rules_with(report, "broken"), ["IPC-16", "crash"])
        crash = next(rule for rule in report["rules"] if rule["rule"] == "crash")
        self.assertIn(f"the process ended ({self.wild_write})", crash["trace"])
        self.assertTrue(crash["confirmed"])

    def assert_the_search_finds(self, fault, rule):
        report = self.report("rare " + fault, "fuzz", *SEEDED, "3000")
        self.assertEqual([(f["rule"], f["confirmed"]) for f in report["findings"]], [(rule, True)])

    def test_a_crash_in_the_search_is_a_finding(self):
        self.assert_the_search_finds("wild", "crash")

    @long_test
    def test_a_hang_in_the_search_is_a_finding(self):
        self.assert_the_search_finds("spin", "hang")

    def test_run_survives_a_plugin_that_ends_and_leaves_no_file(self):
        self.write("a.trace", FILLS_A_QUEUE)
        for fault in "wild", "abort", "quit":
            done = self.ferry("run", "a.trace", "--plugin", self.faulty, "--json", "--vcd", "a.vcd",
                              fault=fault, status=1)
            report = json.loads(done.stdout)
            self.assertEqual((len(report["differences"]), report["error"]), (1, {
                "file": "a.trace", "line": 4, "cause": "the plugin ended the program"}))
            self.assertEqual(os.listdir(self.folder), ["a.trace"])

    def test_run_in_process_has_no_child_to_lose(self):
        self.write("a.trace", FILLS_A_QUEUE)
        done = self.ferry("run", "a.trace", "--plugin", self.faulty, "--in-process", fault="exit")
        self.assertNotIn("ended the program", done.stderr)

    def test_a_hung_child_does_not_outlive_ferry(self):
        self.write("a.trace", FILLS_A_QUEUE)
        with subprocess.Popen([*self.command, "run", "a.trace", "--plugin", self.faulty],
                              cwd=self.folder, stdout=subprocess.PIPE,
                              env={**self.env, "FAULT": "sleep"}) as run:
            self.assertIn(b"expected 0001", run.stdout.readline())
            run.send_signal(signal.SIGKILL)
            # The child has printed that line, and holds the pipe open for as long as it lives.
            self.assertEqual(run.communicate(timeout=300)[0], b"")

    def test_ctrl_c_ends_a_search_with_its_results(self):
        with subprocess.Popen([*self.command, "fuzz", "--plugin", self.example, "--json", "--time",
                               "600"], cwd=self.folder, env=self.env, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, start_new_session=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT,
                                                               signal.SIG_DFL)) as run:
            self.assertIn(b"fuzzing nds-ipc", run.stderr.readline())
            time.sleep(0.5)
            os.killpg(run.pid, signal.SIGINT)
            report = json.loads(run.communicate(timeout=300)[0])
        self.assertTrue(report["interrupted"])
        self.assertEqual(findings_of(report["devices"][0]), [("IPC-16", "broken")])

    def test_the_standard_streams_carry_bytes_unchanged(self):
        trace = "device ql-ipc\n# \x1a\r\nget speaker\nwait 1ms\n".encode("utf-16")
        self.write("a.trace", trace)
        self.ferry("run", "a.trace", "--vcd", "a.vcd")
        done = subprocess.run([*self.command, "run", "-", "--vcd", "-"], input=trace, env=self.env,
                              capture_output=True, check=True)
        self.assertEqual(done.stdout, (self.folder / "a.vcd").read_bytes())
        self.assertNotIn(b"\r", done.stdout)

    def test_an_output_may_replace_any_file_but_an_input(self):
        self.write("a.trace", FILLS_A_QUEUE)
        self.write("old.vcd", "old")
        self.ferry("run", "a.trace", "--vcd", "old.vcd", status=1)
        self.assertIn("$timescale", (self.folder / "old.vcd").read_text())
        done = self.ferry("run", "a.trace", "--vcd", "./a.trace", status=2)
        self.assertIn("would replace the input", done.stderr)
        self.assertEqual((self.folder / "a.trace").read_text(), FILLS_A_QUEUE)

    def test_what_cannot_be_done_is_refused_with_the_cause(self):
        self.write("findings/inputs/nds-ipc/one", "0123456789abcdef")
        self.write("text.dll", "no library")
        for arguments, cause in [
            (["merge"], "merge needs libFuzzer"),
            (["test", "--plugin", "absent.dll"], "No such file"),
            (["test", "--plugin", "text.dll"], "cannot load the plugin"),
            (["test", "--plugin", self.example, "-o", "text.dll/x"], "cannot write in the folder"),
            (["run", "findings"], "is a folder"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.ferry(*arguments, status=2).stderr)
        self.assertFalse((self.folder / "corpus").exists())


class Posix(OnEachSystem, ScratchCase):
    wild_write = "segmentation fault"

    @classmethod
    def setUpClass(cls):
        # A copy, since the tests of the builds change this one.
        top = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        with command_builds.locked("fallback"):
            builds_test.build_fallback()
            for name in "bin", "share":
                shutil.copytree(builds_test.GccTest.built / name, top / name, symlinks=True)
        cls.command = [top / "bin/ferry"]
        cls.env = dict(os.environ)
        cls.build_plugins("gcc", ".so")

    def test_it_finds_its_corpus_through_a_link_on_the_path(self):
        (self.folder / "bin").mkdir()
        (self.folder / "bin/ferry").symlink_to(self.command[0])
        self.execute("ferry", "test", "nds-ipc", env={"PATH": f"/absent::{self.folder}/bin"})


class Windows(OnEachSystem, ScratchCase):
    wild_write = "access violation"

    @classmethod
    def setUpClass(cls):
        ferry = cls.enterClassContext(command_builds.windows_command())
        cls.command, cls.env = ferry.command, ferry.env
        cls.build_plugins(command_builds.MINGW, ".dll")

    def spelt(self, name):
        return "Z:" + str(self.folder / name).replace("/", "\\")

    def test_paths_with_drives_and_backslashes(self):
        self.write("ゲーム/images/a b.nds", bytes(0x8000) + b"Z" * 0x18000)
        for image in r'"images\a b.nds"', f'"{self.spelt("ゲーム/images/a b.nds")}"':
            self.write("ゲーム/a.trace", READS_THE_CARD.format(image))
            for trace in r"ゲーム\a.trace", self.spelt("ゲーム/a.trace"), r"ゲーム\*.trace":
                self.assertIn("2 values compared, 0 mismatches", self.ferry("run", trace).stdout)
        shutil.copy(self.example, self.folder / "my é.dll")
        done = self.ferry("test", "--plugin", self.spelt("my é.dll"), "-o",
                          self.spelt("x/y") + "\\", status=1)
        self.assertIn(f'--plugin "{self.spelt("my é.dll")}" {self.spelt("x/y")}', done.stdout)
        self.assertEqual(os.listdir(self.folder / "x/y"), ["IPC-16.trace"])
        self.write("nds-ipc/inputs/one", bytes(16))
        self.assertIn("device nds-ipc", self.ferry("show", r"nds-ipc\inputs\one").stdout)
