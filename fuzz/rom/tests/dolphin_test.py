"""Exported ROMs in Dolphin. Each run ends on the ROM's word, and not by the clock."""

import platform

from fuzz.rom.headless import dolphin
from fuzz.rom.tests.rom_case import RomCase, cases_of
from tools.testing.project import ROOT

PI_RULES = (ROOT / "corpus/gc-pi/rules.trace").read_text()
RING = "w32 0C00300C {0:X}\nw32 0C003010 {1:X}\nw32 0C003014 {0:X}\n"


class Dolphin(RomCase):
    def test_the_rules_show_known_passes_and_known_differences(self):
        passing, failing = self.rules_by_outcome(PI_RULES, dolphin.run)
        self.assertLessEqual({"PI-12", "PI-17b", "PI-21", "PI-24"}, passing)
        self.assertLessEqual({"PI-09", "PI-13"}, failing)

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
        for jit in (False, True) if platform.machine() == "x86_64" else (False,):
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

    def test_a_wii_case_reaches_the_second_bank(self):
        report = dolphin.run(self.export(
            "device gc-pi model=wii ram-size=100 ram2-size=100\n" +
            RING.format(0x10000020, 0x10000020) +
            "set burst 7\nget ram 120 = 7\nr32 0C003014 = 30000020\n"))
        self.assertEqual(report.splitlines()[3:], [
            "values: 1 right, 1 wrong, 0 seen", "7: FIFO_CURRENT 10000020, not 30000020"])
