"""The QL's ROMs: what goes into them, and what they report under Unicorn and in sQLux."""

import json
import random
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from fuzz.rom.headless import sqlux, unicorn
from fuzz.rom.headless.ql import block_in
from fuzz.rom.headless.results import RunError
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library
from tools.testing.project import FERRY, ROOT, ScratchCase

START = "device ql-ipc\nw8 18003 01\nwait 20ms\n"
ENTER, RIGHT, ESCAPE, LETTER_A = (1, 0), (1, 4), (1, 3), (4, 4)
FINISHED, AFTER_THE_RUN = 2, 60_000

# The planted faults of fuzz/devices/ql_ipc/faults.txt, and the rules that each must break.
FAULTS = {
    "busy-never-set": ["QL-03"],
    "release-sends-a-bit": ["QL-07"],  # which leaves the link a bit out of step
    "command-times-out": ["QL-09"],
    "baud-takes-a-byte,test-is-a-stub,kill-ignored": ["QL-11", "QL-15", "QL-26"],
    "kill-ignored,second-sound-ignored": ["QL-26"],  # only a reset can stop this one's sounds
    "reply-word-high-first,duration-ignored": ["QL-06", "QL-28"],
    "clock-crawl,data-is-the-ipcs,p26-tied-low": [],
}


def rules(block, verdict):
    return re.findall(rf"(?m)^rule (\S+) {verdict}", block.text)


def tap(key, when):
    return [(when, *key, 1), (when + 250, *key, 0)]


def colours(ram, row):
    """Those in a row of text, with green 4, red 2 and blue 1."""
    line = ram[(8 + 10 * row) * 128:][:8 * 128]
    return {(high >> shift & 2) << 1 | low >> shift & 3
            for high, low in zip(line[::2], line[1::2]) for shift in (0, 2, 4, 6)} - {0}


class QlCase(ScratchCase):
    def export(self, trace, *flags, status=0):
        self.done = self.ferry("rom", self.write("a.trace", trace), "-o", "a.rom", *flags,
                               status=status)
        return self.folder / "a.rom"


class Export(QlCase):
    def test_the_image_fills_the_rom_port_and_has_its_header(self):
        rom = self.export(START + "send F 5A\nrecv 5A\n").read_bytes()
        self.assertEqual((len(rom), rom[:4].hex()), (0x4000, "4afb0001"))
        self.assertEqual(self.done.stdout,
                         "a.rom: 1 case, 1 value to compare, 0 to show; results at 0003C000\n")

    def test_what_a_guest_cannot_perform_is_refused_by_line(self):
        refused = [
            (START + "set key 4 4 1", "a hand on the keyboard"),
            (START + "set serial 1 41", "a sender"),
            (START + "set type 41", "only a host"),
            (START + "get speaker", "cannot hear"),
            (START + "get ipl = 0", "cannot see ipl"),
            ("device ql-ipc write-port=18023", "WRITE at 18003"),
            (START + "w32 18000 0000000E", "set the clock"),
            (START + "w16 18002 100E", "microdrives"),
            ("device ql-ipc\nr8 18020 = 00", "power-on"),
            (START + "send E\nrecv 8B00", "power-on"),
            (START + "w8 18003 0E\nr8 18020 = 40/40", "exact time"),
            (START + "send A 0B0B 0000 0002 0000 1\nrecv 00/00\nwait 5ms\nsend 1\nrecv 02/02",
             "exact time"),
            (START + "repeat 1000 send B B B B B B B B B", "too many"),
        ]
        whole, lines = "", []
        for trace, _ in refused:
            whole += trace + "\n"
            lines.append(whole.count("\n"))
        self.export(whole, status=2)
        errors = self.done.stderr.splitlines()
        self.assertEqual(len(errors), len(refused) + 1)
        for error, line, (_, cause) in zip(errors, lines, refused):
            self.assertRegex(error, f"a.trace:{line}: .*{cause}")

    def test_a_trace_that_does_not_fit_is_refused(self):
        numbers = random.Random(1)
        lines = "".join(f"send F {numbers.getrandbits(8):02X} FF F{numbers.getrandbits(8):02X}\n"
                        f"recv 00/00\nwait {numbers.getrandbits(24)}\n" for _ in range(600))
        self.export(START + lines * 2, status=2)
        self.assertIn("the ROM is full", self.done.stderr)
        self.assertFalse((self.folder / "a.rom").exists())

    def test_a_suite_that_does_not_fit_loses_cases_and_no_rule(self):
        def made():
            done = self.execute(self.folder / "bin/ferry", "rom", "--suite", "ql-ipc", "-o", ".",
                                "--json")
            return json.loads(done.stdout)["roms"][0]

        suite = self.folder / "share/ferry/corpus/ql-ipc/suite"
        shutil.copytree(ROOT / "corpus/ql-ipc/suite", suite)
        (self.folder / "bin").mkdir()
        shutil.copy(FERRY, self.folder / "bin")
        before = made()
        numbers = random.Random(2)
        with open(suite / "index.suite", "a") as index:
            for case in range(40):
                index.write(f"case QL-15/added-{case}: it must\nrests QL-15/bytes\n"
                            "device ql-ipc\nboot\n")
                for byte in numbers.sample(range(256), 60):
                    index.write(f"send F {byte:02X}\nrecv {byte:02X}\n")
        after = made()
        crowded = [case["case"] for case in after["left_out"] if "no room" in case["cause"]]
        self.assertEqual(after["rules"], before["rules"])
        self.assertIn("QL-15/added-39", crowded)
        self.assertNotIn("QL-15/added-0", crowded)
        self.assertNotIn("QL-15/bytes", crowded)


