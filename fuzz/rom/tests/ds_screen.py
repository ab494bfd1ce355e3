"""Reads a DS's top screen back into text, through the guest's font."""

import re
import struct
import zlib
from typing import Callable, Optional, Sequence

from tools.testing.project import ROOT

COLUMNS, ROWS, WIDTH, HEIGHT, MARGIN = 42, 24, 6, 8, 2
INKS: dict[tuple[int, ...], str] = {(1, 1, 1): "white", (0, 1, 0): "green", (1, 0, 0): "red",
                                    (1, 1, 0): "yellow", (0, 1, 1): "blue"}

Font = dict[tuple[bool, ...], tuple[str, bool]]
Cell = tuple[str, bool, Optional[str]]


def read_font() -> Font:
    """For each cell's dots, its character and whether it is drawn in reverse."""
    names, sheets = (ROOT / "fuzz/rom/guest/font.c").read_text().split("clang-format")[:2]
    strings = re.findall(r'"((?:[^"\\\n]|\\.)*)"', names[names.index("characters[]"):])
    lines = re.findall(r'"(.*)"', sheets)
    font: Font = {}
    for index, character in enumerate("".join(strings).replace("\\", "")):
        top, left = index // 16 * (HEIGHT - 1), index % 16 * WIDTH
        drawn = [line[left:left + WIDTH] for line in lines[top:top + HEIGHT - 1]] + [""]
        for reverse in (False, True):
            dots = tuple((dot == "#") != reverse for line in drawn for dot in line.ljust(WIDTH))
            assert dots not in font, f"{character} looks just like {font[dots][0]}"
            font[dots] = character, reverse
    return font


FONT = read_font()


class Screen:
    """`lines` is the text, in capitals. A cell that is no character's has an @."""

    def __init__(self, rows: list[bytes], pixel_size: int,
                 colour_of: Callable[[bytes], Sequence[int]]) -> None:
        seen: dict[bytes, Cell] = {}

        def read(row: int, column: int) -> Cell:
            left = (MARGIN + column * WIDTH) * pixel_size
            cell = b"".join(line[left:left + WIDTH * pixel_size]
                            for line in rows[row * HEIGHT:(row + 1) * HEIGHT])
            if cell not in seen:
                pixels = [cell[i:i + pixel_size] for i in range(0, len(cell), pixel_size)]
                ink = INKS.get(tuple(level // 128 for level in colour_of(max(pixels))))
                seen[cell] = (*FONT.get(tuple(map(any, pixels)), ("@", False)), ink)
            return seen[cell]

        self.cells = [[read(row, column) for column in range(COLUMNS)] for row in range(ROWS)]
        self.lines = ["".join(cell[0] for cell in row).rstrip() for row in self.cells]
        self.in_reverse = "".join(cell[0] for row in self.cells for cell in row if cell[1]).strip()

    @property
    def paragraphs(self) -> list[str]:
        """Each on one line."""
        return [" ".join(part.split()) for part in re.split(r"\n\n+", "\n".join(self.lines))]

    def ink_of(self, words: str) -> Optional[str]:
        row = next(row for row, line in enumerate(self.lines) if words in line)
        return self.cells[row][self.lines[row].index(words)][2]


def screen_of_rows(rows: list[bytes]) -> Screen:
    """From a desmume.Console."""
    def colour_of(pixel: bytes) -> Sequence[int]:
        (rgb,) = struct.unpack("<H", pixel)
        return rgb >> 8 & 0xF8, rgb >> 3 & 0xFC, rgb << 3 & 0xF8

    return Screen(rows, 2, colour_of)


def screen_of_png(picture: bytes) -> Screen:
    """From desmume.run."""
    pixels = zlib.decompress(picture[picture.index(b"IDAT") + 4:])
    stride = 1 + 3 * 256
    return Screen([pixels[start + 1:start + stride] for start in range(0, len(pixels), stride)],
                  3, tuple)
