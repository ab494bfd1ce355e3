"""Exported ROMs in Dolphin. Each run ends on the ROM's word, and not by the clock."""

import json
import platform
import re
import struct
from unittest import mock

from fuzz.rom.headless import dolphin
from fuzz.rom.headless.results import RunError
from fuzz.rom.tests.rom_case import RomCase, cases_of
from tools.testing.project import ROOT, ScratchCase

PI_RULES = (ROOT / "corpus/gc-pi/rules.trace").read_text()
HAS_JIT = platform.machine() == "x86_64"
RING = "w32 0C00300C {0:X}\nw32 0C003010 {1:X}\nw32 0C003014 {0:X}\n"


class Dolphin(RomCase):
    def test_the_rules_show_known_passes_and_known_differences(self):
        passing, failing = self.rules_by_outcome(PI_RULES, dolphin.run)
        self.assertIn(" 18 cases, ", self.exported)
        self.assertLessEqual({"PI-01", "PI-03", "PI-08", "PI-12", "PI-17b", "PI-19", "PI-20",
                              "PI-21", "PI-24"}, passing)
        self.assertLessEqual({"PI-09", "PI-13", "PI-22"}, failing)

    def test_only_the_flag_is_missing_from_a_wrap(self):
        trace = ("device gc-pi\n" + RING.format(0x100, 0x13C) +
                 "repeat 3 set burst 1\nr32 0C003014 = 04000120\nget ram 13C = 1\n")
        self.assertEqual(dolphin.run(self.export(trace)),
                         "ferry gc-pi: a.trace\nFAIL\ncases: 0 pass, 1 fail, 0 left out\n"
                         "values: 1 right, 1 wrong, 0 seen\n"
                         "6: FIFO_CURRENT 00000120, not 04000120\n")

    def test_every_kind_of_step_passes_where_dolphin_is_right(self):
        trace = (
            "device gc-pi\n" + RING.format(0x4E0, 0xFFC) +
            "set bursts A0 B0\nget ram 4FC = A7\nset burst 1 2 3 4 5 6 7 8\nget ram 53C = 8\n"
            "w32 0C008000 11111111\nset pipe-reset\nw8 0C008000 61\nw16 0C008FFE 0102\n"
            "get pipe-bytes = 3\nr32 0C00300C = 4E0\n"
            "repeat 8 w32 0C008000 A1A2A3A4\nget ram 541 = 0102A1A2\nr16 0C003016 = 0560\n"
            "set source 8 1\nr32 0C003000 = 00010100\nget irq = 0\nw32 0C003004 100\nwait 1ms\n"
            "get irq = 1\nget ram 500 = B0\n"
            # The case above leaves an interrupt, a mask, a ring, RAM and the pipe all in use.
            "device gc-pi\nr32 0C003000 = 00010000\nr32 0C003004 = 0\nr32 0C003010 = 0\n"
            "get pipe-bytes = 0\nget ram 540 = 0\nset burst 5\nget ram 0 = 5\n"
            "w32 0C003004 100\nset source 8 1\nset source 8 0\nget irq = 0\n")
        rom = self.export(trace)
        self.ferry("run", "a.trace")
        for jit in (False, True) if HAS_JIT else (False,):
            self.assertEqual(dolphin.run(rom, jit).splitlines()[1:], [
                "PASS", "cases: 2 pass, 0 fail, 0 left out", "values: 17 right, 0 wrong, 0 seen"])

    def test_cases_do_not_leak(self):
        disputed = (ROOT / "corpus/gc-pi/disputed.trace").read_text()
        self.assert_order_is_immaterial(cases_of(disputed), dolphin.run)

    def test_state_that_cannot_be_put_back_is_reported(self):
        report = dolphin.run(self.export("device gc-pi\nw32 0C003000 00010000\n"))
        self.assertIn("\n1: left CAUSE 00000000, was 00010000\n", report)

    def test_a_burst_that_goes_astray_ends_only_its_case(self):
        # This model wraps one burst before Dolphin does. The others would crash Dolphin, which
        # keeps the high bits of an address.
        report = dolphin.run(self.export(
            "device gc-pi model=legacy\n" + RING.format(0xDFFFE0, 0xE00000) +
            "repeat 2 set burst 0\nr32 0C003004\n"
            "device gc-pi\nw32 0C00300C 08000000\nrepeat 2 set burst 0\n"
            "device gc-pi\nw32 0C003014 04000020\nset burst 0\n"
            "device gc-pi\nr16 0C00302C = 2465\n"))
        self.assertEqual(report.splitlines()[2:], [
            "cases: 1 pass, 3 fail, 0 left out", "values: 1 right, 0 wrong, 0 seen",
            "5: gave up a burst to 00E00000", "9: gave up a burst to 08000000",
            "12: gave up a burst to 04000020"])

    def test_a_build_that_is_not_there_is_named(self):
        with mock.patch.dict("os.environ", DOLPHIN="./nothing"):
            self.assertRaisesRegex(RunError, "DOLPHIN is ./nothing", dolphin.run, self.folder)

    def test_a_wii_case_reaches_the_second_bank(self):
        report = dolphin.run(self.export(
            "device gc-pi model=wii ram-size=100 ram2-size=100\n" +
            RING.format(0x10000020, 0x10000020) +
            "set burst 7\nget ram 120 = 7\nr32 0C003014 = 30000020\n"))
        self.assertEqual(report.splitlines()[3:], [
            "values: 1 right, 1 wrong, 0 seen", "7: FIFO_CURRENT 10000020, not 30000020"])


