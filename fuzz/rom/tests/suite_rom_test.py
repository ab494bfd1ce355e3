"""What all suite ROMs share, seen in nds-ipc's under DeSmuME: verdicts, pages and the code."""

import itertools
import json
import re
import struct
import subprocess
import sys
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from fuzz.rom.headless import desmume
from fuzz.rom.headless.results import RunError, has_failed, log_report
from fuzz.rom.tests.ds_screen import screen_of_png, screen_of_rows
from tools.testing.project import FERRY, ROOT, ScratchCase

# results/desmume/nds-ipc.txt gives the cause of each in DeSmuME's source.
BROKEN = ["IPC-05b", "IPC-11", "IPC-16", "IPC-23", "IPC-28", "IPC-29", "IPC-31"]
UNSETTLED = ["IPC-19", "IPC-30"]
MARKS = {"pass": ("+", "green"), "broken": ("X", "red"), "unsettled": ("?", "yellow"),
         "blocked": ("#", "blue"), "untested": (".", "white")}
ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

# Shown by ROMs of the first release that had codes. People keep photos of these.
CODE_OF_A_PASS = "10FY2 09472 GX0P7 2GPN8"
CODE_OF_NOODS = "10FY2 894QM H0TMW AMT36 G8179 4K244 0005H BDWAD 5AWJ1 5NM02 MAMRM 87CB"


@lru_cache(maxsize=None)
def exported(*flags):
    with TemporaryDirectory(prefix="ferry-") as folder:
        subprocess.run([FERRY, "rom", "--suite", "nds-ipc", "-o", folder, *flags], check=True,
                       stdout=subprocess.DEVNULL)
        return Path(folder, "nds-ipc.nds").read_bytes()


def verdicts_in(text):
    return dict(re.findall(r"(?m)^rule (\S+) (\w+)", text))


def having(verdict, text):
    return [rule for rule, given in verdicts_in(text).items() if given == verdict]


def press(console, key):
    console.run_frames(3, key)
    return screen_of_rows(console.run_frames(4))


class SuiteRomCase(ScratchCase):
    def rom_file(self, image):
        return self.folder / self.write("a.nds", bytes(image))

    def patched(self, image, old, new):
        """Changes some words of the program or its table."""
        old, new = (struct.pack(f"<{len(words)}I", *words) for words in (old, new))
        self.assertIn(old, image)
        return image.replace(old, new)

    def headless(self, image, *flags, status):
        return self.execute(sys.executable, "-m", "fuzz.rom.headless", "desmume",
                            self.rom_file(image), *flags, status=status, cwd=ROOT)

    def decoded(self, code, status):
        return json.loads(self.execute(FERRY, "decode", "--json", code, status=status).stdout)


