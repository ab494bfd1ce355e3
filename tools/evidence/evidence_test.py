"""Holds the corpus to its floors: coverage, the spec pages, and a sample of mutants."""

import re
import subprocess
import unittest

from tools.evidence import coverage
from tools.evidence.parts import PARTS
from tools.testing.project import DEVICES, ROOT, ScratchCase

MUTANTS_OF_EACH_PART = 20
RULE = re.compile(r"^- \*\*([A-Z]+-\d+[a-z]?)\*\* \(([a-z ]+)\)", re.MULTILINE)


class CorpusTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        program = coverage.build_replay()
        done = coverage.replay(program, ["--rules", "--files-only"])
        if done.returncode != 0:
            raise AssertionError(f"the replay ended with status {done.returncode}: {done.stderr}")
        cls.coverage = coverage.measure(program)
        cls.rules = [line.split("\t") for line in done.stdout.splitlines() if "\t" in line]

    def test_reaches_every_line_and_nearly_every_branch(self):
        for part in PARTS:
            with self.subTest(part):
                reached = self.coverage.of([part])
                self.assertTrue(reached.meets_floor(), "\n".join(coverage.misses(reached)))

    def test_oracles_cite_the_spec_pages_at_their_evidence_levels(self):
        for device in DEVICES:
            with self.subTest(device):
                page = dict(RULE.findall((ROOT / f"docs/spec/{device}.md").read_text()))
                cited = {rule: level for name, rule, level, _ in self.rules if name == device}
                self.assertTrue(cited)
                self.assertEqual(cited, {rule: page.get(rule) for rule in cited})

    def test_exercises_every_rule(self):
        self.assertEqual([rule for _, rule, _, state in self.rules if state != "exercised"], [])

    def test_kills_a_sample_of_mutants(self):
        done = subprocess.run([ROOT / "tools/mutate", "--sample", str(MUTANTS_OF_EACH_PART)],
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        tried = re.findall(r"^all +\d+ +(\d+) ", done.stdout, re.MULTILINE)
        self.assertEqual(tried, [str(MUTANTS_OF_EACH_PART * len(PARTS))] * 2)


class ReplayTest(ScratchCase):
    """The replay must be able to fail."""

    def replay(self, files, *options, status):
        names = [self.write(name, content) for name, content in files.items()]
        return self.execute(coverage.build_replay(), *options, input="\r\n".join(names),
                            status=status)

    def test_stops_at_the_first_difference(self):
        wrong = "device nds-ipc\narm9 r16 04000184 = 0100\n"
        done = self.replay({"nds-ipc/a.trace": wrong, "nds-ipc/b.trace": wrong}, status=1)
        self.assertEqual(done.stderr, "nds-ipc/a.trace: line 2: IPCFIFOCNT: expected 0100, but the "
                                      "device gives 0101\n")

    def test_notices_other_limits_and_pins_them(self):
        trace = (ROOT / "corpus/gc-pi/states.trace").read_text()
        limits = (ROOT / "corpus/gc-pi/states.limits").read_text()
        for changed in limits.replace("00-3F", "00-7F", 1), limits + "more\n", "":
            files = {"gc-pi/states.trace": trace, "gc-pi/states.limits": changed}
            self.assertIn("--pin", self.replay(files, status=1).stderr)
        self.replay(files, "--pin", "--device", "gc-pi", status=0)
        self.assertEqual((self.folder / "gc-pi/states.limits").read_text(), limits)

    def test_writes_the_states_that_it_meets(self):
        self.replay({"nds-ipc/a.trace": "device nds-ipc\ndevice nds-ipc\narm9 w16 04000180 0F00"},
                    "--states", "states", "--device", "nds-ipc", status=0)
        first, second = (bytes.fromhex(line.split()[-1])
                         for line in (self.folder / "states").read_text().splitlines())
        self.assertEqual(first[:12], b"FRRYNIPC\1\0\0\0")
        self.assertEqual(second[:12], b"FRRYNIPC\1\0\0\x0F")

    def test_refuses_bad_usage(self):
        files = {"nds-ipc/a.trace": "device nds-ipc"}
        self.assertIn("no file", self.replay(files, "--device", "gc-pi", status=2).stderr)
        self.assertIn("no such device", self.replay(files, "--device", "nes", status=2).stderr)
        self.assertIn("usage", self.replay(files, "--states", status=2).stderr)
        self.assertIn("none/states", self.replay(files, "--states", "none/states", status=2).stderr)
