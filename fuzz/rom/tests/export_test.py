"""ferry rom: what it accepts, what it refuses, and the files that it writes."""

import json
import re
import struct

from tools.testing.project import ROOT, ScratchCase

IPC = "device nds-ipc\nrepeat 2 arm9 r16 04000184 = 0101\nget arm7.irq\n"
PI = "device gc-pi\nr32 0C00302C = 246500B1\n"
RING_AT = "device gc-pi\nw32 0C003010 100\nw32 0C003014 {}\n"


def crc16(data):
    """CRC-16/MODBUS by long division, which is not how the exporter does it."""
    bits = "".join(f"{byte:08b}"[::-1] for byte in data)
    rest = (int(bits, 2) ^ 0xFFFF << len(bits) - 16) << 16
    while rest >> 16:
        rest ^= 0x18005 << rest.bit_length() - 17
    return int(f"{rest:016b}"[::-1], 2)


class Export(ScratchCase):
    def export(self, trace, *flags, out="out", status=0):
        return self.ferry("rom", self.write("a.trace", trace), "-o", out, *flags, status=status)

    def test_the_summary_counts_cases_and_values(self):
        self.assertEqual(self.export(IPC * 2, out="a.nds").stdout,
                         "a.nds: 2 cases, 4 values to compare, 2 to show; results at 02120000\n")

    def test_the_nds_header_is_whole_and_has_no_logo(self):
        self.export(IPC)
        rom = (self.folder / "out").read_bytes()
        arm9, _, _, size9, arm7, _, _, size7 = struct.unpack_from("<8I", rom, 0x20)
        self.assertEqual((arm9, arm9 + size9, arm7 + size7), (0x200, arm7, len(rom)))
        self.assertEqual(rom[0xC:0x10], b"####")
        self.assertEqual(rom[0xC0:0x15C], bytes(156))
        self.assertEqual(crc16(b"123456789"), 0x4B37)
        self.assertEqual(struct.unpack_from("<H", rom, 0x15E)[0], crc16(rom[:0x15E]))

    def test_the_dol_sections_are_aligned_and_fill_the_file(self):
        self.export(PI)
        rom = (self.folder / "out").read_bytes()
        words = struct.unpack_from(">57I", rom)
        self.assertEqual([word % 32 for word in words], [0] * 57)
        self.assertEqual(0x100 + sum(words[36:54]), len(rom))
        self.assertEqual(words[56], words[18])

    def test_what_a_guest_cannot_perform_is_refused_by_line(self):
        refused = [
            (PI + "reset", "cannot reset"),
            (PI + "reload", "cannot save"),
            (PI + "rewind 5", "turn time back"),
            (PI + "due 5", "no meaning"),
            (PI + "stray r32 0C004000", "other hardware"),
            (PI + "set reset-button 0\nset reset-button 1", "cannot press"),
            (PI + "set source 7 0\nset source 7 1", "cannot raise"),
            (PI + "set source E 1", "on a Wii only"),
            ("device gc-pi model=legacy\nset source 0 1", "older layout"),
            (PI + "set error 4 100", "only error"),
            (PI + "set error 3 104", "only error"),
            (PI + "set error 3 00E00000", "only error"),
            (PI + "get dropped", "cannot see"),
            (PI + "w32 0C003018 1\nget abort", "ended it with a 0"),
            (PI + "set source B 1\nw32 0C003018 1", "beside aborts"),
            (PI + "get burst-count\nset source 9 1", "beside aborts"),
            (PI + "set burst 1\nget burst-count", "End is above"),
            (PI + "set burst 1 2", "one word or eight"),
            (PI + "w8 0C008000 1\nset burst 1", "bytes are waiting"),
            (PI + "w32 0C003024 6", "could reset"),
            (PI + "w32 0C003024 5", "could reset"),
            (PI + "w8 0C003027 7", "could reset"),
            (RING_AT.format("00DFFFE0") + "set burst 1\nset burst 1", "the ROM itself"),
            (RING_AT.format("00FDFFE0") + "w8 0C008000 1", "the ROM itself"),
            (RING_AT.format("017FFFC0") + "repeat 3 set burst 1", "outside RAM"),
            (PI + "get ram 00DFFFFC\nget ram 00DFFFFD", "the ROM itself"),
            (PI + "get ram 017FFFFC\nget ram FFFFFFFE", "ram-size"),
            ("device gc-pi ram-size=5F\nget ram 3C\nget ram 40", "ram-size"),
            ("device gc-pi model=wii", "for a Wii"),
            ("device nds-ipc", "one device"),
        ]
        whole, lines = PI, []
        for trace, _ in refused:
            whole += trace + "\n"
            lines.append(whole.count("\n"))
        errors = self.export(whole, status=2).stderr.splitlines()
        self.assertEqual(len(errors), len(refused) + 1)
        for error, line, (_, cause) in zip(errors, lines, refused):
            self.assertRegex(error, f"^ferry: a.trace:{line}: .*{cause}")
        self.assertIn("--skip", errors[-1])
        self.assertFalse((self.folder / "out").exists())

    def test_skip_leaves_out_whole_cases(self):
        done = self.export(IPC + IPC + "reload\nget arm9.irq\n" + IPC, "--skip", "--json")
        self.assertEqual(json.loads(done.stdout), {
            "rom": "out", "device": "nds-ipc", "cases": 2, "values_compared": 4,
            "values_shown": 2, "result_address": "02120000",
            "left_out": [{"case_line": 4, "line": 7,
                          "cause": "a guest cannot save and load the machine's state"}]})

    def test_bad_input_names_its_cause_and_keeps_the_old_file(self):
        for trace, out, line, cause in [
            ("", "out", 1, "no case in this file"),
            (IPC + "arm9 r16\n", "out", 4, "address is missing"),
            (IPC + "reset\n", "out", 4, "no case can go into a ROM"),
            ("device ql-ipc write-port=18023\n", "out", 1, "no case can go into a ROM"),
            (IPC, "out.DOL", 0, "makes a .nds file"),
            (IPC + "".join(f"get arm9.irq = {n:X}\n" for n in range(32000)), "out", 31057,
             "the ROM is full"),
        ]:
            with self.subTest(cause):
                self.write(out, "old")
                done = self.export(trace, "--skip", "--json", out=out, status=2)
                error = json.loads(done.stdout)["error"]
                self.assertIn(cause, done.stderr)
                self.assertIn(cause, error["cause"])
                self.assertEqual(error["line"], line)
                self.assertEqual((self.folder / out).read_text(), "old")

    def test_bad_usage(self):
        self.assertIn("a.trace", self.export(IPC, out="a.trace", status=2).stderr)
        self.assertEqual((self.folder / "a.trace").read_text(), IPC)
        self.assertIn("cannot write", self.export(IPC, out="no/such.nds", status=2).stderr)
        self.assertIn("-o OUT", self.ferry("rom", "a.trace", status=2).stderr)
        self.assertIn("--skip", self.ferry("rom", "--help").stdout)

    def test_standard_input(self):
        self.assertIn("1 case,", self.ferry("rom", "-", "-o", "out", input=PI).stdout)

    def test_the_disputed_traces_give_ferrys_choice_in_their_comments(self):
        for device in ("nds-ipc", "gc-pi"):
            trace = (ROOT / f"corpus/{device}/disputed.trace").read_text()
            shown = json.loads(self.export(trace, "--json").stdout)["values_shown"]
            self.write("a.trace", re.sub(r" +# ([0-9A-F]+)\b.*", r" = \1", trace))
            self.assertIn(f" {shown} values compared, 0 mismatches",
                          self.ferry("run", "a.trace").stdout)
