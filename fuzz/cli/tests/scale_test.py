"""Real sizes and lengths: in traces, in fuzzer inputs, and on plugins that are slow at them."""

import json
import struct
from pathlib import Path

from fuzz.cli.tests.plugins import (AUXSPICNT, BLOCK, CNT, JUMP, LARGE_OPTION, LIBRARY, OPTION,
                                    READ, RECV, SEEDED, SEND, SET, WAIT, WRITE, PluginCase, record)
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library
from tools.testing.project import FERRY, ROOT, ScratchCase

RARE = 0x5EED5EED

IPC = "device nds-ipc\narm9 w16 04000184 8000\narm7 w16 04000184 8000\n"
READ_WORD = ("arm9 w32 040001A8 {:08X}\narm9 w32 040001AC {:08X}\narm9 w32 040001A4 A7000000\n"
             "arm9 until r32 040001A4 = 00800000/00800000\narm9 r32 04100010 = {:08X}\n")


def read_word(address, value):
    command = struct.unpack("<2I", struct.pack(">BI3x", 0xB7, address))
    return READ_WORD.format(*command, value)


class Traces(ScratchCase):
    def test_a_block_runs_every_round_and_the_lines_after_it_keep_their_numbers(self):
        self.write("a.trace", "device gc-pi\nREPEAT 70000 # bursts\n\n  set burst 1\n"
                   "  repeat 2 set bursts 2 3\nEnd\nrepeat 0\nset burst 0\nend\n"
                   f"get burst-count = {5 * 70000:X}\nget burst-count = 0\n")
        for command in "run", "check":
            done = self.execute(FERRY, command, "a.trace", "--json", status=1)
            differences = json.loads(done.stdout)["differences"]
            self.assertEqual([each["line"] for each in differences], [11])

    def test_a_line_of_a_block_differs_once(self):
        block = "repeat 40\narm9 w32 04000188 1\narm9 r16 04000184 = 0/2\nend\n"
        out = self.ferry("run", self.write("a.trace", (IPC + block) * 2), status=1).stdout
        self.assertRegex(out, r"^a.trace:6: .*, in round 16\na.trace:13: .*, in round 16\n2 cases")

    def test_a_wait_may_take_years(self):
        self.ferry("run", "--vcd", "a.vcd", self.write(
            "a.trace", f"device nds-card image=addresses:9000\nwait 1000000000s\nwait {2 ** 61}\n"
            + read_word(0x8004, 0x8004)))

    def test_a_sparse_image_has_addresses_near_its_landmarks(self):
        filled = 0xFFFFC, 0x1FE000, 0x201FFC, 0x1FFFFFFC
        empty = 0x100000, 0x1FDFFC, 0x202000, 0x1FFFDFFC
        self.ferry("run", self.write(
            "a.trace", "device nds-card image=sparse:20000000,400000=1\n" + read_word(0x400000, 1)
            + "device nds-card image=sparse:20000000\n" + read_word(0x400000, 0x400000)
            + "".join([*(read_word(at, at) for at in filled), *(read_word(at, 0) for at in empty)])
            + "device nds-card image=sparse:300000\n" + read_word(0x3FFFFC, 0xFFFFFFFF)))

    def test_a_rom_takes_short_blocks_and_waits_alone(self):
        def rom(text, status):
            return self.ferry("rom", self.write("a.trace", IPC + text), "-o", "a.nds", "--json",
                              status=status).stdout

        block = "repeat {}\narm9 r16 04000180 = 0\nend\n"
        self.assertEqual(json.loads(rom(block.format(20), 0))["values_compared"], 20)
        self.assertIn("too many", rom(block.format(5000), 2))
        self.assertIn("at most 60 seconds", rom("wait 61s\n", 2))


class Inputs(ScratchCase):
    def show(self, device, *records):
        self.write("input", b"".join(records))
        shown = self.ferry("show", "--device", device, "input").stdout
        for command in "run", "check":
            self.ferry(command, self.write("a.trace", shown))
        return [line for line in shown.splitlines() if not line.startswith("#")]

    def test_the_first_kind_of_option_still_stops_at_2_mib_and_two_patterns(self):
        for kind, shown in (OPTION, "addresses:1FFF01"), (LARGE_OPTION, "sparse:20000000"):
            lines = self.show("nds-card", record(kind, a=0x20000000, b=2),
                              record(READ, size=1, a=AUXSPICNT))
            self.assertEqual(lines[0], f"device nds-card image={shown}")

    def test_a_jump_stops_short_of_a_power_of_two(self):
        lines = self.show("nds-card", record(WAIT, a=5), record(JUMP, a=32, b=10),
                          record(READ, size=1, a=AUXSPICNT))
        self.assertIn(f"wait {2 ** 32 - 10}", lines)

    def test_rounds_that_differ_only_in_their_values_show_as_one_block(self):
        lines = self.show("gc-pi", record(BLOCK, a=1000), record(SET, unit=2, size=1, a=7),
                          record(BLOCK), record(READ, size=2, a=0x0C00302C))
        self.assertLess(len(lines), 12, lines)
        self.assertIn("end", lines)