class InEmulators(QlCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="ferry-")
        cls.addClassCleanup(scratch.cleanup)
        cls.shared = Path(scratch.name)
        made = subprocess.run([FERRY, "rom", "--suite", "ql-ipc", "-o", cls.shared, "--json"],
                              capture_output=True, check=True)
        cls.made = json.loads(made.stdout)["roms"][0]
        cls.rom = cls.shared / "ql-ipc.rom"
        cls.machine = unicorn.build(cls.shared / "machine")

    def ram_after(self, rom, **options):
        ram, code = unicorn.play(self.machine, rom, **options)
        self.assertEqual(self.beyond_a_68000(code), [])
        return ram

    def beyond_a_68000(self, code):
        """Unicorn's 68000 also takes some of the 68020's instructions and addressing modes."""
        listing = self.execute("m68k-linux-gnu-objdump", "-D", "-b", "binary", "-m", "m68k:68000",
                               self.write("code", code)).stdout
        return re.findall(r"\.short.*|\S+:[wl]:[248]\S*|\S+\)@\(\S*", listing)

    def assert_passes_whole(self, block):
        self.assertEqual((block.state, block.cases_passed), (FINISHED, self.made["cases"]),
                         block.text)
        self.assertCountEqual(rules(block, "pass"), self.made["rules"])

    def test_the_suite_passes_whole_with_ferry(self):
        ram = self.ram_after(self.rom)
        self.assert_passes_whole(block_in(ram))
        self.assertGreaterEqual(len(self.made["rules"]), 24)
        self.assertEqual(colours(ram, 1), {4}, "the score is green")

    def test_planted_faults_are_named_under_their_rules(self):
        library = build_library("ql-ipc", read_faults("ql-ipc"))
        machine = unicorn.build(self.folder / "faulty", library)
        for faults, broken in FAULTS.items():
            with self.subTest(faults):
                ram, _ = unicorn.play(machine, self.rom, faults=faults)
                self.assertEqual(rules(block_in(ram), "broken"), broken)
                self.assertEqual(colours(ram, 1), {2} if broken else {4})
                self.assertNotIn(" skipped ", block_in(ram).text)

        with self.subTest("zeros pass nothing on a link that always reads 0 outside a reply"):
            block = block_in(unicorn.play(machine, self.rom, faults="no-echo")[0])
            self.assertEqual(rules(block, "broken"), [])
            self.assertIn("QL-11", rules(block, "untested"))

    def test_a_key_that_is_held_at_first_is_waited_for(self):
        keys = [(0, *LETTER_A, 1), (4000, *LETTER_A, 0)]
        self.assert_passes_whole(block_in(self.ram_after(self.rom, keys=keys)))

    def test_keys_that_are_stuck_or_tapped_break_no_rule(self):
        taps = [event for when in range(3000, 30_000, 730) for event in tap(LETTER_A, when)]
        for keys, cause in [([(0, *LETTER_A, 1)], "a key is down"), (taps, "a key was pressed")]:
            block = block_in(self.ram_after(self.rom, keys=keys))
            self.assertEqual((block.state, block.cases_failed), (FINISHED, 0), block.text)
            self.assertIn(f" skipped {cause}", block.text)

    def test_the_keys_open_a_rule_and_the_code(self):
        opening = tap(RIGHT, AFTER_THE_RUN) + tap(ENTER, AFTER_THE_RUN + 4000)
        ram = self.ram_after(self.rom, keys=opening + tap(LETTER_A, AFTER_THE_RUN + 8000))
        self.assertEqual(colours(ram, 0), {4}, "a rule that passes is headed in green")
        ram = self.ram_after(self.rom, keys=tap(ESCAPE, AFTER_THE_RUN)
                             + tap(LETTER_A, AFTER_THE_RUN + 9000))
        self.assertEqual(set().union(*(colours(ram, row) for row in range(24))), {6, 7},
                         "only the code's page is all yellow and white")

    def test_a_trace_is_reported_by_line_and_each_case_starts_clean(self):
        endless_sound_then_half_a_nibble = "send A 4444 0000 0000 0000\nw8 18003 0C\nwait 5ms\n"
        trace = (START + "send F 5A\nrecv 5B\nr8 18020\n" + endless_sound_then_half_a_nibble
                 + START + "send 1\nrecv 40\nsend 0\nw8 18003 0E\n"
                 + START + "repeat 3 send F 12 FF B B B B\nsend F C3\nrecv C3\n")
        block = block_in(self.ram_after(self.export(trace)))
        self.assertEqual(block.text.splitlines()[1:], [
            "FAIL", "cases: 2 pass, 1 fail, 0 left out", "values: 2 right, 1 wrong, 1 seen",
            "5: reply 5A, not 5B", "6: IPCRD 00"])

    def test_the_firmware_s_own_replies_pass(self):
        rom = self.export((ROOT / "corpus/ql-ipc/firmware.trace").read_text(), "--skip")
        self.assertEqual(block_in(self.ram_after(rom)).text.splitlines()[1], "PASS")

    def test_the_machine_takes_only_what_a_68000_does(self):
        for code, complaint in [("49C0", "exception|short"),  # extb.l d0
                                ("4C010800", "exception|short"),  # muls.l d1,d0
                                ("41F00400", ":w:4"),  # lea (a0,d0.w*4),a0
                                ("303900020001", "address error"),
                                ("13C000018020", "other hardware")]:
            self.write("a.rom", bytes.fromhex("4AFB0001 0000 0008" + code + "60FE"))
            with self.subTest(code), self.assertRaisesRegex((RunError, AssertionError), complaint):
                self.ram_after(self.folder / "a.rom", seconds=1)

    @unittest.skipUnless(sqlux.is_available(), sqlux.MISSING)
    def test_the_suite_passes_whole_in_an_sqlux_that_has_ferry(self):
        self.assert_passes_whole(sqlux.run(self.rom))