class OneRun(SuiteRomCase):
    """These tests share a run, and a tour of its pages."""

    TOUR = ["down", "down", "right", "right", "a", "right", "b", "up", "left", "up", "up", "left",
            "a", "a", "b", "b"]

    @classmethod
    def setUpClass(cls):
        with TemporaryDirectory(prefix="ferry-") as folder:
            Path(folder, "a.nds").write_bytes(exported())
            with desmume.booted(Path(folder, "a.nds")) as console:
                cls.block = console.finish()
                cls.grid = screen_of_rows(console.run_frames(2))
                cls.tour = [press(console, key) for key in cls.TOUR]
        cls.text = cls.block.report()

    def page(self, heading):
        return next(screen for screen in self.tour if screen.lines[0].startswith(heading))

    def test_known_verdicts(self):
        self.assertEqual(having("broken", self.text), BROKEN)
        self.assertEqual(having("unsettled", self.text), UNSETTLED)
        self.assertEqual(having("untested", self.text), ["IPC-02"])
        self.assertIn("\nrule IPC-17 blocked IPC-16\n", self.text)
        self.assertIn("\nrule IPC-01 pass\n", self.text)
        self.assertIn("\ncase IPC-16/last-word-arm7 fail 5 0 IPCFIFORECV: got 00000000\n",
                      self.text)
        self.assertTrue(has_failed(self.text))

    def test_the_header_counts_the_lines(self):
        outcomes = re.findall(r"(?m)^case \S+ (\w+)", self.text)
        block = self.block
        self.assertEqual((block.version, block.state, block.line, block.leftovers),
                         (2, 2, len(outcomes), 0))
        self.assertEqual((block.cases_passed, block.cases_failed),
                         (outcomes.count("pass"), len(outcomes) - outcomes.count("pass")))
        self.assertIn(f"\nvalues {block.values_right + block.values_wrong}\n", self.text)

    def test_the_grid_has_a_cell_for_each_rule(self):
        verdicts = verdicts_in(self.text)
        cells = [MARKS[given][0] + rule[len("IPC-"):].upper() for rule, given in verdicts.items()]
        heading, *rows, legend, _ = self.grid.paragraphs
        self.assertEqual(" ".join(rows).split(), cells)
        self.assertEqual([self.grid.ink_of(cell) for cell in cells],
                         [MARKS[given][1] for given in verdicts.values()])
        self.assertRegex(heading, r"^FERRY \S+: NDS-IPC ON A DS 20 OF 31 SETTLED RULES PASS$")
        self.assertEqual(legend,
                         "+ 23 PASS X 7 BROKEN ? 2 UNSETTLED # 6 BLOCKED . 1 NOT TESTABLE HERE")

    def test_the_keys_move_in_the_grid_and_between_pages(self):
        places = [screen.in_reverse or screen.lines[0].split(":")[0].split()[0]
                  for screen in self.tour]
        self.assertEqual(list(zip(self.TOUR, places)), [
            ("down", ">+08"), ("down", ">+14B"), ("right", ">+15"), ("right", ">X16"),
            ("a", "IPC-16"), ("right", "IPC-17"), ("b", ">#17"), ("up", ">+10"), ("left", ">+09B"),
            ("up", ">+03"), ("up", ">+03"), ("left", ">.02"), ("a", "IPC-02"), ("a", ">.02"),
            ("b", "FERRY"), ("b", ">.02")])
        self.assertEqual(self.tour[3].paragraphs[-2], self.page("IPC-16").paragraphs[1])

    def test_a_broken_rule_shows_the_expected_and_the_actual_value(self):
        counts = [len(re.findall(rf"(?m)^case IPC-16/\S+ {outcome}", self.text))
                  for outcome in ("pass", "fail")]
        self.assertEqual(self.page("IPC-16").paragraphs, [
            "IPC-16: BROKEN",
            "AN EMPTY READ RETURNS THE WORD LAST RECEIVED AND SETS THE ERROR FLAG",
            "LAST-WORD-ARM7 READING AN EMPTY QUEUE MUST RETURN THE WORD THAT WAS LAST RECEIVED",
            "STEP 5: IPCFIFORECV EXPECTED 000000AA ACTUAL 00000000",
            "CASES: {} PASS, {} DIFFER".format(*counts), "B: THE GRID < >: OTHER RULES"])

    def test_a_rule_with_no_verdict_says_why(self):
        self.assertEqual(self.page("IPC-17").paragraphs[::2],
                         ["IPC-17: BLOCKED", "BLOCKED BY IPC-16"])
        self.assertEqual(self.page("IPC-02").paragraphs[::2],
                         ["IPC-02: NOT TESTABLE HERE", "A GUEST STARTS TOO LATE TO SEE POWER-ON"])

    def test_the_code_on_the_screen_gives_the_answers_in_the_text(self):
        code = self.tour[-2].paragraphs[2]
        self.assertIn(f"\ncode {code}\n", self.text)
        answers = self.decoded(code, status=1)
        self.assertEqual((answers["device"], answers["console"], answers["same_suite"]),
                         ("nds-ipc", "ds", True))
        disputed = re.findall(r"\*\*(IPC-\w+)\*\* \(disputed\)",
                              (ROOT / "docs/spec/nds-ipc.md").read_text())
        self.assertEqual({rule["rule"]: rule["verdict"] for rule in answers["rules"]},
                         {rule: verdicts_in(self.text)[rule] for rule in BROKEN + disputed})
        for rule in answers["rules"]:
            first = re.search(rf"(?m)^case ({rule['rule']}/\S+) fail (\d+) .*got (\w+)", self.text)
            self.assertEqual([rule.get(member) for member in ("case", "step", "actual")],
                             [first[1], int(first[2]), f"{int(first[3], 16):X}"] if first else
                             [None] * 3)


