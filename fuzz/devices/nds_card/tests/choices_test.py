"""ferry fuzz does not blame a settled rule for a card's choice on a disputed one. Each input leads
from the choice to a value that a settled rule would otherwise fix."""

from fuzz.cli.tests.plugins import (AUXSPICNT, AUXSPIDATA, LARGE_OPTION, READ, ROMCTRL, SEEDED, SET,
                                    WAIT, WRITE, PluginCase, findings_of, record)
from tools.faults.catalogue import read_faults
from tools.faults.library import build_library
from tools.testing.project import FERRY

COMMAND, SEED0, DATA = 0x040001A8, 0x040001B0, 0x04100010
IMAGE, SAVE, BOOT, KEY1_TABLE, KEY2, IGNORE_WR = 0, 1, 2, 3, 4, 6
INSERTED, DMA, FLUSH = 1, 2, 3
RESET = record(0x0A)


def option(which, value):
    return record(LARGE_OPTION, which, a=value)


def write(address, value, width=32):
    return record(WRITE, 0, width // 16, address, value)


def read(address, width=32):
    return record(READ, 0, width // 16, address)


def wait(cycles):
    return record(WAIT, a=cycles)


def give(which, *values):
    return record(SET, which, len(values), *values)


def transfer(opcode, control):
    return write(COMMAND, opcode) + write(ROMCTRL, control) + wait(200)


def held(*values):
    """Sends bytes to the save chip, and leaves it selected."""
    return write(AUXSPICNT, 0xA040, 16) + b"".join(
        write(AUXSPIDATA, value, 8) + wait(64) for value in values)


def command(*values):
    return held(*values) + write(AUXSPICNT, 0x8000, 16)


CARD = option(IMAGE, 0xA000)
COLD_CARD = CARD + option(BOOT, 1) + write(AUXSPICNT, 0x8000, 16)
EEPROM = CARD + option(SAVE, 2)
WRITE_UPPER_HALF = command(0x02, 0x10, 0x01, 0x01) + give(FLUSH)

INPUTS = {
    "one-word-no-gap2": (
        COLD_CARD + option(KEY2, 1) + write(SEED0, 1) + write(ROMCTRL, 0x8000)
        + transfer(0x00, 0xB7016000) + read(DATA)),
    "rom-reads-is-on": option(IGNORE_WR, 2) + write(ROMCTRL, 0xC0000000),
    "dummy-bytes-needed": (
        COLD_CARD + option(KEY1_TABLE, 0x1048) + transfer(0x3C, 0xA0000000)
        + transfer(0x3C, 0xA1000000) + give(DMA, 0, 1)),
    "unknown-main-stops-card": (
        option(IMAGE, 0x200) + transfer(0x00, 0xA0000000) + transfer(0xB8, 0xA7000000)
        + read(DATA)),
    "disabling-ends-busy": (
        EEPROM + write(AUXSPICNT, 0xA000, 16) + write(AUXSPIDATA, 0, 8)
        + write(AUXSPICNT, 0x2000, 16) + command(0x06) + held(0x05, 0x00) + read(AUXSPIDATA, 8)),
    "incomplete-clears-latch": EEPROM + command(0x06) + command(0x02) + WRITE_UPPER_HALF,
    "power-off-completes-command": (
        EEPROM + command(0x06) + held(0x01, 0x08) + RESET + command(0x06) + WRITE_UPPER_HALF),
    "power-off-clears-protection": (
        EEPROM + command(0x06) + command(0x01, 0x08) + give(INSERTED, 0) + give(INSERTED, 1)
        + command(0x06) + WRITE_UPPER_HALF),
    "writes-take-time": (
        EEPROM + command(0x06) + command(0x02) + held(0x05, 0x00) + read(AUXSPIDATA, 8)),
}


class Choices(PluginCase):
    """The choices of one test are such that keeping clear of one ends no other's input."""

    ferry_program = FERRY

    @classmethod
    def setUpClass(cls):
        cls.library = build_library("nds-card", read_faults("nds-card"))

    def assert_unsettled(self, choices):
        for choice in choices:
            self.write(f"corpus/nds-card/inputs/{choice}", INPUTS[choice])
        report = self.report(",".join(choices), "fuzz", "nds-card", "--corpus", "corpus", *SEEDED,
                             "20", status=0)
        self.assertEqual(report["inputs_passed_over"], 0)
        self.assertLessEqual({(rule, "unsettled") for rule in choices.values()},
                             set(findings_of(report)))

    def test_gap2_and_unfinished_save_commands(self):
        self.assert_unsettled({"one-word-no-gap2": "CARD-21",
                               "disabling-ends-busy": "CARD-55b",
                               "incomplete-clears-latch": "CARD-60b",
                               "power-off-completes-command": "CARD-64c"})

    def test_dummy_bytes_and_lost_protection(self):
        self.assert_unsettled({"dummy-bytes-needed": "CARD-47b",
                               "rom-reads-is-on": "CARD-33b",
                               "disabling-ends-busy": "CARD-55b",
                               "power-off-clears-protection": "CARD-64c"})

    def test_a_stopped_card_and_slow_writes(self):
        self.assert_unsettled({"unknown-main-stops-card": "CARD-52",
                               "writes-take-time": "CARD-66"})
