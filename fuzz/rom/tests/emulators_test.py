"""Exported ROMs in real emulators. Each run ends on the ROM's word, and not by the clock."""

import os
import platform
import re
import struct
import unittest
import zlib

from fuzz.rom.headless import desmume, dolphin, melonds
from fuzz.rom.headless.results import RunError, block_report
from tools.testing.project import INCLUDES, ROOT, ScratchCase, sources

IPC_RULES = (ROOT / "corpus/nds-ipc/rules.trace").read_text()
PI_RULES = (ROOT / "corpus/gc-pi/rules.trace").read_text()
RING = "w32 0C00300C {0:X}\nw32 0C003010 {1:X}\nw32 0C003014 {0:X}\n"


def cases_of(trace):
    """Each case, with the comment above it."""
    return [part.strip() + "\n" for part in trace.split("\n\n") if re.search("(?m)^device", part)]


def findings(cases, report):
    """For each case, the report's lines about it, numbered from its own start."""
    lines = [(int(line), rest) for line, rest in re.findall(r"(?m)^(\d+): (.*)", report)]
    found, start = {}, 0
    for case in cases:
        size = case.count("\n")
        found[case] = [(line - start, rest) for line, rest in lines if 0 < line - start <= size]
        start += size
    return found


class RomCase(ScratchCase):
    def export(self, trace, *flags):
        self.exported = self.ferry("rom", self.write("a.trace", trace), "-o", "rom", *flags).stdout
        return self.folder / "rom"

    def rules_by_outcome(self, trace, play):
        """The rules that head cases which pass, and those that head cases which fail."""
        cases = cases_of(trace)
        found = findings(cases, play(self.export("".join(cases), "--skip")))
        left_out = findings(cases, re.sub(r"(?m)^a.trace:", "", self.exported))
        passing, failing = set(), set()
        for case in cases:
            if not left_out[case]:
                wrong = any(", not " in rest for _, rest in found[case])
                heading = case[:case.index("device ")]
                (failing if wrong else passing).update(re.findall(r"[A-Z]+-\d+b?", heading))
        return passing, failing

    def assert_order_is_immaterial(self, cases, play):
        forward, backward = [findings(order, play(self.export("".join(order), "--skip")))
                             for order in (cases, cases[::-1])]
        self.assertEqual(forward, backward)
        self.assertTrue(any(forward.values()))
        self.assertNotIn("left ", str(list(forward.values())))


def in_desmume(rom):
    return block_report(desmume.run(rom)[0])


