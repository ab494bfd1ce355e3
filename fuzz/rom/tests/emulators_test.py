"""Exported ROMs in real emulators. Each run ends on the ROM's word, and not by the clock."""

import json
import os
import re
import struct
import unittest

from fuzz.rom.headless import desmume, melonds
from fuzz.rom.headless.results import RunError, block_report
from fuzz.rom.tests.ds_screen import screen_of_png
from fuzz.rom.tests.rom_case import RomCase, cases_of
from tools.testing.project import INCLUDES, ROOT, sources

IPC_RULES = (ROOT / "corpus/nds-ipc/rules.trace").read_text()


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
            "leftovers": 0, "lines_unlisted": 0, "running_case": "",
            "text": "ferry nds-ipc: a.trace\nFAIL\ncases: 1 pass, 1 fail, 1 left out\n"
                    "values: 3 right, 3 wrong, 1 seen\n"
                    "10: IPCFIFOCNT 0101, not 8000/FF00\n4: IPCSYNC 0005\n"})
        screen = screen_of_png(picture)
        lines = block.text.upper().splitlines()
        self.assertEqual(screen.lines[:8], [*lines[:4], "", *lines[4:], ""])
        self.assertEqual([screen.ink_of(line) for line in lines], ["red"] * 5 + ["yellow"])

    def test_values_seen_do_not_crowd_out_wrong_ones(self):
        block, _ = desmume.run(self.export(
            "device nds-ipc\nrepeat 2000 arm9 r16 04000180\narm9 r16 04000180 = 1\n"))
        lines = block.report().splitlines()
        self.assertEqual(lines[4], "3: IPCSYNC 0000, not 0001")
        self.assertEqual(lines.count("2: IPCSYNC 0000") + block.lines_unlisted, 2000)
        self.assertEqual(lines[-1], f"unlisted: {block.lines_unlisted}")

    def test_a_run_that_ends_early_tells_its_line(self):
        block, _ = desmume.run(self.export("device nds-ipc\nwait 2s\n"), patience=60)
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


@unittest.skipUnless(melonds.is_available(), melonds.MISSING)
class SuitesInMelonDS(RomCase):
    # Game codes for which melonDS's list has an 8 KiB EEPROM, and 256 KiB of flash.
    LISTED_GAMES = (b"CTDD", b"YSRD")

    def play(self, device, with_ferry, game_code=None, flags=()):
        """The verdict on each rule, and the result of each case, that the ROM could test."""
        rom = self.folder / f"{device}.nds"
        self.ferry("rom", "--suite", device, "-o", ".")
        if game_code:
            image = rom.read_bytes()
            rom.write_bytes(image[:0xC] + game_code + image[0x10:])
        block, _ = melonds.run(rom, with_ferry, flags=flags)
        self.assertEqual((block.state, block.leftovers, block.lines_unlisted), (2, 0, 0))
        return (dict(re.findall(r"(?m)^rule (\S+) (?!untested)(\w+)", block.text)),
                dict(re.findall(r"(?m)^case (\S+) (?!skipped)(\w+)", block.text)))

    def plugin_rules(self, device):
        done = self.ferry("test", device, "--plugin", melonds.built("libmelonds-stock.so"),
                          "--json", status=1)
        return json.loads(done.stdout)["devices"][0]["rules"]

    def test_ipc_passes_whole_with_ferry(self):
        verdicts, _ = self.play("nds-ipc", with_ferry=True)
        self.assertEqual(list(verdicts.values()), ["pass"] * 38)

    def test_the_stock_ipc_has_the_plugins_verdicts(self):
        verdicts, _ = self.play("nds-ipc", with_ferry=False)
        self.assertEqual(verdicts, {rule["rule"]: rule["verdict"]
                                    for rule in self.plugin_rules("nds-ipc")
                                    if rule["rule"] in verdicts})
        self.assertEqual([rule for rule in verdicts if verdicts[rule] == "broken"],
                         ["IPC-16", "IPC-25"])

    def test_the_card_passes_whole_with_ferry_and_its_save_chip(self):
        for game_code, chip_rule in zip(self.LISTED_GAMES, ("CARD-61", "CARD-62")):
            verdicts, _ = self.play("nds-card", True, game_code, ["--save-chip"])
            self.assertEqual(set(verdicts.values()), {"pass"})
            self.assertLessEqual({"CARD-09", "CARD-18", "CARD-64", chip_rule}, set(verdicts))

    def test_the_stock_card_has_the_plugins_results(self):
        """Case by case, since the plugin has every kind of card and the ROM only its own. For
        the same reason a case that fails in the ROM may be blocked in the plugin."""
        in_plugin = {case["name"]: case["result"] for rule in self.plugin_rules("nds-card")
                     for case in rule["cases"] if case["result"] != "skipped" and not case["timed"]}
        for game_code, chip_rule in (None, "CARD-61"), (self.LISTED_GAMES[1], "CARD-62"):
            verdicts, results = self.play("nds-card", False, game_code)
            shared = results.keys() & in_plugin.keys()
            self.assertGreater(len(shared), 300)
            self.assertEqual({name for name in shared if results[name] != "pass"},
                             {name for name in shared if in_plugin[name] != "pass"})
            self.assertEqual(verdicts[chip_rule], "broken")
