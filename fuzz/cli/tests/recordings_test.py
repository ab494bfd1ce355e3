"""ferry check on recordings of devices that are early, late or instant."""

import json

from tools.testing.project import ScratchCase

# Cycles for a word and for an SPI byte, where the oracle takes 20 and 64.
PACES = {"late": (23, 70), "crawling": (160, 512), "early": (5, 8), "instant": (0, 0)}
CARD = "device nds-card image=addresses:20000 save=flash-256k\n"
QL = "device ql-ipc\nw8 18003 01\n"


def polled(cycles, register, busy, done):
    half = f"wait {cycles // 2}\n"
    return (f"{half}arm9 {register} = {busy}\n" * 2 + "wait 1\n" if cycles else ""
            ) + f"arm9 {register} = {done}\n"


def card_recording(word_cycles, byte_cycles):
    """A guest that polls: a block from 8000, a transfer of no data, and a flash chip's ID."""
    lines = CARD + "arm9 w16 040001A0 C000\n"
    lines += "arm9 w32 040001A8 800000B7\narm9 w32 040001A4 A1000000\n"
    for address in range(0x8000, 0x8200, 4):
        lines += polled(word_cycles, "r32 040001A4", "A1000000", "A1800000")
        lines += f"arm9 r32 04100010 = {address:08X}\n"
    lines += "arm9 r32 040001A4 = 21000000\nget arm9.irq = 80000\narm9 w32 040001A4 A0000000\n"
    lines += "get arm9.irq = 0\n" if word_cycles else ""
    lines += polled(2 * word_cycles, "r32 040001A4", "A0000000", "20000000")
    lines += "get arm9.irq = 80000\narm9 w16 040001A0 A040\n"
    for sent, reply in ("9F", "FF"), ("00", "20"), ("00", "40"):
        lines += f"arm9 w8 040001A2 {sent}\n" + polled(byte_cycles, "r16 040001A0", "A0C0", "A040")
        lines += f"arm9 r8 040001A2 = {reply}\n"
    return lines


def card_read(address, words, last):
    """A slow guest's B7 of 200h bytes, so the next word always waits. Compares only the last."""
    command = int.from_bytes((0xB7 << 56 | address << 24).to_bytes(8, "big"), "little")
    return (f"arm9 w32 040001A8 {command & 0xFFFFFFFF:X}\narm9 w32 040001AC {command >> 32:X}\n"
            "arm9 w32 040001A4 A1000000\n" + "wait 100\narm9 r32 04100010\n" * (words - 1)
            + f"wait 100\narm9 r32 04100010 = {last}\n")


def spi(*commands):
    """Each command is its bytes, and the card is released after its last."""
    lines = ""
    for command in commands:
        sent = command.split()
        for control, byte in zip(["A040"] * (len(sent) - 1) + ["A000"], sent):
            lines += f"arm9 w16 040001A0 {control}\narm9 w8 040001A2 {byte}\nwait 64\n"
    return lines


def instant_link(sent, reply):
    """Each bit is over by the guest's first look."""
    def bits(nibbles):
        return f"{int(nibbles, 16):0{4 * len(nibbles)}b}"

    return "".join([*(f"w8 18003 0{'CE'[int(bit)]}\nr8 18020 = 00/40\n" for bit in bits(sent)),
                    *(f"w8 18003 0E\nr8 18020 = {'08'[int(bit)]}0\n" for bit in bits(reply))])


