"""The DS card's ROMs: on ferry's own card under Unicorn, and in DeSmuME."""

import os
import random
import re
import subprocess
import unittest
from collections import namedtuple
from pathlib import Path
from tempfile import TemporaryDirectory

from fuzz.rom.headless import desmume
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library
from tools.testing.project import FERRY, INCLUDES, ROOT, ScratchCase

NOT_OWN = "the card in the slot is not this ROM"
DEVICE = "device nds-card image=addresses:20000 save=eeprom-8k\n"
A_GAME_SAVE = random.Random(1).randbytes(0x2000)

PLANTED = {"seeds-read-back": "01", "romctrl-ignores-bytes": "06", "gap1-is-12-bits": "03",
           "rate-is-linear": "55", "byte-taken-while-disabled": "56"}

Run = namedtuple("Run", "spi_bytes reads other_commands seconds text save")


def setUpModule():
    global BUILT, PLUGIN
    scratch = TemporaryDirectory(prefix="ferry-")
    unittest.addModuleCleanup(scratch.cleanup)
    BUILT = Path(scratch.name)
    PLUGIN = build_library("nds-card", read_faults("nds-card"))
    subprocess.run([FERRY, "rom", "--suite", "nds-card", "-o", BUILT], check=True,
                   stdout=subprocess.DEVNULL)
    subprocess.run(["clang", "-O1", *INCLUDES, ROOT / "fuzz/devices/nds_card/rom/tests/console.c",
                    "-lunicorn", "-ldl", "-o", BUILT / "console"], check=True)


def having(verdict, text):
    return set(re.findall(rf"(?m)^rule CARD-(\w+) {verdict}", text))


def spi(*codes):
    """One command to the save chip."""
    return "".join(f"arm9 w16 040001A0 {'A000' if index == len(codes) - 1 else 'A040'}\n"
                   f"arm9 w8 040001A2 {code}\narm9 until r16 040001A0 = 0/80\n"
                   for index, code in enumerate(codes))


def transfer(command, romctrl):
    return "".join(f"arm9 w8 {0x040001A8 + index:08X} {byte:02X}\n"
                   for index, byte in enumerate(bytes.fromhex(command))) + \
        f"arm9 w32 040001A4 {romctrl}\n"


WRITES_AND_READS = (DEVICE + spi("06") + spi("02", "00", "21", "5A") + spi("03", "00", "21", "00") +
                    "arm9 r8 040001A2 = 5A\n")
READS_A_WORD = (DEVICE + transfer("B7000123", "A7000000") + "wait 5000\n" +
                "arm9 r32 04100010 = 12300\n")


class CardCase(ScratchCase):
    def setUp(self):
        super().setUp()
        self.rom = BUILT / "nds-card.nds"

    def export(self, trace):
        self.ferry("rom", self.write("a.trace", trace), "-o", "a.nds")
        self.rom = self.folder / "a.nds"

    def play(self, *options, chip="eeprom-8k", card=None, save=b"", faults=""):
        self.write("save", save)
        printed = self.execute(BUILT / "console", PLUGIN, self.rom, card or self.rom, "save",
                               f"save={chip}", *options,
                               env={**os.environ, "FERRY_FAULTS": faults}).stdout
        counts, text = printed.split("\n", 1)
        return Run(*map(float, counts.split()), text, (self.folder / "save").read_bytes())

    def assert_nothing_fails(self, run):
        self.assertIn("\ncode ", run.text)
        self.assertEqual(re.findall(r"(?m)^(?:case \S+ (?:fail|blocked)|left ).*", run.text), [])


class OnFerrysCard(CardCase):
    def test_it_passes_whole_and_again_on_the_save_that_it_left(self):
        first = self.play("key2=on", save=A_GAME_SAVE)
        self.assert_nothing_fails(first)
        self.assertLessEqual({"09", "18", "19", "24", "26", "28", "32", "36", "50", "55", "55c",
                              "61", "64"}, having("pass", first.text))
        self.assertEqual(set(re.findall(r" skipped (.*)", first.text)),
                         {"it needs another save chip"})
        self.assertEqual(self.play("key2=on", save=first.save).text, first.text)

    def test_it_finds_the_other_kinds_of_chip(self):
        for chip in "eeprom-512", "eeprom-128k", "fram-32k", "flash-256k", "flash-8m":
            with self.subTest(chip):
                run = self.play(chip=chip, save=A_GAME_SAVE)
                self.assert_nothing_fails(run)
                self.assertIn(f"case CARD-63/end-{chip} pass", run.text)
                self.assertLess(run.seconds, 20)

    def test_planted_faults_are_named(self):
        run = self.play(faults=",".join(PLANTED))
        self.assertEqual(having("broken", run.text), set(PLANTED.values()))

    def test_a_wrong_clock_breaks_only_the_rule_that_states_it(self):
        self.assertEqual(having("broken", self.play(faults="clock-slow").text), {"19"})