class Plugins(PluginCase):
    @classmethod
    def setUpClass(cls):
        cls.library = cls.build("-O1", ROOT / "fuzz/cli/tests/scale_plugin.c", *LIBRARY)

    def finding(self, fault, device, *inputs):
        """The lines of the one finding that these inputs make, which the suite does not."""
        for number, records in enumerate(inputs):
            self.write(f"corpus/{device}/inputs/{number}", b"".join(records))
        report = self.report(fault, "fuzz", device, "--corpus", "corpus", *SEEDED, "1")
        self.assertEqual(report["suite"]["verdicts"]["broken"], 0)
        found, = report["findings"]
        self.assertTrue(found["confirmed"])
        self.ferry("check", found["file"])
        return Path(self.folder, found["file"]).read_text().splitlines()[1:]

    def test_a_stray_write_into_a_fixed_24_mib_is_traced_to_its_input(self):
        innocent = [[record(SET, unit=2, size=1, a=word)] * (1 + word % 3) for word in range(70)]
        guilty = [record(READ, size=2, a=0x0C003000), record(SET, unit=2, size=1, a=RARE)]
        self.assertEqual([line.split("#")[0].strip() for line in
                          self.finding("stray", "gc-pi", *innocent, guilty)],
                         ["device gc-pi", f"set burst {RARE:X}", "get ram 016DCBA8 = 00000000"])

    def test_a_stray_write_is_not_blamed_on_the_input_that_meets_it(self):
        guilty = [record(SET, unit=2, size=1, a=RARE)]
        # Each burst is next to the stray byte, and these inputs are longer, so they run later.
        innocent = [[record(WRITE, 0, 2, 0x0C003010, 0x01700000),
                     record(WRITE, 0, 2, 0x0C003014, 0x016DCB80), record(SET, 2, 1, word),
                     record(WRITE, 0, 2, 0x0C003014, 0x016DCBC0), record(SET, 2, 1, word)]
                    for word in range(3)]
        self.assertIn(f"set burst {RARE:X}", self.finding("stray", "gc-pi", guilty, *innocent))

    def test_a_16_bit_counter_shrinks_to_a_block(self):
        lines = self.finding("counter", "nds-ipc", [
            record(WRITE, 0, 1, CNT, 0x8404), record(WRITE, 1, 1, CNT, 0x8404),
            record(BLOCK, a=70000), record(WRITE, 0, 2, SEND, RARE), record(READ, 0, 1, CNT),
            record(READ, 1, 2, RECV), record(BLOCK), record(READ, 1, 1, CNT)])
        self.assertIn("repeat 65535", lines)
        self.assertLessEqual(len(lines), 9, lines)

    def test_a_late_fault_shrinks_to_one_wait(self):
        lines = self.finding("late", "nds-card", [
            record(JUMP, a=40, b=99), record(READ, 0, 1, AUXSPICNT),
            record(WRITE, 0, 2, AUXSPICNT, RARE), record(READ, 0, 1, AUXSPICNT)])
        self.assertEqual(lines[1], f"wait {2 ** 32}")
        self.assertEqual(len(lines), 4, lines)

    def test_a_late_fault_that_the_suite_finds_is_not_found_again(self):
        library = build_library("ql-ipc", read_faults("ql-ipc"))
        out = self.judge("bit-end-32-bits", "fuzz", "ql-ipc", *SEEDED, "3000", status=1,
                         library=library).stdout
        self.assertEqual(out.count(" breaks "), 1, out)
        self.assertIn("the search left late clocks out", out)

    def test_a_plugin_that_ticks_is_slow_and_not_hung(self):
        case = "device nds-card\nwait {}\narm9 w16 040001A0 8000\narm9 r16 040001A0 = 8000\n"
        self.write("a.trace", case.format("2s") + case.format(2 ** 40))
        done = self.judge("ticks", "run", "a.trace", status=0)
        self.assertIn(":6: case skipped: the plugin has no speed for long waits", done.stderr)
        self.assertIn("2 cases, 1 skipped, 1 value compared", done.stdout)
        self.assertIn("2 cases, 2 values", self.judge("", "run", "a.trace", status=0).stdout)