class DeSmuME(RomCase):
    def test_the_rules_show_known_passes_and_known_differences(self):
        passing, failing = self.rules_by_outcome(IPC_RULES, in_desmume)
        self.assertLessEqual({"IPC-02", "IPC-10", "IPC-12", "IPC-18", "IPC-21", "IPC-22", "IPC-24",
                              "IPC-27"}, passing - failing)
        self.assertLessEqual({"IPC-11", "IPC-16", "IPC-23", "IPC-31"}, failing)

    def test_cases_do_not_leak(self):
        disputed = (ROOT / "corpus/nds-ipc/disputed.trace").read_text()
        self.assert_order_is_immaterial(cases_of(IPC_RULES) + cases_of(disputed), in_desmume)

    def test_the_result_block_and_the_screen(self):
        block, picture = desmume.run(self.export(
            "device nds-ipc\n"
            "arm7 w16 04000181 0500\n"
            "wait 5ms\n"
            "arm9 r16 04000180\n"
            "arm9 until r8 04000180 = F5/0F\n"
            "repeat 0 arm9 r16 04000180 = 1\n"
            "device nds-ipc\n"
            "reload\n"
            "device nds-ipc\n"
            "repeat 3 arm7 r16 04000184 = 8000/FF00\n"
            "repeat 2 get arm7.irq = 0\n", "--skip"))
        self.assertEqual(vars(block), {
            "version": 1, "state": 2, "line": 9, "cases_passed": 1, "cases_failed": 1,
            "cases_left_out": 1, "values_right": 3, "values_wrong": 3, "values_seen": 1,
            "leftovers": 0, "lines_unlisted": 0,
            "text": "ferry nds-ipc: a.trace\nFAIL\ncases: 1 pass, 1 fail, 1 left out\n"
                    "values: 3 right, 3 wrong, 1 seen\n"
                    "10: IPCFIFOCNT 0101, not 8000/FF00\n4: IPCSYNC 0005\n"})
        self.assertEqual(ink_of_rows(picture)[:8],
                         ["red"] * 4 + [None, "red", "yellow", None])

    def test_values_seen_do_not_crowd_out_wrong_ones(self):
        block, _ = desmume.run(self.export(
            "device nds-ipc\nrepeat 2000 arm9 r16 04000180\narm9 r16 04000180 = 1\n"))
        lines = block.report().splitlines()
        self.assertEqual(lines[4], "3: IPCSYNC 0000, not 0001")
        self.assertEqual(lines.count("2: IPCSYNC 0000") + block.lines_unlisted, 2000)
        self.assertEqual(lines[-1], f"unlisted: {block.lines_unlisted}")

    def test_a_run_that_ends_early_tells_its_line(self):
        block, _ = desmume.run(self.export("device nds-ipc\nwait 2s\n"), frames=100)
        self.assertRaisesRegex(RunError, "still at line 2", block.report)

    def test_a_dead_arm7_is_reported(self):
        rom = self.export("device nds-ipc\n")
        image = bytearray(rom.read_bytes())
        branch_to_itself = 0xEAFFFFFE
        struct.pack_into("<I", image, struct.unpack_from("<I", image, 0x30)[0], branch_to_itself)
        rom.write_bytes(image)
        self.assertRegex(in_desmume(rom), r"\nSTOPPED\n(.*\n)*1: the ARM7 does not answer\n")

    def test_a_fuzzer_finding_exports_as_it_is(self):
        self.execute("clang", "-shared", "-fPIC", *INCLUDES, *sources("library"),
                     ROOT / "fuzz/cli/tests/faulty_plugin.c", "-o", "faulty.so")
        self.ferry("fuzz", "nds-ipc", "--plugin", "./faulty.so", "--seed", "1", "--jobs", "1",
                   "--time", "300", "--sequences", "2000", status=1,
                   env={**os.environ, "FAULT": "empty-zero"})
        finding = self.folder / "findings/IPC-16.trace"
        self.ferry("rom", finding, "-o", "finding.nds")
        last = finding.read_text().count("\n")
        self.assertRegex(in_desmume(self.folder / "finding.nds"),
                         f"\n{last}: IPCFIFORECV 00000000, not ")


def ink_of_rows(picture):
    """The colour of each row of text, in a PNG from desmume.run."""
    pixels = zlib.decompress(picture[picture.index(b"IDAT") + 4:])
    names = {(1, 0, 0): "red", (1, 1, 0): "yellow", (0, 1, 0): "green", (1, 1, 1): "white"}
    stride = 1 + 3 * 256
    middles = [pixels[y * stride + 1:(y + 1) * stride] for y in range(3, 192, 8)]
    return [names.get(tuple(max(line[i::3]) // 128 for i in range(3))) for line in middles]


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


@unittest.skipUnless(melonds.is_available(), melonds.MISSING)
class MelonDS(RomCase):
    def test_the_rules_pass_whole_with_ferry(self):
        block, _ = melonds.run(self.export(IPC_RULES), with_ferry=True)
        self.assertIn("\nPASS\n", block_report(block))
        self.assertEqual((block.cases_passed, block.leftovers),
                         (len(re.findall("(?m)^device", IPC_RULES)), 0))

    def test_the_stock_console_differs_in_any_order(self):
        def play(rom):
            return block_report(melonds.run(rom, with_ferry=False)[0])

        self.assertLessEqual({"IPC-16", "IPC-25"}, self.rules_by_outcome(IPC_RULES, play)[1])
        self.assert_order_is_immaterial(cases_of(IPC_RULES), play)