class Recordings(ScratchCase):
    def rules(self, recording, *flags, status):
        done = self.ferry("check", self.write("a.trace", recording), "--json", *flags,
                          status=status)
        self.report = json.loads(done.stdout)
        return {rule["rule"]: rule["verdict"] for rule in self.report["rules"]}

    def test_another_pace_breaks_timing_rules_and_no_others(self):
        for name, pace in PACES.items():
            with self.subTest(name):
                self.assertEqual(self.rules(card_recording(*pace), status=1),
                                 {"CARD-19": "broken", "CARD-55": "broken"})
                self.assertEqual([each["timing"] for each in self.report["differences"]],
                                 [True, True])
                self.assertEqual(self.rules(card_recording(*pace), "--untimed", status=0), {})

    def test_wrong_data_is_found_at_any_pace(self):
        for name, pace in PACES.items():
            for right, wrong, rule in [
                ("= 00008100", "= 00008101", "CARD-49"), ("A2 = 40", "A2 = 41", "CARD-59"),
                ("21000000\nget arm9.irq = 80000", "21000000\nget arm9.irq = 0", "CARD-26"),
                ("20000000\nget arm9.irq = 80000", "20000000\nget arm9.irq = 0", "CARD-26"),
            ]:
                with self.subTest(name, rule=rule):
                    recording = card_recording(*pace).replace(right, wrong)
                    self.assertEqual(self.rules(recording, "--untimed", status=1), {rule: "broken"})
                    self.assertEqual(self.report["wrong"], 1)
                    self.assertIn(rule, self.rules(recording, status=1))

    def assert_blames(self, recording, rule, verdict):
        self.assertEqual(self.rules(recording, status=int(verdict == "broken")), {rule: verdict})

    def test_a_word_is_not_judged_by_what_comes_after_it(self):
        nand = ("device nds-card image=addresses:80000,94=00020000 save=nand-8m\n"
                "arm9 w32 040001A8 000400B2\narm9 w32 040001A4 A0000000\nwait 100\n")
        short = "device nds-card image=addresses:10100\n"
        for card, address, words, rule, verdict in [
            (nand, 0x40E00, 127, "CARD-75", "broken"), (nand, 0x40E00, 128, "CARD-75", "broken"),
            (nand, 0x40FF8, 2, "CARD-75", "broken"), (nand, 0x40FF8, 3, "CARD-75b", "unsettled"),
            (CARD, 0x8E00, 128, "CARD-49", "broken"), (CARD, 0x8FF8, 2, "CARD-49", "broken"),
            (CARD, 0x8FF8, 3, "CARD-51", "broken"), (CARD, 0x8FF9, 2, "CARD-51", "broken"),
            (short, 0x100F8, 2, "CARD-49", "broken"), (short, 0x100F8, 3, "CARD-49b", "unsettled"),
        ]:
            with self.subTest(address=hex(address), words=words):
                self.assert_blames(card + card_read(address, words, "12345678"), rule, verdict)

    def test_an_infrared_card_is_blamed_apart_from_its_save_chip(self):
        card = "device nds-card image=addresses:20000,C=454B5049 save=flash-512k\n"
        reply, saved = "arm9 r8 040001A2 = ", "get save 0 = "
        for commands, wrong, rule in [
            (["00 9F 00"], reply + "FF", "CARD-59"), (["00 03 00"], reply + "00", "CARD-65"),
            (["00 06", "00 02 00 00 00 12"], saved + "13", "CARD-62"),
            (["00 06", "00 DB 00 00 00"], saved + "00", "CARD-62"),
            (["00 06", "00 04", "00 05 00"], reply + "02", "CARD-60"),
            # As a device with no controller would have it:
            (["00 05 00"], reply + "FF", "CARD-72"),
            (["06", "02 00 00 00 12"], saved + "12", "CARD-72"),
        ]:
            with self.subTest(commands):
                self.assert_blames(card + spi(*commands) + wrong + "\n", rule, "broken")

    def test_a_dsi_header_with_no_start_leaves_reads_unsettled(self):
        card = "device nds-card image=addresses:20000,10=00020000\n"
        for address, words in (0x10000, 1), (0x30000, 1), (0x10FFC, 2):
            with self.subTest(hex(address)):
                self.assert_blames(card + card_read(address, words, "00008000"), "CARD-69",
                                   "unsettled")
        # This one is redirected either way.
        self.assert_blames(card + card_read(0x1000, 1, "00001000"), "CARD-50", "broken")

    def test_a_device_that_never_finishes_is_not_merely_late(self):
        stuck = CARD + "arm9 w32 040001A4 A0000000\nwait {}\narm9 r32 040001A4 = A0000000\n"
        self.assertEqual(self.rules(stuck.format("1ms") + "arm9 r16 040001A0 = 8000\n", "--untimed",
                                    status=0), {})
        self.assertEqual(self.rules(stuck.format("1s"), "--untimed", status=1),
                         {"CARD-20": "broken"})

    def test_a_slow_device_may_still_be_at_a_dma_that_moved_its_clock_on(self):
        busy = (CARD + "arm9 w32 040001A4 AE000000\nset dma 0 1000\nwait 140000\n"
                "arm9 w16 040001A0 A000\narm9 r16 040001A0 = A000\n"
                "arm9 w8 040001A2 01\nwait {}\narm9 r16 040001A0 = A080\n")
        self.assertEqual(self.rules(busy.format(800000), "--untimed", status=0), {})
        self.assertEqual(self.rules(busy.format("1s"), "--untimed", status=1),
                         {"CARD-55": "broken"})

    def test_an_instant_link_is_judged_by_its_replies(self):
        self.assertEqual(self.rules(QL + instant_link("FA5", "A5"), status=0),
                         {"QL-10b": "unsettled"})
        self.assertEqual(self.rules(QL + instant_link("FA5", "A4"), "--untimed", status=1),
                         {"QL-15": "broken"})

    def test_a_race_with_the_keyboard_ends_the_judging_and_says_so(self):
        pressed = QL + instant_link("F00", "00") + "set key 4 4 1\n"
        done = self.ferry("check", self.write("a.trace", pressed + instant_link("8", "101C")))
        self.assertIn("the rest of this case is not judged", done.stderr)
        self.assertIn("left out for their timing", done.stdout)
        self.assertIn("QL-19", self.rules(pressed + "wait 1s\n" + instant_link("8", "901D"),
                                          status=1))

    def test_an_accepted_rule_hides_no_other_in_the_same_value(self):
        recording = "device nds-ipc\narm9 w16 04000184 8000\nrepeat 3 arm9 r16 04000184 = 0109\n"
        accept = ["--accept", self.write("accepted", "IPC-09\n")]
        self.assertEqual(self.rules(recording, *accept, status=1),
                         {"IPC-09": "accepted", "IPC-09b": "broken"})
        self.write("accepted", "IPC-09\nIPC-09b\n")
        self.assertEqual(self.ferry("check", "a.trace", *accept).stdout.splitlines(), [
            "IPC-09    accepted  1 difference, first at a.trace:3",
            "IPC-09b   accepted  1 difference, first at a.trace:3",
            "1 case, 3 values compared, 0 wrong, 0 unsettled, 2 accepted"])
        self.assertIn("only once", self.ferry("check", "-", "--accept", "-", input="",
                                              status=2).stderr)