class SuiteRom:
    """A .dol's table, as fuzz/rom/table.h lays it out."""

    CASE_WORDS, STEPS, RESTS = 8, 1, 6
    WRITE = 3

    def __init__(self, path):
        self.image = bytearray(path.read_bytes())
        self.table = struct.unpack_from(">I", self.image, 7 * 4)[0]
        count, self.first_case = self.words(12, 2)
        self.cases = [self.words(self.first_case + 4 * self.CASE_WORDS * i, self.CASE_WORDS)
                      for i in range(count)]

    def words(self, place, count):
        return list(struct.unpack_from(f">{count}I", self.image, self.table + place))

    def writes(self):
        """The address and value of each write to a register."""
        for case in self.cases:
            at = case[self.STEPS]
            while place := self.words(at, 1)[0] & ~1:
                kind, _, _, _, address, value = self.words(place, 6)
                if kind >> 24 == self.WRITE:
                    yield address, value
                at += 4

    def backwards(self):
        """With the cases in reverse order, and resting on nothing, as the first does."""
        image = self.image.copy()
        for i, case in enumerate(self.cases[::-1]):
            words = [*case[:self.RESTS], self.cases[0][self.RESTS], *case[self.RESTS + 1:]]
            struct.pack_into(f">{len(words)}I", image,
                             self.table + self.first_case + 4 * len(words) * i, *words)
        return image


def rules_by_verdict(report):
    rules = {}
    for rule, verdict in re.findall(r"(?m)^rule PI-(\S+) (\S+)", report):
        rules[verdict] = f"{rules.get(verdict, '')} {rule}".strip()
    return rules


def endings(report):
    """How and where each case ends, without the value, whose other bits may differ."""
    return dict(re.findall(r"(?m)^case (\S+) ([^:\n]*)", report.replace(" blocked ", " fail ")))


class Suite(ScratchCase):
    """The verdicts are those of Debian 12's Dolphin, 5.0-17995. On a GameCube, a case of PI-02
    meets a bit that an earlier case has left changed, so that rule cannot pass."""

    def check(self, console, verdicts, safe_codes):
        roms = json.loads(self.ferry("rom", "--suite", "gc-pi", "-o", ".", "--json").stdout)["roms"]
        [summary] = [rom for rom in roms if rom["console"] == console]
        path = self.folder / f"gc-pi-{console}.dol"
        rom = SuiteRom(path)
        self.assert_is_safe(rom, safe_codes)

        report = dolphin.run(path, HAS_JIT)
        self.assertEqual(rules_by_verdict(report), verdicts)
        forward = endings(report)
        self.assertEqual(len(forward), summary["cases"])
        self.assertFalse([name for name in forward if re.search("legacy|power-on", name)])

        path.write_bytes(rom.backwards())
        backward = endings(dolphin.run(path, HAS_JIT))
        self.assertEqual(list(backward), list(forward)[::-1])
        # Dolphin loses the reset button's bit for good. Only that may cost a case its verdict.
        lost = {name for name in forward if "skipped" in forward[name] + backward[name]}
        self.assertFalse([name for name in lost if not re.search("/up-|/released-no-", name)])
        for name in forward.keys() - lost:
            self.assertEqual(forward[name], backward[name], name)

    def assert_is_safe(self, rom, safe_codes):
        written = {}
        for address, value in rom.writes():
            written.setdefault(address & 0xFC, set()).add(value)
        self.assertEqual(written.keys(),
                         {0x00, 0x04, 0x0C, 0x10, 0x14, 0x18, 0x1C, 0x20, 0x24, 0x2C})
        self.assertEqual(written[0x18], {0, 1})
        self.assertEqual({code & ~safe_codes for code in written[0x24]}, {7})

    def test_the_gamecube_rom(self):
        self.check("gamecube", {
            "pass": "01 03 08 11 12 17 17b 18 19 20 21 23 23b",
            "broken": "04 05 09 13 22",
            "unsettled": "07 22b 25 25b 26",
            "blocked": "10 14 15 20b 24",
            "untested": "02 03b 04b 04c 06 06b 16 16b 21b 21c 21d 22c 27 27b 28 28b 29",
        }, safe_codes=0xFFFFFFF8)

    def test_the_wii_rom(self):
        self.check("wii", {
            "pass": "01 02 03 04c 08 11 12 17 17b 18 19 20 20b 23 23b",
            "broken": "04 05 09 13 22",
            "unsettled": "07 21d 22b 25 25b 26",
            "blocked": "04b 10 14 15 24",
            "untested": "03b 06 06b 16 16b 21 21b 21c 22c 27 27b 28 28b 29",
        }, safe_codes=0)