class OwnRuns(SuiteRomCase):
    def test_pages_turn_by_themselves_until_a_key_is_pressed(self):
        # The ROM's clock runs 30 times too fast, so six seconds are 12 frames.
        image = self.patched(exported(), [33514], [33514 // 30])
        expected = ["GRID", *sorted(BROKEN + UNSETTLED), "CODE"]
        with desmume.booted(self.rom_file(image)) as console:
            console.finish()
            screens = [screen_of_rows(console.run_frames(4)) for _ in range(48)]
            names = [page_name(screen) for screen in screens if page_name(screen)]
            seen = [(name, len(list(run))) for name, run in itertools.groupby(names)][1:-1]
            start = expected.index(seen[0][0])
            self.assertGreaterEqual(len(seen), len(expected))
            self.assertEqual([name for name, _ in seen], (expected * 3)[start:start + len(seen)])
            self.assertLessEqual({looks for _, looks in seen}, {2, 3, 4})

            self.assertIn("GRID", (page_name(press(console, "b")) for _ in range(2)))
            console.run_frames(12, "right")  # it repeats, as far as the last rule
            self.assertEqual(screen_of_rows(console.run_frames(20)).in_reverse, ">+34")

    def test_a_hang_names_its_case(self):
        # A write that only IPC-32's cases make is repeated 2^32 - 1 times.
        image = self.patched(exported(), [1, 0, 0x04000189], [0xFFFFFFFF, 0, 0x04000189])
        done = self.headless(image, "--patience", "1", "--screenshot", self.folder / "a.png",
                             status=2)
        self.assertRegex(done.stdout, r"\ncase .*\nrunning IPC-32/\S+\n$")
        self.assertRegex(done.stderr, r"than case IPC-32/.*--without IPC-32'")
        self.assertEqual(screen_of_png((self.folder / "a.png").read_bytes()).paragraphs[1],
                         "RUNNING IPC-32")
        self.assertIn("--without IPC-32",
                      self.ferry("result", "-", input=done.stdout, status=2).stderr)

    def test_a_dead_arm7_names_its_case(self):
        image = bytearray(exported())
        branch_to_itself = 0xEAFFFFFE
        struct.pack_into("<I", image, struct.unpack_from("<I", image, 0x30)[0], branch_to_itself)
        done = self.headless(image, "--screenshot", self.folder / "a.png", status=2)
        case, rule = re.search(r"\nstopped ((\S+)/\S+) the ARM7 does not answer\n$",
                               done.stdout).groups()
        self.assertIn(f"stopped in case {case}: the ARM7", done.stderr)
        self.assertEqual(screen_of_png((self.folder / "a.png").read_bytes()).paragraphs[1:3],
                         [f"RUNNING {rule}".upper(),
                          f"stopped {case} the ARM7 does not answer".upper()])

    def test_a_rule_that_is_left_out_gets_no_other_accused(self):
        done = self.headless(exported("--without", ",".join(BROKEN)), "--keys", "right,a",
                             "--screenshot", self.folder / "a.png", status=0)
        self.assertEqual(having("untested", done.stdout), ["IPC-02", *BROKEN])
        self.assertEqual(having("broken", done.stdout), [])
        self.assertEqual(having("unsettled", done.stdout), UNSETTLED)
        self.assertIn("\nrule IPC-17 blocked IPC-16\n", done.stdout)
        self.assertIn("\nrule IPC-01 pass\n", done.stdout)
        self.assertEqual(screen_of_png((self.folder / "a.png").read_bytes()).lines[0],
                         "IPC-02: NOT TESTABLE HERE")
        self.execute(FERRY, "result", "-", input=done.stdout)


def page_name(screen):
    """None while it is being drawn."""
    if screen.lines[-1].startswith("A: OPEN") and "SETTLED RULES" in screen.lines[1]:
        return "GRID"
    if "PHOTO" in screen.lines[2]:
        return "CODE"
    found = re.fullmatch(r"IPC-(\w+)(: BROKEN| \(DISPUTED\): UNSETTLED)", screen.lines[0])
    return found and "IPC-" + found[1].lower()


class Codes(SuiteRomCase):
    def test_an_old_code_keeps_its_meaning(self):
        answers = self.decoded(CODE_OF_NOODS, status=1)
        self.assertEqual((answers["device"], answers["console"]), ("nds-ipc", "ds"))
        self.assertEqual([(rule["rule"], rule.get("step"), rule.get("actual"))
                          for rule in answers["rules"]], [
            ("IPC-17b", 7, "AA"), ("IPC-19", None, None), ("IPC-20", 5, "4101"),
            ("IPC-26b", 7, "20000"), ("IPC-30", None, None), ("IPC-31", 4, "A5"),
            ("IPC-32", 8, "5A00"), ("IPC-33", 5, "44")])

    def test_a_code_may_be_typed_loosely(self):
        loose = CODE_OF_A_PASS.lower().replace("0", "o").replace("1", "l").replace(" ", "-")
        answers = self.decoded(loose, status=0)
        self.assertEqual([rule["verdict"] for rule in answers["rules"]], ["pass"] * 7)

    def test_every_wrong_character_and_every_swap_is_refused(self):
        code = CODE_OF_A_PASS.replace(" ", "")
        slips = {code[:i] + wrong + code[i + 1:] for i in range(len(code)) for wrong in ALPHABET}
        slips |= {code[:i] + code[i + 1] + code[i] + code[i + 2:] for i in range(len(code) - 1)}
        slips.remove(code)
        self.assertEqual(len(slips), 20 * 31 + 19)
        for slip in sorted(slips):
            self.assertIn("checksum is wrong",
                          self.execute(FERRY, "decode", slip, status=2).stderr)

    def test_what_is_no_code_is_refused(self):
        for code, cause in [("", "checksum"), (CODE_OF_A_PASS[:-1], "checksum"),
                            ("10U", "character 3"), ("0" * 631, "longer than any")]:
            self.assertIn(cause, self.ferry("decode", code, status=2).stderr)


class Export(ScratchCase):
    def test_json_tells_what_is_in_the_rom_and_what_is_not(self):
        done = self.ferry("rom", "--suite", "nds-ipc", "-o", "roms", "--without", "IPC-16",
                          "--json")
        (rom,) = json.loads(done.stdout)["roms"]
        self.assertEqual([rom[member] for member in ("rom", "device", "console", "result_address")],
                         ["roms/nds-ipc.nds", "nds-ipc", "ds", "02120000"])
        self.assertEqual([path.name for path in (self.folder / "roms").iterdir()], ["nds-ipc.nds"])
        causes = {case["case"]: case["cause"] for case in rom["left_out"]}
        self.assertEqual(causes["IPC-16/last-word-arm7"], "the ROM was made without this rule")
        self.assertIn("other hardware", causes["IPC-19/last-arm7"])
        (suite,) = json.loads(self.execute(FERRY, "test", "nds-ipc", "--json").stdout)["devices"]
        kept = [(rule["rule"], case["name"]) for rule in suite["rules"] for case in rule["cases"]
                if case["name"] not in causes]
        self.assertEqual(rom["cases"], len(kept))
        self.assertEqual(sorted(rom["rules"]), sorted({rule for rule, _ in kept}))

    def test_bad_usage_writes_nothing(self):
        self.write("file", "old")
        every_rule = ",".join(re.findall(r"\*\*(IPC-\w+)\*\*",
                                         (ROOT / "docs/spec/nds-ipc.md").read_text()))
        for arguments, cause in [
            (["--suite", "nds-ipc"], "-o DIR"),
            (["--suite", "nds-ipc", "nds-pic", "-o", "roms"], "nds-pic"),
            (["--suite", "-o", "roms", "--without", "IPC-16,IPC-99"], "no rule 'IPC-99'"),
            (["--suite", "nds-ipc", "-o", "roms", "--without", every_rule], "no case is left"),
            (["--suite", "nds-ipc", "-o", "file", "--without", every_rule[7:]], "file"),
            (["a.trace", "-o", "roms", "--without", "IPC-16"], "usage"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.execute(FERRY, "rom", *arguments, status=2).stderr)
                self.assertEqual([path.name for path in self.folder.iterdir()], ["file"])
        self.assertEqual((self.folder / "file").read_text(), "old")


class Runner(ScratchCase):
    HEADING = "suite gc-pi wii 1.0.0 000\n"

    def test_a_log_that_ends_early_names_its_case(self):
        lines = ["version 2", self.HEADING, "running PI-01/a", "case PI-01/a pass",
                 "running PI-02/b"]
        with self.assertRaisesRegex(RunError, "case PI-02/b") as caught:
            log_report(f"12:00 ferry-rom: {line}" for line in lines)
        self.assertEqual(caught.exception.text,
                         self.HEADING + "case PI-01/a pass\nrunning PI-02/b\n")

    def test_a_run_that_compares_nothing_is_no_pass(self):
        self.assertRaisesRegex(RunError, "nothing", has_failed,
                               self.HEADING + "rule PI-01 untested\nvalues 0\n")

    def test_bad_usage(self):
        for flags, cause in [(["--keys", "a"], "needs --screenshot"),
                             (["--keys", "a,x", "--screenshot", "a.png"], "'x' is none of"),
                             (["--patience", "0"], "from 1 up")]:
            done = self.execute(sys.executable, "-m", "fuzz.rom.headless", "desmume", "a.nds",
                                *flags, status=2, cwd=ROOT)
            self.assertIn(cause, done.stderr)