class Guard(CardCase):
    def assert_is_spared(self, run, save=A_GAME_SAVE):
        self.assertEqual((run.spi_bytes, run.other_commands), (0, 0))
        self.assertEqual(run.save, save)

    def altered(self, offset):
        image = bytearray(self.rom.read_bytes())
        image[offset] ^= 1
        return self.write("other.nds", image)

    def test_another_card_or_none(self):
        game = self.write("game.nds", random.Random(2).randbytes(0x100000))
        for card in game, self.altered(0x54321), "none":
            with self.subTest(card):
                run = self.play(card=card, save=A_GAME_SAVE)
                self.assert_is_spared(run)
                self.assert_nothing_fails(run)
                self.assertIn(f"case CARD-49/first-word skipped {NOT_OWN}", run.text)
                self.assertLessEqual({"01", "16", "18", "26"}, having("pass", run.text))

    def test_a_card_that_uses_key2_gets_only_two_commands(self):
        run = self.play("key2=on", "key=12345678", save=A_GAME_SAVE)
        self.assert_is_spared(run)
        self.assert_nothing_fails(run)
        self.assertEqual(run.reads, 2)

    def test_a_card_that_is_swapped_during_the_run(self):
        run = self.play("swap=3000")
        self.assert_is_spared(run, bytes(0x2000))
        self.assert_nothing_fails(run)
        self.assertIn(NOT_OWN, run.text)

    def test_a_trace_writes_to_its_own_card_alone(self):
        nand_store = "".join(transfer(command, "A0000000") + "wait 5000\n"
                             for command in ("B2", "85", "82"))
        self.export(WRITES_AND_READS + DEVICE + nand_store)
        own = self.play(save=A_GAME_SAVE)
        self.assertIn("\nPASS\ncases: 2 pass, 0 fail, 0 left out\n", own.text)
        self.assertEqual((own.save[0x21], own.other_commands), (0x5A, 3))
        for offset in 0x8000, 0x20000, 0x20008, 0x21000, 0x2FF80, 0xFFFFF:
            with self.subTest(f"{offset:X}"):
                run = self.play(card=self.altered(offset), save=A_GAME_SAVE)
                self.assert_is_spared(run)
                self.assertIn("\nNOTHING COMPARED\ncases: 0 pass, 0 fail, 2 left out\n", run.text)
        # The last of these come between the trace's own 06 and its write.
        for back in range(12, 22):
            with self.subTest(back):
                run = self.play(f"swap={int(own.spi_bytes) - back}")
                self.assert_is_spared(run, bytes(0x2000))
                self.assertIn(" 0 fail, ", run.text)


class Traces(CardCase):
    def test_a_wrong_value_and_a_wrong_time_are_shown(self):
        self.export(READS_A_WORD + READS_A_WORD.replace("= 12300", "= 12304") + DEVICE +
                    transfer("B7", "A1000100") + "wait 1339\narm9 r32 040001A4 = 0/800000\n"
                    "wait 1\narm9 r32 040001A4 = 800000/800000\n")
        self.assertRegex(self.play().text, r"2 pass, 1 fail.*\n.*\n16: DATA 00012300, not 00012304")
        self.assertRegex(self.play(faults="clock-slow").text,
                         r"\n23: due after 53Ch cycles, but took hex 0005[EF].\n")

    def test_what_a_guest_cannot_do_is_refused(self):
        for trace, cause in [
                (READS_A_WORD.replace("A9 00", "A9 10").replace(":20000", ":100000")
                 .replace("AA 01", "AA 03"), "where the ROM keeps its programs"),
                (READS_A_WORD.replace("addresses", "scrambled"), "other data than"),
                (READS_A_WORD.replace(":20000", ":10000"), "a card of another size"),
                (DEVICE + transfer("B7", "A1000000") + "wait 59\narm9 r32 040001A4 = 0/800000\n",
                 "finer than a guest can measure"),
                (DEVICE + "arm9 w16 040001A0 A000\narm9 w8 040001A2 06\narm9 w8 040001A2 04\n",
                 "finer than a guest can measure"),
                (DEVICE.replace("\n", " boot=cold\n"), "too late for a cold boot"),
                (DEVICE.replace("eeprom-8k", "nand-8m"), "another kind of card"),
                ("device nds-card\n", "the slot is not empty"),
                (DEVICE + "set inserted 0\n", "cannot take the card out"),
                (DEVICE + "get save 0 = FF\n", "only a host can see")]:
            with self.subTest(cause):
                done = self.ferry("rom", self.write("a.trace", trace), "-o", "a.nds", status=2)
                self.assertIn(cause, done.stderr)


class InDeSmuME(CardCase):
    def test_known_passes_and_known_failures(self):
        text = desmume.run(self.rom)[0].report()
        # results/desmume/nds-card.txt gives the cause of each in DeSmuME's source.
        self.assertLessEqual({"01", "09", "19", "55", "57", "61", "64"}, having("broken", text))
        self.assertLessEqual({"04", "16", "23", "25", "26", "49", "50", "53"}, having("pass", text))
        self.assertIn("case CARD-59/address-eeprom-64k pass", text)
        self.assertNotIn(NOT_OWN, text)
        self.assertNotIn("\nleft ", text)
