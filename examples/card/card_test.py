"""Builds the example as the manual says, and plays it on saves as players have them."""

import struct

from tools.testing.project import INCLUDES, ScratchCase, matching

BLANK = b"\xFF" * 0x2000
FOOTER = (b"|<--Snip above here to create a raw sav by excluding this DeSmuME savedata footer:"
          + struct.pack("<6I", 0x124, 0x2000, 2, 2, 0x2000, 0) + b"|-DESMUME SAVE-|")

# A broken example polls for ever. A sound one takes a hundredth of this limit, which is on CPU time
# so that a busy machine cannot reach it. The shell stays, to say why the program ended.
PLAY = "ulimit -c 0; ulimit -S -t 3; ./card game.nds game.sav; exit $?"


def played(times):
    return BLANK[:0x123] + bytes([times - 1]) + BLANK[0x124:]


class Example(ScratchCase):
    def play(self, status=0):
        return self.execute("sh", "-c", PLAY, status=status)

    def test_the_example(self):
        self.execute("cc", "-std=c11", *INCLUDES, *matching("examples/card/*.c", "plugin/*/*.c"),
                     "-o", "card")
        self.write("game.nds", struct.pack("<524288I", *range(0, 0x200000, 4)))
        save = self.folder / "game.sav"

        with self.subTest("with no save, the chip is learned"):
            self.assertEqual(self.play().stdout, "chip ID: 000001C2\n"
                             "block: 00008000 to 000081FC, in 2720 cycles\n"
                             "played 0 times before\n")
            self.assertIn("played 1 times", self.play().stdout)
            self.assertEqual(save.read_bytes()[0x400:0x2400], played(2))
        for tail in b"", FOOTER:
            with self.subTest("a save is written back, with any footer", footer=bool(tail)):
                save.write_bytes(played(5) + tail)
                self.assertIn("played 5 times", self.play().stdout)
                self.assertEqual(save.read_bytes(), played(6) + tail)
        with self.subTest("a save that fits no chip is left alone"):
            save.write_bytes(played(5)[:5000])
            self.assertIn("game.sav: the save file fits no save chip: it must hold 512 bytes",
                          self.play(status=1).stderr)
            self.assertEqual(save.read_bytes(), played(5)[:5000])
