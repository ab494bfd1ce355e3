"""ferry fuzz, show and merge on ferry's own devices. Runs are seeded, and end by count."""

import json
import os
import resource
import signal
import subprocess
import time

from fuzz.cli.tests.plugins import SEEDED
from tools.testing.project import DEVICES, FERRY, FERRY_SANITIZED, ROOT, ScratchCase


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
            "reset", "wait 2044352902"])
        self.assertIn("give --device", self.ferry("show", name, status=2).stderr)

    def test_an_interrupted_run_reports_resumes_and_merges(self):
        kept = self.folder / "my out/inputs/nds-ipc"
        with subprocess.Popen([FERRY_SANITIZED, "fuzz", "nds-ipc", "--time", "600", "--jobs", "2",
                               "--empty", "--out", "my out", "--json"], cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                              start_new_session=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT,
                                                               signal.SIG_DFL)) as run:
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

    def test_a_hangup_keeps_the_results(self):
        with subprocess.Popen([FERRY_SANITIZED, "fuzz", "nds-ipc", "--time", "600", "--empty",
                               "--json"], cwd=self.folder, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL, start_new_session=True,
                              preexec_fn=lambda: signal.signal(signal.SIGHUP,
                                                               signal.SIG_DFL)) as run:
            while run.poll() is None and len(list(self.folder.glob("*/inputs/*/*"))) < 10:
                time.sleep(0.05)
            os.killpg(run.pid, signal.SIGHUP)
            report = json.loads(run.communicate(timeout=60)[0])
        self.assertEqual((run.returncode, report["interrupted"], report["devices"][0]["findings"]),
                         (0, True, []))

    def test_a_seed_gives_one_search_whatever_order_the_files_are_listed_in(self):
        inputs = list(enumerate(sorted(ROOT.glob("corpus/nds-ipc/inputs/*"))))
        operations = set()
        for corpus, files in ("a", inputs), ("b", inputs[::-1]), ("with,comma", inputs):
            for number, path in files:
                self.write(f"{corpus}/nds-ipc/inputs/{corpus}{number:04}", path.read_bytes())
            done = self.ferry("fuzz", "nds-ipc", "--corpus", corpus, "--out", corpus + ".out",
                              "--json", *SEEDED, "1000")
            report = json.loads(done.stdout)["devices"][0]
            self.assertGreaterEqual(report["sequences"] - report["new_sequences"], len(inputs))
            if "," not in corpus:
                operations.add(report["operations"])
        self.assertEqual(len(operations), 1)

    def test_a_run_that_stays_in_its_corpus_says_so(self):
        said = "never got past its corpus"
        self.assertIn(said, self.ferry("fuzz", "nds-ipc", *SEEDED, "10").stdout)
        self.assertNotIn(said, self.ferry("fuzz", "nds-ipc", *SEEDED, "1000").stdout)

    def test_inputs_that_cannot_be_written_fail_the_run(self):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

        done = self.ferry("fuzz", "nds-ipc", "--empty", *SEEDED, "300", status=2,
                          preexec_fn=fill_disk)
        self.assertIn("could not be written", done.stderr)
        self.assertEqual([path for path in self.folder.glob("**/*") if path.is_file()], [])

    def test_a_merge_that_ran_no_input_fails(self):
        self.write("found/inputs/nds-ipc/new", bytes(range(64)))
        self.write("no_shell.c", "int system(const char *command) { return 127 << 8; }")
        self.execute("cc", "-shared", "-fPIC", "no_shell.c", "-o", "no_shell.so")
        done = self.ferry("merge", "--from", "found", "--into", "kept", status=2,
                          env={**os.environ, "LD_PRELOAD": str(self.folder / "no_shell.so")})
        self.assertIn("it needs /bin/sh", done.stderr)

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
        for command in ["test", "fuzz", "run", "check", "show", "rom", "list", "merge"]:
            self.assertIn(f"  {command} ", self.ferry("--help").stdout)
            self.assertIn(f"usage: ferry {command}", self.ferry(command, "--help").stdout)
        self.assertRegex(self.ferry("list", "nds-ipc").stdout, r"IPCFIFORECV +04100000")
        listed = json.loads(self.ferry("list", "--json").stdout)["devices"]
        self.assertEqual(sorted(device["name"] for device in listed), DEVICES)
